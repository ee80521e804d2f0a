// A hash map from code to count, for counts too large for a code's two-bit tag. Unlike Abseil's
// hash maps, it returns an error if allocation fails, and never rehashes all entries at once.
//
// The counts are stored in linear-probing tables of at most 2 MiB each. Some bits of a code's hash
// index a directory of those tables, as in Fagin's extendible hashing. A full table splits in two
// on one more bit of the hash, and the halves merge again when they are sparse. No operation
// therefore moves more than one table's counts.

#ifndef WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_
#define WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashing/spread.h"

namespace wormhash::internal::counting {

class LargeCounts {
 public:
  struct __attribute__((packed, aligned(4))) Slot {
    uint64_t code;
    uint32_t repeats;  // The count minus one, or 0 if the slot is free.
  };

  LargeCounts() = default;
  LargeCounts(LargeCounts&&) = default;
  LargeCounts& operator=(LargeCounts&&) = default;

  uint64_t size() const { return size_; }
  // Calls visit() with the slots of each table, including the free ones.
  void ForEachTable(absl::FunctionRef<void(absl::Span<const Slot>)> visit) const;

  // At(), Prefetch() and Remove() require that `code` is in the map.
  Slot& At(uint64_t code) const {
    const uint64_t hash = HashOf(code);
    return directory_[IndexOf(hash)].Find(code, hash);
  }
  void Prefetch(uint64_t code) const {
    const uint64_t hash = HashOf(code);
    const Table& table = directory_[IndexOf(hash)];
    __builtin_prefetch(table.slots() + table.HomeOf(hash));
  }
  void Remove(uint64_t code);

  // Adds `code`, which must not be in the map yet. If allocation fails, no count changes.
  absl::Status Add(uint64_t code, uint32_t repeats);

  absl::StatusOr<LargeCounts> Clone() const;

 private:
  struct Table {
    static absl::StatusOr<Table> Make(uint64_t capacity, int depth);

    Slot* slots() const { return reinterpret_cast<Slot*>(words.get()); }
    uint64_t HomeOf(uint64_t hash) const { return (hash >> 32) * capacity >> 32; }
    uint64_t After(uint64_t place) const { return place + 1 == capacity ? 0 : place + 1; }
    // Returns the code's slot, or else the free slot where it would go.
    Slot& Find(uint64_t code, uint64_t hash) const {
      uint64_t place = HomeOf(hash);
      while (slots()[place].repeats != 0 && slots()[place].code != code) place = After(place);
      return slots()[place];
    }
    void Put(Slot slot, uint64_t hash) {
      Find(slot.code, hash) = slot;
      ++size;
    }

    std::shared_ptr<uint64_t> words;
    uint64_t capacity = 0;
    uint64_t size = 0;
    int depth = 0;  // The number of low bits shared by all directory indexes of this table.
  };

  uint64_t HashOf(uint64_t code) const {
    const __uint128_t product = __uint128_t{code ^ salt_} * kSpreadFactor;
    return Spread(static_cast<uint64_t>(product ^ product >> 64));
  }
  // Returns the directory index, from the middle bits of `hash`. HomeOf() uses the top bits.
  uint64_t IndexOf(uint64_t hash) const { return hash >> 20 & index_mask_; }
  // Returns the lowest directory index that refers to the same table as `index`.
  uint64_t FirstIndex(uint64_t index) const {
    return index & ((uint64_t{1} << directory_[index].depth) - 1);
  }

  // Inserts every count of `from` into `to`, which must have room for them.
  void CopyCounts(const Table& from, Table& to) const;

  // In these functions, `first` is the table's lowest directory index, as FirstIndex() returns it.
  void SetTable(uint64_t first, const Table& table);
  absl::Status Resize(uint64_t first, uint64_t capacity);
  absl::Status Split(uint64_t first);
  void MergeIfDue(uint64_t first);

  // Several directory entries may refer to one table. Each holds its own copy of the Table struct,
  // which saves lookups a pointer dereference. Only the first copy has an up-to-date `size`.
  std::vector<Table> directory_;
  uint64_t index_mask_ = 0;
  uint64_t salt_ = 0;
  uint64_t size_ = 0;
};

}  // namespace wormhash::internal::counting

#endif  // WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_
