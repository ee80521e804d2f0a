// Hashes strings and other byte sequences.

#include <algorithm>
#include <array>
#include <utility>

#include "wormhash/hashing/inline_xxhash.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::internal {

namespace {

// Hashing a short string mostly consists of unpredictable branches on its length. So if a batch has
// at least kWorthSorting strings, the short ones are first grouped into lists by length. All the
// strings of one list take the same branches.
constexpr size_t kWorthSorting = 32;
// A string of medium length gains less from its list, so the lists must be longer to be worthwhile.
constexpr size_t kWorthSortingMedium = 256;

// XXH64 takes different branches for each length, so each length has its own list.
struct Xxh64Lists {
  static constexpr size_t kCount = kShortString;
  static size_t Of(size_t length) { return length; }

  template <size_t List>
  static uint64_t Hash(std::string_view string, uint64_t seed) {
    return XXH64(string.data(), List, seed);
  }
  static uint64_t HashLong(std::string_view string, uint64_t seed) {
    return Xxh64OfBytes(string, seed);
  }
};

// XXH3 has one path for up to 3 bytes, one for up to 8, one for up to 16 and one for more.
struct Xxh3Lists {
  static constexpr size_t kCount = 4;
  static constexpr size_t kShortest[kCount + 1] = {0, 4, 9, 17, kShortString};
  static constexpr auto kOfLength = [] {
    std::array<uint8_t, kShortString> lists{};
    for (uint8_t list = 0; list < kCount; ++list) {
      for (size_t length = kShortest[list]; length < kShortString; ++length) lists[length] = list;
    }
    return lists;
  }();
  static size_t Of(size_t length) { return kOfLength[length]; }

  template <size_t List>
  static uint64_t Hash(std::string_view string, uint64_t seed) {
    if (string.size() < kShortest[List] || string.size() >= kShortest[List + 1])
      __builtin_unreachable();
    return XXH3_64bits_withSeed(string.data(), string.size(), seed);
  }
  static uint64_t HashLong(std::string_view string, uint64_t seed) {
    return Xxh3OfBytes(string, seed);
  }
};

// The lists are linked through `out`: until string i is hashed, out[i] holds the index of the next
// string in its list, or kEndOfList.
constexpr uint64_t kEndOfList = UINT64_MAX;

template <typename Lists, size_t List>
__attribute__((flatten)) void HashList(const std::string_view* strings, uint64_t head,
                                       uint64_t seed, uint64_t* out) {
  while (head != kEndOfList)
    head = std::exchange(out[head], Lists::template Hash<List>(strings[head], seed));
}

// Returns whether most of a batch's first strings are of medium length, and differ in length from
// the string before. XXH64's branches on such a string's last bytes are often mispredicted, which
// grouping avoids. Grouping only slows down strings of one length, such as UUIDs.
bool HasVariedMediumLengths(const std::string_view* strings) {
  size_t exceptions = 0;
  for (size_t i = 1; i < kWorthSorting; ++i) {
    const size_t length = strings[i].size();
    const bool is_medium = length >= kShortString && length < kLongString;
    if ((!is_medium || length == strings[i - 1].size()) && ++exceptions > kWorthSorting / 5)
      return false;
  }
  return true;
}

// If `GroupsMedium` is true, the strings of medium length are grouped too, by the number of bytes
// after their last whole stripe.
template <typename Lists, bool GroupsMedium, size_t... List>
void HashInLists(const Strings& strings, uint64_t seed, uint64_t* out,
                 std::index_sequence<List...> /*lists*/) {
  // Writes to `out` cannot alias this local copy, so the compiler need not reload its fields.
  const Strings local = strings;
  uint64_t heads[Lists::kCount];
  std::fill_n(heads, Lists::kCount, kEndOfList);
  uint64_t medium_heads[kShortString];
  if (GroupsMedium) std::fill_n(medium_heads, kShortString, kEndOfList);
  for (size_t i = 0; i < local.count; ++i) {
    const std::string_view string = local.views[i];
    if (string.size() < kShortString) {
      __builtin_prefetch(string.data());
      out[i] = std::exchange(heads[Lists::Of(string.size())], i);
    } else if (GroupsMedium && string.size() < kLongString) {
      __builtin_prefetch(string.data());
      __builtin_prefetch(string.data() + string.size() / 2);
      __builtin_prefetch(string.data() + string.size());
      out[i] = std::exchange(medium_heads[string.size() % kShortString], i);
    } else {
      local.PrefetchAhead(i);
      out[i] = Lists::HashLong(string, seed);
    }
  }
  (HashList<Lists, List>(local.views, heads[List], seed, out), ...);
  if (!GroupsMedium) return;
  for (uint64_t head : medium_heads) {
    while (head != kEndOfList)
      head = std::exchange(out[head], Lists::HashLong(local.views[head], seed));
  }
}

}  // namespace

__attribute__((flatten, noinline)) uint64_t Xxh64OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH64(bytes.data(), bytes.size(), seed);
}

uint64_t Xxh3OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

__attribute__((flatten)) uint64_t HashParquetHalf(uint32_t bits) {
  return XXH64(&bits, sizeof(bits), 0);
}

uint64_t HashString(const HasherSpec& hasher, std::string_view string) {
  return (hasher.id == HasherId::kXxh3 ? Xxh3OfBytes : Xxh64OfBytes)(string, hasher.seed);
}

void HashStrings(const HasherSpec& hasher, const Strings& strings, uint64_t* out) {
  if (strings.count < kWorthSorting) {
    for (size_t i = 0; i < strings.count; ++i) out[i] = HashString(hasher, strings.views[i]);
  } else if (hasher.id == HasherId::kXxh3) {
    HashInLists<Xxh3Lists, false>(strings, hasher.seed, out,
                                  std::make_index_sequence<Xxh3Lists::kCount>());
  } else if (!Xxh64InVectors(strings, hasher.seed, out)) {
    constexpr std::make_index_sequence<Xxh64Lists::kCount> kLists;
    if (strings.count >= kWorthSortingMedium && HasVariedMediumLengths(strings.views))
      return HashInLists<Xxh64Lists, true>(strings, hasher.seed, out, kLists);
    HashInLists<Xxh64Lists, false>(strings, hasher.seed, out, kLists);
  }
}

}  // namespace wormhash::internal
