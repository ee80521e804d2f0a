#include "wormhash/kinds/counting/large_counts.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal::counting {
namespace {

constexpr uint64_t kLeastSlots = 16;
// A table grows until it fills one 2 MiB huge page, and after that it splits instead.
constexpr uint64_t kMostSlots = (2 << 20) / sizeof(LargeCounts::Slot);

}  // namespace

absl::StatusOr<LargeCounts::Table> LargeCounts::Table::Make(uint64_t capacity, int depth) {
  const uint64_t cache_lines = (capacity * sizeof(Slot) + 63) / 64;
  WORMHASH_ASSIGN_OR_RETURN(auto words, AllocateWords(8 * cache_lines));
  return Table{std::move(words), capacity, 0, depth};
}

void LargeCounts::ForEachTable(absl::FunctionRef<void(absl::Span<const Slot>)> visit) const {
  for (uint64_t index = 0; index < directory_.size(); ++index) {
    if (FirstIndex(index) == index) visit({directory_[index].slots(), directory_[index].capacity});
  }
}

void LargeCounts::CopyCounts(const Table& from, Table& to) const {
  for (const Slot& slot : absl::MakeConstSpan(from.slots(), from.capacity)) {
    if (slot.repeats != 0) to.Put(slot, HashOf(slot.code));
  }
}

void LargeCounts::SetTable(uint64_t first, const Table& table) {
  for (uint64_t index = first; index < directory_.size(); index += uint64_t{1} << table.depth)
    directory_[index] = table;
}

absl::Status LargeCounts::Resize(uint64_t first, uint64_t capacity) {
  WORMHASH_ASSIGN_OR_RETURN(Table resized, Table::Make(capacity, directory_[first].depth));
  CopyCounts(directory_[first], resized);
  SetTable(first, resized);
  return absl::OkStatus();
}

absl::Status LargeCounts::Split(uint64_t first) {
  const int depth = directory_[first].depth;
  const uint64_t bit = uint64_t{1} << depth;
  WORMHASH_ASSIGN_OR_RETURN(Table high, Table::Make(kMostSlots, depth + 1));
  if (bit == directory_.size()) {
    WORMHASH_RETURN_IF_ERROR(ResizeVector(directory_, 2 * bit));
    std::copy_n(directory_.data(), bit, directory_.data() + bit);
    index_mask_ = 2 * bit - 1;
  }
  // `low` reuses the old table's memory. Each entry is removed, and reinserted into `low` or
  // `high`. The loop goes in slot order from a free slot, so an entry in `low` lands at or before
  // its old slot. Emptying later slots therefore cannot break that entry's probe sequence.
  Table low = directory_[first];
  low.depth = depth + 1;
  uint64_t start = 0;
  while (low.slots()[start].repeats != 0) ++start;
  for (uint64_t place = low.After(start); place != start; place = low.After(place)) {
    const Slot slot = low.slots()[place];
    if (slot.repeats == 0) continue;
    low.slots()[place].repeats = 0;
    --low.size;
    const uint64_t hash = HashOf(slot.code);
    ((IndexOf(hash) & bit) == 0 ? low : high).Put(slot, hash);
  }
  SetTable(first, low);
  SetTable(first + bit, high);
  return absl::OkStatus();
}

// Merges the two tables that came from one split, once together they fill at most half a table.
// Waiting that long keeps a fluctuating size from causing repeated merges and splits. A merge
// allocates nothing, because it moves the counts of `high` into `low`.
void LargeCounts::MergeIfDue(uint64_t first) {
  const uint64_t bit = uint64_t{1} << (directory_[first].depth - 1);
  const Table& low = directory_[first & ~bit];
  const Table& high = directory_[first | bit];
  if (low.depth != high.depth || low.size + high.size > kMostSlots / 2) return;
  Table merged = low;
  --merged.depth;
  CopyCounts(high, merged);
  SetTable(first & ~bit, merged);
}

absl::StatusOr<LargeCounts> LargeCounts::Clone() const {
  LargeCounts copy;
  WORMHASH_RETURN_IF_ERROR(ResizeVector(copy.directory_, directory_.size()));
  copy.index_mask_ = index_mask_;
  copy.salt_ = salt_;
  copy.size_ = size_;
  for (uint64_t index = 0; index < directory_.size(); ++index) {
    const Table& from = directory_[index];
    if (FirstIndex(index) != index || from.capacity == 0) continue;
    WORMHASH_ASSIGN_OR_RETURN(Table table, Table::Make(from.capacity, from.depth));
    std::memcpy(table.slots(), from.slots(), from.capacity * sizeof(Slot));
    table.size = from.size;
    copy.SetTable(index, table);
  }
  return copy;
}

absl::Status LargeCounts::Add(uint64_t code, uint32_t repeats) {
  if (directory_.empty()) {
    WORMHASH_RETURN_IF_ERROR(ResizeVector(directory_, 1));
    // With a fixed hash function, an adversary could choose codes that all start probing at one
    // slot. So, as in Abseil's tables, the hash is salted with an address, which the OS randomizes.
    // The salt affects neither query results nor saved files.
    salt_ = Spread(reinterpret_cast<uintptr_t>(directory_.data()));
  }
  const uint64_t hash = HashOf(code);
  for (;;) {
    const uint64_t first = FirstIndex(IndexOf(hash));
    Table& table = directory_[first];
    // All tables fill at the same pace, so with equal load limits they would all split at about the
    // same time. `kept_free` gives each table a different limit, from 68% to 80% full.
    const uint64_t kept_free = first * (table.capacity / 8) >> table.depth;
    if (5 * (table.size + 1 + kept_free) <= 4 * table.capacity) {
      table.Put({code, repeats}, hash);
      ++size_;
      return absl::OkStatus();
    }
    const uint64_t larger = std::min(table.capacity + table.capacity / 2 + kLeastSlots, kMostSlots);
    WORMHASH_RETURN_IF_ERROR(table.capacity == kMostSlots ? Split(first) : Resize(first, larger));
  }
}

void LargeCounts::Remove(uint64_t code) {
  const uint64_t hash = HashOf(code);
  const uint64_t first = FirstIndex(IndexOf(hash));
  Table& table = directory_[first];
  Slot* const slots = table.slots();
  // Backward-shift deletion: scan the following entries, up to the next free slot. Move each into
  // the hole, unless the hole lies before the entry's home slot, where its probing starts.
  auto hole = static_cast<uint64_t>(&table.Find(code, hash) - slots);
  const auto steps = [&](uint64_t from, uint64_t to) {
    return to >= from ? to - from : to + table.capacity - from;
  };
  for (uint64_t place = table.After(hole); slots[place].repeats != 0; place = table.After(place)) {
    if (steps(table.HomeOf(HashOf(slots[place].code)), place) < steps(hole, place)) continue;
    slots[hole] = slots[place];
    hole = place;
  }
  slots[hole].repeats = 0;
  --table.size;
  --size_;
  if (table.depth != 0) return MergeIfDue(first);
  // Shrink a sparse table. If that allocation fails, the present table remains usable.
  if (4 * table.size + 2 * kLeastSlots < table.capacity)
    Resize(first, table.capacity / 2).IgnoreError();
}

}  // namespace wormhash::internal::counting
