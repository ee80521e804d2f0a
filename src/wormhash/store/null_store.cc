// The store of every filter that was moved from, or is a copy for which there was no memory.

#include <algorithm>
#include <new>

#include "wormhash/store/store.h"

namespace wormhash::internal {
namespace {

// Every inline layout finds every key in this block of ones, and an insert leaves the block as it
// is. So the inline code needs no test for the null store.
constexpr uint64_t kOnes = ~uint64_t{0};
alignas(64) uint64_t block_of_ones[8] = {kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes};

// Every change to the null store fails, with the error of CheckNotNull().
class Null final : public Store {
 public:
  Null() : Store({}, {}) { geometry_ = {block_of_ones, 1, 1, 1, 1, 0b1111}; }

  absl::Status CheckNotNull() const override {
    return absl::FailedPreconditionError("the filter was moved from, or is a failed copy");
  }
  bool Contains(uint64_t /*hash*/) const override { return true; }
  void Prefetch(uint64_t /*hash*/) const override {}
  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    std::fill_n(answers, hashes.size(), true);
  }
  double KeyCount() const override { return 0; }
  double CurrentRate() const override { return 1; }
  MadeStore Clone(Sharing /*sharing*/) const override { return NullStore(); }
  bool Equals(const Store& /*other*/) const override { return true; }
  absl::Status Unite(const Store& /*other*/, const UnionTimes& /*times*/) override {
    return absl::OkStatus();
  }
  absl::Status Intersect(const Store& /*other*/) override { return absl::OkStatus(); }
};

}  // namespace

std::shared_ptr<Store> NullStore() {
  // The store takes no heap, and is never destroyed, so a filter can be moved at any time.
  alignas(Null) static char room[sizeof(Null)];
  static Store* const kStore = new (room) Null();
  return {std::shared_ptr<Store>(), kStore};
}

}  // namespace wormhash::internal
