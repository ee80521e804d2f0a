// The members of Handle that take a number with each key, which is a count or a time.

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/handle.h"
#include "wormhash/store/store.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {
namespace {

// Returns `keys` with `numbers` as its arguments, after checking the keys and the numbers' length.
absl::StatusOr<KeyArray> WithArguments(const Spec& spec, KeyArray keys,
                                       absl::Span<const uint64_t> numbers) {
  if (numbers.size() != keys.rows) {
    return absl::InvalidArgumentError(
        absl::StrCat("there are ", keys.rows, " keys but ", numbers.size(),
                     HasTrait(spec.kind, Trait::kExpires) ? " times" : " counts"));
  }
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec.hasher.id));
  keys.arguments = numbers.data();
  return keys;
}

}  // namespace

absl::Status Handle::InsertWith(const KeyArray& keys,
                                absl::Span<const uint64_t> numbers) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const KeyArray numbered, WithArguments(*spec_, keys, numbers));
  WORMHASH_RETURN_IF_ERROR(store_->CheckArguments(numbered));
  return Insert(numbered);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<size_t> Handle::InsertIfNewAt(const KeyArray& keys, absl::Span<const uint64_t> times,
                                             const AnswerArray& answers) {
  return YesOnFailure(keys, answers, OrNoMemory([&]() -> absl::StatusOr<size_t> {
                        WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kExpires));
                        WORMHASH_ASSIGN_OR_RETURN(const KeyArray timed,
                                                  WithArguments(*spec_, keys, times));
                        WORMHASH_RETURN_IF_ERROR(store_->CheckArguments(timed));
                        return InsertIfNew(timed, answers);
                      }));
}

absl::Status Handle::InsertCounted(const KeyArray& keys, absl::Span<const uint64_t> counts) {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kCounts));
  return InsertWith(keys, counts);
}

absl::StatusOr<uint64_t> Handle::EraseCounted(const KeyArray& keys,
                                              absl::Span<const uint64_t> counts) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kCounts));
  WORMHASH_ASSIGN_OR_RETURN(const KeyArray counted, WithArguments(*spec_, keys, counts));
  WORMHASH_ASSIGN_OR_RETURN(const size_t erased, EraseEach(counted));
  return erased;
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
