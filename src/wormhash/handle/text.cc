// A handle's operations on text, which they parse into keys according to the filter's KeyForm.

#include "wormhash/base/status.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/key_access.h"

namespace wormhash::internal {
namespace {

KeyParser ParserOf(const Handle& handle, const KeyColumn& texts = KeyColumn::OfHashes({})) {
  return {handle.KeyFormFor(KeyAccess::ArrayOf(texts)),
          KeyAccess::HasherFrom(handle.spec().hasher)};
}

}  // namespace

absl::StatusOr<uint64_t> Handle::HashText(std::string_view text) const {
  KeyParser parser = ParserOf(*this);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn key, parser.Parse({&text, 1}));
  return KeyAccess::HashOne(spec_->hasher, KeyAccess::ArrayOf(key));
}

bool Handle::ContainsText(std::string_view text) const {
  KeyParser parser = ParserOf(*this);
  const absl::StatusOr<KeyColumn> key = parser.Parse({&text, 1});
  return !key.ok() || ContainsKey(KeyAccess::ArrayOf(*key));
}

absl::StatusOr<size_t> Handle::AnswerText(const KeyColumn& texts,
                                          const AnswerArray& answers) const {
  KeyParser parser = ParserOf(*this, texts);
  const absl::StatusOr<KeyColumn> keys = parser.ParseColumn(texts);
  if (keys.ok()) return Answer(KeyAccess::ArrayOf(*keys), answers);
  return YesOnFailure(KeyAccess::ArrayOf(texts), answers, keys.status());
}

absl::StatusOr<uint64_t> Handle::CountText(std::string_view text) const {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, HashText(text));
  return Count(ArrayOfHashes({&hash, 1}));
}

absl::Status Handle::InsertText(const KeyColumn& texts) {
  KeyParser parser = ParserOf(*this, texts);
  WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(texts));
  return Insert(KeyAccess::ArrayOf(keys));
}

}  // namespace wormhash::internal
