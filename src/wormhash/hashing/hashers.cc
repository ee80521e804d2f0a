#include "wormhash/hashers.h"

#include <array>
#include <atomic>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/internal/parquet_hasher.h"

namespace wormhash::internal {
namespace {

constexpr std::pair<HasherId, const char*> kNames[] = {
    {HasherId::kXxh64, "xxh64"},
    {HasherId::kXxh3, "xxh3"},
    {HasherId::kParquetString, "parquet-string"},
    {HasherId::kParquetInt32, "parquet-int32"},
    {HasherId::kParquetInt64, "parquet-int64"},
    {HasherId::kParquetFloat, "parquet-float"},
    {HasherId::kParquetDouble, "parquet-double"},
};

constexpr int kMixerCount = std::size(kMixers);

template <size_t... Row>
constexpr std::array<uint64_t (*)(uint64_t), kMixerCount> MixFunctions(
    std::index_sequence<Row...> /*rows*/) {
  return {TableMixer<Row>::Mix...};
}

uint64_t Mix(HasherId mixer, uint64_t word) {
  static constexpr auto kFunctions = MixFunctions(std::make_index_sequence<kMixerCount>());
  return kFunctions[static_cast<size_t>(MixerRowOf(mixer))](word);
}

template <typename Hash>
WORMHASH_INLINE void HashEach(Hash hash, const void* words, size_t count, uint64_t* out) {
  for (size_t i = 0; i < count; ++i) out[i] = hash(NumberAt<uint64_t>(words, i));
}

template <size_t Row>
void MixEach(uint64_t salt, const void* words, size_t count, uint64_t* out) {
  HashEach([salt](uint64_t word) { return TableMixer<Row>::Mix(word ^ salt); }, words, count, out);
}

template <size_t... Row>
constexpr auto MixLoops(std::index_sequence<Row...> /*rows*/) {
  return std::array{MixEach<Row>...};
}

}  // namespace

void HashWordsOneByOne(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out) {
  static constexpr auto kLoops = MixLoops(std::make_index_sequence<kMixerCount>());
  if (const int row = MixerRowOf(hasher.id); row >= 0)
    return kLoops[static_cast<size_t>(row)](hasher.salt, words, count, out);
  if (hasher.id == HasherId::kXxh3) return HashEach(Xxh3(hasher.seed), words, count, out);
  HashEach(Xxh64(hasher.seed), words, count, out);
}

std::string HasherName(HasherId id) {
  for (const auto& [known, name] : kNames) {
    if (known == id) return name;
  }
  const int row = MixerRowOf(id);
  return row >= 0 && row < kMixerCount ? kMixers[row].name : "";
}

std::optional<HasherId> FindHasher(std::string_view name) {
  for (const auto& [id, known] : kNames) {
    if (known == name) return id;
  }
  for (int row = 0; row < kMixerCount; ++row) {
    if (kMixers[row].name == name) return MixerHasherId(row);
  }
  return std::nullopt;
}

HasherSpec MakeHasherSpec(HasherId id, uint64_t seed) {
  return {id, seed, MixerRowOf(id) >= 0 ? Mix(id, seed + kSeedOffset) : seed};
}

uint64_t HashWord(const HasherSpec& hasher, uint64_t word) {
  if (MixerRowOf(hasher.id) >= 0) return Mix(hasher.id, word ^ hasher.salt);
  return hasher.id == HasherId::kXxh3 ? Xxh3OfWord(word, hasher.seed)
                                      : Xxh64OfWord(word, hasher.seed);
}

std::array<uint64_t, 2> HashesOfEqualValues(HasherId id, bool is_nan) {
  if (id == HasherId::kParquetFloat) {
    const uint32_t bits = is_nan ? 0x7fc00000 : 0;
    return {HashParquetHalf(bits), HashParquetHalf(bits | 1U << 31)};
  }
  const uint64_t bits = is_nan ? kNanWord : 0;
  return {Xxh64OfWord(bits, 0), Xxh64OfWord(bits | uint64_t{1} << 63, 0)};
}

uint64_t NewLineage() {
  static std::atomic<uint64_t> last{0};
  return ++last;
}

}  // namespace wormhash::internal
