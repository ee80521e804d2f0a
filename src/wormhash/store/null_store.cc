// The null store is a placeholder for a filter that was moved from, or for a copy that ran out of
// memory. It reports every key as present.

#include <algorithm>
#include <new>

#include "wormhash/store/store.h"

namespace wormhash::internal {
namespace {

// The null store uses this block of all ones as its data. The inline code of every kind of filter
// finds every key in such a block, and its inserts change nothing there. The inline code therefore
// needs no check for the null store.
constexpr uint64_t kOnes = ~uint64_t{0};
alignas(64) uint64_t block_of_ones[8] = {kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes};

// The inherited modifiers, such as Insert() and Clear(), fail with the error from CheckNotNull().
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
  // The store is built in static memory and never destroyed, so moving a filter never allocates and
  // is safe even during program exit.
  alignas(Null) static char room[sizeof(Null)];
  static Store* const kStore = new (room) Null();
  return {std::shared_ptr<Store>(), kStore};
}

}  // namespace wormhash::internal
