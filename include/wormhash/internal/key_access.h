// KeyAccess is the friend through which the library reads the private data of KeyColumn, Answers
// and AnyHasher.

#ifndef WORMHASH_INTERNAL_KEY_ACCESS_H_
#define WORMHASH_INTERNAL_KEY_ACCESS_H_

#include "wormhash/any_hasher.h"
#include "wormhash/key_column.h"

namespace wormhash::internal {

struct KeyAccess {
  static KeyColumn ColumnOf(const KeyArray& keys) { return KeyColumn(keys); }
  WORMHASH_INLINE static const KeyArray& ArrayOf(const KeyColumn& column) { return column.keys_; }
  WORMHASH_INLINE static const AnswerArray& ArrayOf(const Answers& answers) {
    return answers.answers_;
  }
  static const HasherSpec& HasherSpecOf(const AnyHasher& hasher) { return hasher.spec_; }
  static absl::StatusOr<uint64_t> HashOne(const HasherSpec& spec, const KeyArray& key) {
    return AnyHasher(spec).HashOne(key);
  }
  static AnyHasher HasherFrom(const HasherSpec& spec) { return AnyHasher(spec); }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_KEY_ACCESS_H_
