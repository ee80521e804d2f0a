#include "src/core/store.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "src/core/layout.h"

namespace wormhash::internal {
namespace {

constexpr char kNoInserts[] =
    "take more keys; build it again from all its keys, or choose another kind";
constexpr char kNoNews[] = "tell whether a key is new as it inserts it; choose a Bloom filter";

}  // namespace

Store::Store(const Spec& spec, Payload payload) : spec_(spec), payload_(std::move(payload)) {
  spec_.key_form = FormOf(spec);
  spec_.ceiling = kDefaultCeiling;  // A kind that has a ceiling sets its own.
}

absl::Status Store::Cannot(const char* what) const {
  return absl::FailedPreconditionError(
      absl::StrCat("a ", KindName(spec_.kind), " filter cannot ", what));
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
  return LayoutOf(spec_.kind).Load(spec_, std::move(copy));
}

bool Store::Equals(const Store& other) const {
  return std::memcmp(payload_.words, other.payload_.words, 8 * payload_.size) == 0;
}

absl::Status Store::InsertHash(uint64_t /*hash*/) { return Cannot(kNoInserts); }
absl::Status Store::Insert(const HashStream& /*hashes*/, Sharing /*sharing*/) {
  return Cannot(kNoInserts);
}
absl::StatusOr<bool> Store::InsertHashIfNew(uint64_t /*hash*/) { return Cannot(kNoNews); }
absl::Status Store::InsertIfNew(const HashStream& /*hashes*/, bool* /*are_new*/) {
  return Cannot(kNoNews);
}
absl::StatusOr<bool> Store::Erase(uint64_t /*hash*/) {
  return Cannot("remove keys; only a cuckoo filter can");
}
absl::Status Store::Clear() { return Cannot("be cleared; build one from no keys"); }
absl::Status Store::CheckMergeable() const {
  return Cannot("be merged; build one from the keys of all the parts");
}
absl::Status Store::Unite(const Store& /*other*/) { return CheckMergeable(); }
absl::Status Store::Intersect(const Store& /*other*/) {
  return Cannot("be intersected; build one from the common keys");
}
MadeStore Store::Shrunk(double /*fp_rate*/, ParquetSizes /*sizes*/) const {
  return Cannot(
      "shrink; only a sectorized or a parquet filter can, so build it again from its keys");
}
absl::StatusOr<bool> Store::Includes(const Store& other) const {
  if (Equals(other)) return true;
  return Cannot("tell whether it holds the keys of another");
}

}  // namespace wormhash::internal
