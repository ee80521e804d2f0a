// A hasher is a function object that turns a key into the well-mixed 64-bit hash that filters and
// worm hashing (see worm.h) need.
//
// A string or a Bytes(data, size) is hashed as its bytes. An integer or enum is widened to 64 bits
// first, so int16_t{1} and uint64_t{1} are the same key. A floating-point number is converted to a
// double. 0.0 and -0.0 are the same key, and so are all NaNs, but 1.0 and 1 are different keys.
//
// A key may also be a date, a timestamp, a Decimal, a 128-bit integer, or a std::pair or std::tuple
// of keys. Two such keys are the same if their values are equal. docs/api.md lists the types.

#ifndef WORMHASH_HASHERS_H_
#define WORMHASH_HASHERS_H_

#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

#include "wormhash/bytes.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/keys.h"
#include "wormhash/internal/same_function.h"
#include "wormhash/internal/xxh.h"
#include "wormhash/mixers.h"

namespace wormhash {
namespace internal {

struct Access;

template <uint64_t (*OfBytes)(std::string_view, uint64_t), uint64_t (*OfWord)(uint64_t, uint64_t)>
class XxHasher {
 public:
  constexpr XxHasher() = default;
  explicit constexpr XxHasher(uint64_t seed) : seed_(seed) {}

  template <typename Key>
  WORMHASH_ENTRY constexpr uint64_t operator()(const Key& key) const {
    static_assert(kIsString<Key> || kIsNumber<Key> || kIsRichKey<Key>,
                  "a key is a string, Bytes, a number, a date, a timestamp or a tuple of those; "
                  "for other types use wormhash::Rehashed, "
                  "and for a container of keys use a batch call such as InsertBatch");
    if constexpr (kIsString<Key>) {
      return OfBytes(KeyBytes(key), seed_);
    } else if constexpr (kIsNumber<Key>) {
      return OfWord(KeyWord(key), seed_);
    } else if constexpr (kIsRichKey<Key>) {
      return HashOfRichKey(*this, key);
    } else {
      return 0;  // This branch keeps the static_assert's error the only one.
    }
  }

  constexpr uint64_t seed() const { return seed_; }

 private:
  uint64_t seed_ = 0;
};

// Most mixers map 0 to 0, and worm hashing turns a hash of 0 into indices that are all 0. Adding
// this offset to the seed keeps the key 0 from hashing to 0 under the default seed of 0.
inline constexpr uint64_t kSeedOffset = 0x9e3779b97f4a7c15;

template <typename Mixer>
WORMHASH_INLINE constexpr uint64_t SaltOf(uint64_t seed) {
  return Mixer::Mix(seed + kSeedOffset);
}

}  // namespace internal

// Xxh64 is the default hasher. It hashes a number as 8 little-endian bytes.
class Xxh64 : public internal::XxHasher<internal::Xxh64OfBytes, internal::Xxh64OfWord> {
 public:
  using XxHasher::XxHasher;
};

// Xxh3 is XXH3-64, which is faster than XXH64 on strings, except in batches with AVX-512.
class Xxh3 : public internal::XxHasher<internal::Xxh3OfBytes, internal::Xxh3OfWord> {
 public:
  using XxHasher::XxHasher;
};

// Mixed hashes a number with one call to a mixer, which is a bijection of 64-bit words. It is the
// fastest hasher, but accepts no strings. `Mixer` is a type from mixers.h, or your own type with a
// static Mix().
template <typename Mixer>
class Mixed {
 public:
  constexpr Mixed() : Mixed(0) {}
  explicit constexpr Mixed(uint64_t seed) : seed_(seed), salt_(internal::SaltOf<Mixer>(seed)) {}

  template <typename Key>
  WORMHASH_ENTRY constexpr uint64_t operator()(const Key& key) const {
    static_assert(internal::kIsNumber<Key> || internal::kIsRichKey<Key>,
                  "Mixed<> hashes numbers only; for strings use Xxh64 or Xxh3");
    if constexpr (internal::kIsNumber<Key>) {
      return Mixer::Mix(internal::KeyWord(key) ^ salt_);
    } else if constexpr (internal::kIsRichKey<Key>) {
      return internal::HashOfRichKey(*this, key);
    } else {
      return 0;  // This branch keeps the static_assert's error the only one.
    }
  }

  constexpr uint64_t seed() const { return seed_; }

 private:
  uint64_t seed_;
  uint64_t salt_;
};

// Adapts std::hash, absl::Hash or your own hash function object for use as a hasher. It mixes the
// result of `Hash`, so even an identity hash works. `Hash` may give different results in different
// processes, so a filter that uses Rehashed cannot be saved.
//
//   BloomFilter<Rehashed<absl::Hash<Point>>>::ForCapacity(1000, 0.01);
template <typename Hash>
class Rehashed {
 public:
  Rehashed() = default;
  explicit Rehashed(uint64_t seed, Hash hash = Hash()) : hash_(std::move(hash)), mixed_(seed) {}

  template <typename Key>
  WORMHASH_ENTRY uint64_t operator()(const Key& key) const {
    return mixed_(hash_(key));
  }

  uint64_t seed() const { return mixed_.seed(); }

 private:
  friend struct internal::Access;

  // Returns whether `other` uses the same hash function. Equal values of `lineage_` mean that the
  // two are copies of one object. Otherwise IsSameFunction() compares their `Hash` objects.
  bool IsSameAs(const Rehashed& other) const {
    return lineage_ == other.lineage_ || internal::IsSameFunction(hash_, other.hash_);
  }

  Hash hash_{};
  Mixed<Nasam> mixed_;
  uint64_t lineage_ = std::is_empty_v<Hash> ? 0 : internal::NewLineage();
};

namespace internal {

template <>
inline constexpr HasherId kHasherId<Xxh64> = HasherId::kXxh64;
template <>
inline constexpr HasherId kHasherId<Xxh3> = HasherId::kXxh3;
template <typename Mixer>
inline constexpr HasherId kHasherId<Mixed<Mixer>> = MixerHasherId(kMixerRow<Mixer>);

}  // namespace internal
}  // namespace wormhash

#endif  // WORMHASH_HASHERS_H_
