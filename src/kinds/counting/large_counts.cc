#include "src/kinds/counting/large_counts.h"

#include <utility>

#include "base/status.h"
#include "src/core/distinct_hashes.h"
#include "src/core/memory.h"

namespace wormhash::internal::counting {
namespace {

constexpr uint64_t kLeastSlots = 16;

}  // namespace

// A union brings its codes in order, so their homes must not be in that order too.
uint64_t LargeCounts::HomeOf(uint64_t code) const {
  return static_cast<uint64_t>(__uint128_t{Spread(code ^ code >> 29)} * capacity_ >> 64);
}

uint64_t LargeCounts::PlaceOf(uint64_t code) const {
  uint64_t place = HomeOf(code);
  while (data()[place].repeats != 0 && data()[place].code != code) place = After(place);
  return place;
}

absl::Status LargeCounts::Resize(uint64_t capacity) {
  LargeCounts resized;
  WORMHASH_ASSIGN_OR_RETURN(resized.words_, AllocateWords((capacity * sizeof(Slot) + 7) / 8));
  resized.capacity_ = capacity;
  resized.size_ = size_;
  for (const Slot& slot : slots()) {
    if (slot.repeats != 0) resized.At(slot.code) = slot;
  }
  *this = std::move(resized);
  return absl::OkStatus();
}

absl::StatusOr<LargeCounts> LargeCounts::Clone() const {
  LargeCounts copy = *this;  // It shares these slots until it is resized.
  if (capacity_ != 0) WORMHASH_RETURN_IF_ERROR(copy.Resize(capacity_));
  return copy;
}

absl::Status LargeCounts::Add(uint64_t code, uint32_t repeats) {
  if (5 * (size_ + 1) > 4 * capacity_)
    WORMHASH_RETURN_IF_ERROR(Resize(capacity_ + capacity_ / 2 + kLeastSlots));
  At(code) = {code, repeats};
  ++size_;
  return absl::OkStatus();
}

void LargeCounts::Remove(uint64_t code) {
  // Each later slot of the run moves into the hole, unless that would put it before its home.
  uint64_t hole = PlaceOf(code);
  const auto steps = [&](uint64_t from, uint64_t to) {
    return to >= from ? to - from : to + capacity_ - from;
  };
  for (uint64_t place = After(hole); data()[place].repeats != 0; place = After(place)) {
    if (steps(HomeOf(data()[place].code), place) < steps(hole, place)) continue;
    data()[hole] = data()[place];
    hole = place;
  }
  data()[hole].repeats = 0;
  // If there is no memory for a smaller table, this one still serves.
  if (4 * --size_ + 2 * kLeastSlots < capacity_) Resize(capacity_ / 2).IgnoreError();
}

}  // namespace wormhash::internal::counting
