// The filter operations that take text, and parse it into keys according to the filter's KeyForm.

#include "wormhash/any_filter.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/base/status.h"

namespace wormhash {
namespace {

using internal::Access;
using internal::Handle;

KeyParser ParserOf(const Handle& handle) {
  return {handle.spec().key_form, Access::HasherFrom(handle.spec().hasher)};
}

absl::StatusOr<uint64_t> HashOfText(const Handle& handle, std::string_view text) {
  KeyParser parser = ParserOf(handle);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn key, parser.Parse({&text, 1}));
  return Access::HashOne(handle.spec().hasher, Access::ArrayOf(key));
}

}  // namespace

bool Handle::ContainsText(std::string_view text) const {
  KeyParser parser = ParserOf(*this);
  const absl::StatusOr<KeyColumn> key = parser.Parse({&text, 1});
  return !key.ok() || ContainsKey(Access::ArrayOf(*key));
}

absl::StatusOr<size_t> Handle::AnswerText(const KeyColumn& texts,
                                          const internal::AnswerArray& answers) const {
  KeyParser parser = ParserOf(*this);
  const absl::StatusOr<KeyColumn> keys = parser.ParseColumn(texts);
  if (keys.ok()) return Answer(Access::ArrayOf(*keys), answers);
  return YesOnFailure(Access::ArrayOf(texts), answers, keys.status());
}

absl::StatusOr<uint64_t> Handle::CountText(std::string_view text) const {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashOfText(*this, text));
  return Count(ArrayOfHashes({&hash, 1}));
}

absl::Status AnyFilter::InsertText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashOfText(handle_, text));
  return InsertHash(hash);
}

absl::StatusOr<bool> AnyFilter::EraseText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashOfText(handle_, text));
  return EraseHash(hash);
}

absl::Status AnyFilter::InsertTextColumn(const KeyColumn& texts) {
  KeyParser parser = ParserOf(handle_);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(texts));
  return InsertColumn(keys);
}

}  // namespace wormhash
