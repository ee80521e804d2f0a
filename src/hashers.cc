#include <cstring>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/mixer_table.h"
#include "wormhash/internal/xxh.h"

// xxHash is compiled into this file alone, so users link nothing for it.
#define XXH_INLINE_ALL
#include "xxhash.h"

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

}  // namespace

uint64_t Xxh64OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH64(bytes.data(), bytes.size(), seed);
}

uint64_t Xxh3OfBytes(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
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

HashStream StreamOfHashes(absl::Span<const uint64_t> hashes) {
  const auto read = [](const HashStream& stream, size_t first, size_t count, uint64_t* out) {
    std::memcpy(out, static_cast<const uint64_t*>(stream.keys) + first, count * sizeof(uint64_t));
  };
  return {read, hashes.data(), nullptr, hashes.size()};
}

}  // namespace wormhash::internal
