// Hashers turn a key into the 64 well-mixed bits that a worm needs.
//
// A string is its bytes, as is Bytes(data, size). An integer or enum is its value as 64 bits, so
// int16_t{1} and uint64_t{1} are one key. A floating-point key is its value as
// a double, with one zero and one NaN; 1.0 and 1 are different keys.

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
    static_assert(kIsString<Key> || kIsNumber<Key>,
                  "a key is a string, Bytes or a number; for other types use wormhash::Rehashed");
    if constexpr (kIsString<Key>) {
      return OfBytes(KeyBytes(key), seed_);
    } else {
      return OfWord(KeyWord(key), seed_);
    }
  }

  constexpr uint64_t seed() const { return seed_; }

 private:
  uint64_t seed_ = 0;
};

// Most mixers map 0 to 0, where a worm stays for ever. The offset keeps the key
// 0 away from there when the seed is 0 too.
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

// Xxh3 is XXH3-64, which is faster than XXH64 on strings.
class Xxh3 : public internal::XxHasher<internal::Xxh3OfBytes, internal::Xxh3OfWord> {
 public:
  using XxHasher::XxHasher;
};

// Mixed applies one round of a mixer. It is the fastest hasher, and takes only numbers. `Mixer` is
// one of mixers.h, or your own type with a static Mix().
template <typename Mixer>
class Mixed {
 public:
  constexpr Mixed() : Mixed(0) {}
  explicit constexpr Mixed(uint64_t seed) : seed_(seed), salt_(internal::SaltOf<Mixer>(seed)) {}

  template <typename Key>
  WORMHASH_ENTRY constexpr uint64_t operator()(const Key& key) const {
    static_assert(internal::kIsNumber<Key>,
                  "Mixed<> hashes numbers only; for strings use Xxh64 or Xxh3");
    return Mixer::Mix(internal::KeyWord(key) ^ salt_);
  }

  constexpr uint64_t seed() const { return seed_; }

 private:
  uint64_t seed_;
  uint64_t salt_;
};

// Mixes the result of std::hash, absl::Hash or your own function object, so
// that even an identity hash spreads its probes. Such a hash may differ between
// processes, so a filter that uses it cannot be saved.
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

  // Copies of one hasher are the same. Others are compared by Hash's operator==,
  // or else by their bytes or on a few keys.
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
