#include "wormhash/hashing/value_columns.h"

#include <algorithm>
#include <cstring>

#include "wormhash/hashing/decimals.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/hashing/key_rows.h"

namespace wormhash::internal {
namespace {

// Converts `count` contiguous values of the type of `keys`, each of `width` bytes, to their words.
void WordsOfValues(const KeyArray& keys, const HasherSpec& hasher, const void* values, size_t width,
                   size_t count, uint64_t* out) {
  if (keys.type == KeyType::kDates) return WordsOfDates(values, count, out);
  if (keys.type == KeyType::kDatesInMilliseconds)
    return WordsOfDatesInMilliseconds(values, count, out);
  if (keys.type == KeyType::kTimestamps)
    return WordsOfTimestamps(values, NanosecondsInATick(keys), count, out);
  const uint64_t salt = HashWord(hasher, 0);
  if (keys.type == KeyType::kDecimalObjects) {
    for (size_t i = 0; i < count; ++i)
      out[i] = WordOf(static_cast<const Decimal*>(values)[i], salt);
  } else if (keys.type == KeyType::kDecimals && (keys.detail != 0 || width != sizeof(__int128_t))) {
    WordsOfDecimals(values, width, static_cast<int>(keys.detail), salt, count, out);
  } else {
    WordsOfWideIntegers(values, keys.type != KeyType::kUint128, salt, count, out);
  }
}

// Copies the first `Width` bytes of each of `rows` to `out`. The rows lie `stride` bytes apart.
template <size_t Width>
void Gather(const char* values, size_t stride, const RowList& rows, char* out) {
  for (size_t i = 0; i < rows.count; ++i)
    std::memcpy(out + i * Width, values + rows[i] * stride, Width);
}

void WordsOfRows(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows,
                 uint64_t* out) {
  const auto* const values = static_cast<const char*>(keys.values);
  const size_t stride = BytesOfARow(keys);
  // The kernels read only the low half of a 256-bit decimal. If the rest is more than a sign, the
  // word is computed again below.
  const size_t width = stride == 32 ? sizeof(__int128_t) : stride;
  if (rows.offsets == nullptr && width == stride)
    return WordsOfValues(keys, hasher, values + rows.first * stride, width, rows.count, out);
  // The kernels need contiguous values, so the rows are first gathered, some at a time.
  constexpr size_t kGathered = 128;
  alignas(64) char gathered[kGathered * sizeof(Decimal)];
  const auto gather = width == 4    ? Gather<4>
                      : width == 8  ? Gather<8>
                      : width == 16 ? Gather<16>
                                    : Gather<sizeof(Decimal)>;
  for (size_t first = 0; first < rows.count; first += kGathered) {
    const RowList some = rows.Sublist(first, std::min(kGathered, rows.count - first));
    gather(values, stride, some, gathered);
    WordsOfValues(keys, hasher, gathered, width, some.count, out + first);
  }
  for (size_t i = 0; width != stride && i < rows.count; ++i) {
    if (!FitsInLowHalf(values, rows[i]))
      out[i] = WordOf(DecimalAt(keys, rows[i]).value_or(Decimal(0, 0)), HashWord(hasher, 0));
  }
}

}  // namespace

void HashValues(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows,
                uint64_t* out) {
  WordsOfRows(keys, hasher, rows, out);
  if (hasher.id != HasherId::kParquetInt32) return HashWords(hasher, out, rows.count, out);
  // The only values that a Parquet filter takes are dates, which Parquet stores as their days.
  for (size_t i = 0; i < rows.count; ++i)
    out[i] = HashParquetHalf(static_cast<uint32_t>(out[i] - kDateOffset));
}

void HashParts(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows, uint64_t* out) {
  const RowList of_parts{FirstRowOfParts(keys) + rows.first, rows.offsets, rows.count};
  const absl::Span<const KeyArray> parts = PartsOf(keys);
  HashStream(parts[0], hasher, of_parts).Read(0, rows.count, out);
  for (const KeyArray& part : parts.subspan(1)) {
    alignas(64) uint64_t hashes[HashStream::kChunk];
    HashStream(part, hasher, of_parts).Read(0, rows.count, hashes);
    CombineEach(out, hashes, rows.count);
  }
}

}  // namespace wormhash::internal
