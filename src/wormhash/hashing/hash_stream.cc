#include "wormhash/hashing/hash_stream.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "wormhash/hashing/kernels.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/hashing/value_columns.h"
#include "wormhash/internal/few_keys.h"
#include "wormhash/internal/uninitialised.h"

namespace wormhash::internal {
namespace {

// Rounds `key` to the nearest float and returns that float's bits. The result is correct even if
// the processor is set to flush subnormal floats to zero.
uint32_t NarrowedBits(double key) {
  if (!(std::fabs(key) < FLT_MIN)) return BitCast<uint32_t>(static_cast<float>(key));
  return static_cast<uint32_t>(std::llrint(std::fabs(key) * 0x1p149)) |
         static_cast<uint32_t>(BitCast<uint64_t>(key) >> 63 << 31);
}

template <typename Number>
uint32_t ParquetHalf(Number key) {
  if constexpr (std::is_same_v<Number, float>) {
    return BitCast<uint32_t>(key);
  } else if constexpr (std::is_same_v<Number, double>) {
    return NarrowedBits(key);
  } else {
    return static_cast<uint32_t>(key);
  }
}

template <typename Offset>
std::string_view BetweenOffsets(const KeyArray& keys, size_t row) {
  const auto start = NumberAt<Offset>(keys.values, row);
  return {keys.text + start, NumberAt<Offset>(keys.values, row + 1) - start};
}

}  // namespace

template <typename Number>
void HashStream::ReadNumbers(size_t first, size_t count, uint64_t* out) const {
  const char* const values = static_cast<const char*>(keys_.values) + rows_.first * sizeof(Number);
  const auto convert = [values, rows = rows_.offsets, first, count, out](auto word_of) {
    if (rows == nullptr) {
      for (size_t i = 0; i < count; ++i) out[i] = word_of(NumberAt<Number>(values, first + i));
    } else {
      const uint32_t* const row = rows + first;
      size_t i = 0;
      for (; i + 4 <= count; i += 4) {
        // Row numbers usually increase, so prefetch the keys that lie ahead of this row.
        __builtin_prefetch(values + size_t{row[i]} * sizeof(Number) + 2 * kBytesAhead);
        for (size_t j = i; j < i + 4; ++j) out[j] = word_of(NumberAt<Number>(values, row[j]));
      }
      for (; i < count; ++i) out[i] = word_of(NumberAt<Number>(values, row[i]));
    }
  };
  const bool are_hashes = keys_.type == KeyType::kHashes;
  if (!are_hashes &&
      (hasher_.id == HasherId::kParquetInt32 || hasher_.id == HasherId::kParquetFloat))
    return convert([](Number key) { return HashParquetHalf(ParquetHalf(key)); });
  if (is_ready() && count >= kWordStep)
    return static_cast<void>(std::memmove(out, WordAt(first), 8 * count));
  if (std::is_floating_point_v<Number> && hasher_.id == HasherId::kParquetDouble) {
    convert([](Number key) { return DoubleBits(key); });
  } else {
    convert([](Number key) { return KeyWord(key); });
  }
  if (!are_hashes) HashWords(hasher_, out, count, out);
}

void HashStream::ReadStrings(size_t first, size_t count, uint64_t* out) const {
  const RowList rows = rows_;
  if (keys_.type == KeyType::kStringViews && rows.offsets == nullptr) {
    const auto* views = static_cast<const std::string_view*>(keys_.values);
    return HashStrings(hasher_, {views + rows[first], count, false, size() - first}, out);
  }
  const bool are_adjacent = rows.offsets == nullptr && keys_.type != KeyType::kStdStrings;
  const size_t readable = std::min(size() - first, count + Strings::kAhead);
  Uninitialised<std::string_view, kChunk + Strings::kAhead> views;
  const auto gather = [&](auto string_at) {
    if (rows.offsets == nullptr) {
      for (size_t i = 0; i < readable; ++i) views.of[i] = string_at(rows.first + first + i);
    } else {
      for (size_t i = 0; i < readable; ++i) views.of[i] = string_at(rows[first + i]);
    }
  };
  const KeyArray keys = keys_;  // A local copy, so that stores to `views` cannot alias it.
  if (keys.type == KeyType::kOffsets32) {
    gather([&](size_t row) { return BetweenOffsets<uint32_t>(keys, row); });
  } else if (keys.type == KeyType::kOffsets64) {
    gather([&](size_t row) { return BetweenOffsets<uint64_t>(keys, row); });
  } else if (keys.type == KeyType::kFixedWidth) {
    gather([&](size_t row) {
      return std::string_view(static_cast<const char*>(keys.values) + row * keys.bytes, keys.bytes);
    });
  } else if (keys.type == KeyType::kStdStrings) {
    gather([&](size_t row) -> std::string_view {
      return static_cast<const std::string*>(keys.values)[row];
    });
  } else {
    gather([&](size_t row) { return static_cast<const std::string_view*>(keys.values)[row]; });
  }
  HashStrings(hasher_, {views.of, count, are_adjacent, readable}, out);
}

void HashStream::ReadChunk(size_t first, size_t count, uint64_t* out) const {
  if (HoldsStrings(keys_.type)) return ReadStrings(first, count, out);
  (HoldsValues(keys_.type) ? HashValues : HashParts)(keys_, hasher_, rows_.Sublist(first, count),
                                                     out);
}

void HashStream::ConvertAndRead(size_t first, size_t count, uint64_t* out) const {
  if (count == 0) return;
  if (!HoldsStrings(keys_.type) && !HoldsRichKeys(keys_.type)) {
    return WithNumberType(keys_.type,
                          [&](auto zero) { ReadNumbers<decltype(zero)>(first, count, out); });
  }
  if (size() < kFewStrings && HoldsStrings(keys_.type)) {
    for (size_t i = 0; i < count; ++i) {
      std::string_view string;
      ReadString(keys_, rows_[first + i], string);
      out[i] = HashString(hasher_, string);
    }
    return;
  }
  for (const size_t end = first + count; first < end;) {
    const size_t start = first / kChunk * kChunk;
    const size_t length = std::min(kChunk, size() - start);
    if (start == first && length <= end - first) {
      ReadChunk(start, length, out);
      out += length;
      first += length;
      continue;
    }
    if (start != chunk_start_) ReadChunk(start, length, chunk_);
    chunk_start_ = start;
    const size_t taken = std::min(end, start + length) - first;
    out = std::copy_n(chunk_ + (first - start), taken, out);
    first += taken;
  }
}

}  // namespace wormhash::internal
