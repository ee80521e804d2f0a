// Checks that a cuckoo filter puts each fingerprint exactly where a slot-by-slot search would.

#include <cstdint>
#include <random>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using internal::CuckooLayout;
using testing::Must;

// PlainTable keeps one slot in each element of a vector, and looks at one slot at a time.
class PlainTable {
 public:
  PlainTable(uint64_t buckets, int width)
      : geometry_(CuckooLayout::GeometryOf(nullptr, buckets, width)), slots_(4 * buckets) {}

  // Searches breadth first, through at most 2048 buckets, for a chain of moves to a free slot.
  bool Insert(uint64_t hash) {
    const CuckooLayout::Entry entry = CuckooLayout::EntryOf(geometry_, hash);
    std::vector<uint64_t> tree = {entry.bucket, CuckooLayout::OtherBucket(geometry_, entry)};
    for (size_t node = 0; node < 2048; ++node) {
      const uint64_t bucket = tree[node];
      if (uint64_t* free = Find(bucket, 0); free != nullptr) {
        for (size_t at = node; at >= 2; at = (at - 2) / 4) {
          uint64_t* const moved = &slots_[4 * tree[(at - 2) / 4] + (at - 2) % 4];
          *free = *moved;
          free = moved;
        }
        *free = entry.fingerprint;
        return true;
      }
      for (uint64_t i = 0; i < 4; ++i)
        tree.push_back(CuckooLayout::OtherBucket(geometry_, {bucket, slots_[4 * bucket + i]}));
    }
    return false;
  }

  bool Erase(uint64_t hash) {
    const CuckooLayout::Entry entry = CuckooLayout::EntryOf(geometry_, hash);
    uint64_t* slot = Find(entry.bucket, entry.fingerprint);
    if (slot == nullptr)
      slot = Find(CuckooLayout::OtherBucket(geometry_, entry), entry.fingerprint);
    if (slot != nullptr) *slot = 0;
    return slot != nullptr;
  }

  // Returns the slots packed into `count` words.
  std::vector<uint64_t> Words(size_t count) const {
    std::vector<uint64_t> words(count);
    const auto width = static_cast<uint64_t>(geometry_.fingerprint_bits);
    for (uint64_t bit = 0; bit < width * slots_.size(); ++bit)
      words[bit / 64] |= (slots_[bit / width] >> bit % width & 1) << bit % 64;
    return words;
  }

 private:
  uint64_t* Find(uint64_t bucket, uint64_t value) {
    for (uint64_t slot = 4 * bucket; slot < 4 * bucket + 4; ++slot) {
      if (slots_[slot] == value) return &slots_[slot];
    }
    return nullptr;
  }

  internal::Geometry geometry_;
  std::vector<uint64_t> slots_;
};

TEST(CuckooTable, EveryWidthStoresTheBitsOfAPlainSearch) {
  for (int width = 8; width <= 32; ++width) {
    for (const uint64_t buckets : {1U, 3U, 301U}) {
      SCOPED_TRACE(::testing::Message() << buckets << " buckets of width " << width);
      auto filter =
          Must(CuckooFilter<>::WithShape(4 * buckets * static_cast<uint64_t>(width), width));
      PlainTable plain(buckets, width);
      std::mt19937_64 random(buckets);
      // There are more keys than slots, so some inserts fail, and some erases find nothing.
      const std::vector<uint64_t> hashes = testing::RandomWords(20 * buckets, buckets);
      for (uint64_t step = 0; step < 7 * buckets + 100; ++step) {
        const uint64_t hash = hashes[random() % hashes.size()];
        if (step % 4 == 3) {
          ASSERT_EQ(filter.EraseHash(hash), plain.Erase(hash));
        } else {
          const absl::Status status =
              step % 2 == 0 ? filter.InsertHash(hash) : filter.InsertHashBatch({&hash, 1});
          ASSERT_EQ(status.ok(), plain.Insert(hash));
        }
      }
      EXPECT_EQ(filter.words(), absl::MakeConstSpan(plain.Words(filter.words().size())));
    }
  }
}

}  // namespace
}  // namespace wormhash
