// What every filter and every view can do. These members are public API.

#ifndef WORMHASH_INTERNAL_FILTER_READER_H_
#define WORMHASH_INTERNAL_FILTER_READER_H_

#include <cstdint>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/table.h"
#include "wormhash/sizing.h"

namespace wormhash::internal {

template <typename Hasher, typename = void>
inline constexpr bool kHasSeed = false;
template <typename Hasher>
inline constexpr bool
    kHasSeed<Hasher, std::void_t<decltype(std::declval<const Hasher&>().seed())>> = true;

// What FilterView and ConcurrentFilter need of the filter that they wrap.
struct FilterAccess {
  template <typename Filter>
  struct Parts {
    using Layout = typename Filter::LayoutType;
    using Hasher = typename Filter::HasherType;
  };
  template <typename Filter>
  using Layout = typename Parts<Filter>::Layout;
  template <typename Filter>
  using Hasher = typename Parts<Filter>::Hasher;

  template <typename Filter>
  WORMHASH_INLINE static const Table& TableOf(const Filter& filter) {
    return filter.table_;
  }
};

template <typename Layout, typename Hasher>
class FilterReader {
  static_assert(
      kHasSeed<Hasher>,
      "not a wormhash hasher: wrap std::hash, absl::Hash or your own in wormhash::Rehashed<>");

 public:
  // False means that the key was never inserted.
  template <typename Key>
  WORMHASH_INLINE bool MayContain(const Key& key) const {
    return MayContainHash(hasher_(key));
  }

  // `hash` is hasher()(key), or any other well-mixed hash used consistently.
  WORMHASH_INLINE bool MayContainHash(uint64_t hash) const {
    return Layout::Contains(table_.geometry(), hash);
  }

  // Sets answers[i] to MayContain(keys[i]), for any contiguous range of keys.
  // Fails only if `answers` is too short, and then sets all of it to true.
  template <typename Keys>
  WORMHASH_INLINE absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return table_.Query(StreamOfKeys(hasher_, keys), answers);
  }

  WORMHASH_INLINE absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                   absl::Span<bool> answers) const {
    return table_.Query(StreamOfHashes(hashes), answers);
  }

  // The number of distinct keys, judged from the bits: infinity if all are set.
  // For a cuckoo filter, the exact number of entries. Reads the whole filter.
  double EstimatedKeyCount() const { return table_.EstimatedKeyCount(); }

  // The chance that an absent key passes now. Reads the whole filter.
  double CurrentFpRate() const { return table_.CurrentFpRate(); }

  Shape shape() const { return table_.spec().shape; }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return shape().probes; }
  WORMHASH_INLINE const Hasher& hasher() const { return hasher_; }

  // Bit i of the filter is bit i % 64 of word i / 64.
  absl::Span<const uint64_t> words() const { return table_.words(); }

 protected:
  using LayoutType = Layout;
  using HasherType = Hasher;

  FilterReader(Table table, Hasher hasher) : table_(std::move(table)), hasher_(std::move(hasher)) {}

  Table table_;
  Hasher hasher_;

  friend FilterAccess;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_FILTER_READER_H_
