// The operations that take text, and apply the form that the filter records.

#include "base/status.h"
#include "wormhash/any_filter.h"
#include "wormhash/any_filter_view.h"

namespace wormhash {
namespace {

using internal::Access;
using internal::Table;

KeyParser ParserOf(const Table& table) {
  return {table.spec().key_form, Access::HasherFrom(table.spec().hasher)};
}

absl::StatusOr<uint64_t> HashOfText(const Table& table, std::string_view text) {
  KeyParser parser = ParserOf(table);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn key, parser.Parse({&text, 1}));
  return Access::HashOne(table.spec().hasher, Access::ArrayOf(key));
}

}  // namespace

bool Table::ContainsText(std::string_view text) const {
  KeyParser parser = ParserOf(*this);
  const absl::StatusOr<KeyColumn> key = parser.Parse({&text, 1});
  return !key.ok() || ContainsKey(Access::ArrayOf(*key));
}

absl::StatusOr<size_t> Table::AnswerText(const KeyColumn& texts,
                                         const internal::AnswerArray& answers) const {
  KeyParser parser = ParserOf(*this);
  const absl::StatusOr<KeyColumn> keys = parser.ParseColumn(texts);
  if (keys.ok()) return Answer(Access::ArrayOf(*keys), answers);
  return YesOnFailure(Access::ArrayOf(texts), answers, keys.status());
}

absl::Status AnyFilter::InsertText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashOfText(table_, text));
  return InsertHash(hash);
}

absl::StatusOr<bool> AnyFilter::EraseText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashOfText(table_, text));
  return EraseHash(hash);
}

absl::Status AnyFilter::InsertTextColumn(const KeyColumn& texts) {
  KeyParser parser = ParserOf(table_);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(texts));
  return InsertColumn(keys);
}

}  // namespace wormhash
