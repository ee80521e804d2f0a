#include "wormhash/store/store.h"

#include <cstring>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/checksum.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/store/factory.h"
#include "wormhash/text/adoption.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash::internal {

absl::Status CheckPayload(const Payload& payload, uint64_t checksum) {
  if (Checksum({reinterpret_cast<const char*>(payload.words), 8 * payload.size}) == checksum)
    return absl::OkStatus();
  return absl::DataLossError("the filter's bits are damaged: their checksum does not match");
}

Store::Store(const Spec& spec, Payload payload) : spec_(spec), payload_(std::move(payload)) {
  spec_.key_form = FormOf(spec);
  // Only growing, counting and expiring filters use `ceiling` and `window`. Their stores set these
  // fields themselves, and every other store gets the defaults.
  spec_.ceiling = kDefaultCeiling;
  spec_.window = {};
}

bool Store::IsEmpty() const {
  if (has_met_keys_) return false;
  if (!HasTrait(spec_.kind, Trait::kInserts) || HasTrait(spec_.kind, Trait::kGrows))
    return KeyCount() == 0;
  // An empty Bloom or cuckoo filter is all zeros. KeyCount() would read it all, where this loop
  // stops at the first key. It starts where it last found one.
  size_t word = last_found_word_.load(std::memory_order_relaxed);
  for (size_t left = payload_.size; left > 0; --left, ++word) {
    if (word >= payload_.size) word = 0;
    if (LoadWord(payload_.words + word) == 0) continue;
    last_found_word_.store(word, std::memory_order_relaxed);
    return false;
  }
  return true;
}

void Store::NoteKeysOnThreads(const KeyArray& keys) {
  if (has_met_keys_.load(std::memory_order_acquire) || !HasActiveRow(keys)) return;
  const std::lock_guard lock(form_lock_);
  if (HoldsRichKeys(keys.type) && IsEmpty()) {
    spec_.key_form =
        spec_.key_form.For(KeyAccess::ColumnOf(keys), KeyAccess::HasherFrom(spec_.hasher));
  }
  has_met_keys_.store(true, std::memory_order_release);
}

absl::Status Store::Lacks(Trait trait) const {
  WORMHASH_RETURN_IF_ERROR(CheckNotNull());
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_.kind, trait));
  return absl::FailedPreconditionError("a view is read-only; change a copy of it");
}

absl::Status Store::WritePayload(const ByteSink& sink) const {
  return sink({reinterpret_cast<const char*>(payload_.words), 8 * payload_.size});
}

MadeStore Store::Clone(Sharing sharing) const {
  WORMHASH_ASSIGN_OR_RETURN(Payload copy, AllocatePayload(payload_.size));
  if (sharing == Sharing::kConcurrent) {
    for (size_t i = 0; i < copy.size; ++i)
      copy.words[i] = __atomic_load_n(payload_.words + i, __ATOMIC_RELAXED);
  } else {
    std::memcpy(copy.words, payload_.words, 8 * copy.size);
  }
  return spec_.factory->Load(spec_, std::move(copy));
}

bool Store::Equals(const Store& other) const {
  return std::memcmp(payload_.words, other.payload_.words, 8 * payload_.size) == 0;
}

absl::Status Store::CheckArguments(const KeyArray& /*keys*/) const {
  return Lacks(HasTrait(spec_.kind, Trait::kExpires) ? Trait::kExpires : Trait::kCounts);
}
absl::Status Store::InsertHash(uint64_t /*hash*/) { return Lacks(Trait::kInserts); }
absl::Status Store::Insert(const HashStream& /*hashes*/, Sharing /*sharing*/) {
  return Lacks(Trait::kInserts);
}
absl::StatusOr<bool> Store::InsertHashIfNew(uint64_t /*hash*/) {
  return Lacks(Trait::kInsertsIfNew);
}
absl::Status Store::InsertIfNew(const HashStream& /*hashes*/, bool* /*are_new*/) {
  return Lacks(Trait::kInsertsIfNew);
}
absl::StatusOr<bool> Store::Erase(uint64_t /*hash*/) { return Lacks(Trait::kErases); }
absl::StatusOr<size_t> Store::EraseEach(const HashStream& hashes) {
  size_t found = 0;
  WORMHASH_RETURN_IF_ERROR(ReadInPieces(hashes, [&](absl::Span<const uint64_t> piece, size_t) {
    for (const uint64_t hash : piece) {
      WORMHASH_ASSIGN_OR_RETURN(const bool was_there, Erase(hash));
      found += was_there ? 1 : 0;
    }
    return absl::OkStatus();
  }));
  return found;
}
absl::Status Store::Count(const HashStream& /*hashes*/, uint64_t* /*counts*/) const {
  return Lacks(Trait::kCounts);
}
absl::Status Store::AdvanceTo(uint64_t /*time*/, Caller /*caller*/) {
  return Lacks(Trait::kExpires);
}
absl::Status Store::ResetClock(uint64_t /*time*/) { return Lacks(Trait::kExpires); }
absl::Status Store::Clear() { return Lacks(Trait::kInserts); }

absl::Status Store::Unite(const Store& /*other*/, const UnionTimes& /*times*/) {
  return Lacks(Trait::kUnites);
}
absl::Status Store::Intersect(const Store& /*other*/) { return Lacks(Trait::kIntersects); }
MadeStore Store::Shrunk(const Request& /*request*/) const { return Lacks(Trait::kShrinks); }
absl::StatusOr<bool> Store::Includes(const Store& other) const {
  if (Equals(other)) return true;
  return absl::FailedPreconditionError(
      absl::StrCat(AFilterOf(spec_.kind), " cannot tell whether it holds the keys of another"));
}

}  // namespace wormhash::internal
