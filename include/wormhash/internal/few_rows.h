// The inline code for a column of only a few rows. It builds on the loops of few_keys.h.

#ifndef WORMHASH_INTERNAL_FEW_ROWS_H_
#define WORMHASH_INTERNAL_FEW_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "wormhash/internal/export.h"
#include "wormhash/internal/few_keys.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// Writes bit i of `yes` as the answer for row i, for each of `rows` rows. `rows` must be at most
// kMostFew, so that `yes` can be shifted to any bit of a byte. The higher bits of `yes` must be 0.
static_assert(kMostFew + 7 < 64);
WORMHASH_EXPORT void WriteFewAnswers(const AnswerArray& answers, uint64_t yes, size_t rows);

// True if inline code can hash a column of `Integer` with `Hasher`. A Parquet hasher converts an
// integer of another width, which only the compiled library does.
template <typename Hasher, typename Integer>
inline constexpr bool kHashesInline = HasherTakes(kHasherId<Hasher>, kTypeOfKey<Integer>) &&
                                      (!IsParquet(kHasherId<Hasher>) ||
                                       (kHasherId<Hasher> == HasherId::kParquetInt32) ==
                                           (sizeof(Integer) == 4));

template <typename Integer, typename Hasher>
WORMHASH_INLINE bool HashIntegerRows(const Hasher& hasher, const KeyArray& keys, uint64_t* hashes) {
  if constexpr (kHashesInline<Hasher, Integer>) {
    for (size_t row = 0; row < keys.rows; ++row)
      hashes[row] = HashAt<Integer>(hasher, keys.values, row);
  }
  return kHashesInline<Hasher, Integer>;
}

// Writes the hash of every row of `keys` to `hashes`, or any value for a null row. Returns false if
// the column is invalid, or is of one of the rarer types, which are left to the compiled library.
template <typename Hasher>
WORMHASH_INLINE bool HashEveryRow(const Hasher& hasher, const KeyArray& keys, uint64_t* hashes) {
  if (HoldsWords(keys.type)) return HashIntegerRows<uint64_t>(hasher, keys, hashes);
  if (keys.type == KeyType::kHashes) {
    for (size_t row = 0; row < keys.rows; ++row)
      hashes[row] = HashAt<uint64_t>(Unchanged(), keys.values, row);
    return true;
  }
  if (keys.type == KeyType::kInt32) return HashIntegerRows<int32_t>(hasher, keys, hashes);
  if (keys.type == KeyType::kUint32) return HashIntegerRows<uint32_t>(hasher, keys, hashes);
  if constexpr (HasherTakes(kHasherId<Hasher>, KeyType::kStringViews)) {
    if (!HoldsStrings(keys.type)) return false;
    for (size_t row = 0; row < keys.rows; ++row) {
      std::string_view string;
      if (!ReadString(keys, row, string)) return false;
      // The string of a null row may point anywhere, so its bytes are not read.
      hashes[row] = IsMarkedValid(keys, row) ? hasher(string) : 0;
    }
    return true;
  } else {
    return false;
  }
}

// TryFewRows() returns this if it did nothing, and the compiled library must take the column.
inline constexpr size_t kNotFewRows = SIZE_MAX;

// Does the work of TryFewRows() for any type of key, with or without nulls, and any form of
// answers.
template <Operation Op, typename Layout, typename Filter, typename Hasher>
WORMHASH_APART size_t LoopOverFewRows(const Filter& shared, const Hasher& hasher,
                                      const KeyArray& keys, const AnswerArray& answers) {
  uint64_t hashes[kMostFew];
  if (!HashEveryRow(hasher, keys, hashes)) return kNotFewRows;
  const size_t rows = keys.rows;
  if (keys.validity == nullptr && answers.form == AnswerArray::kBools)
    return ApplyToFew<Op, Layout, uint64_t, Op != Operation::kInsert>(
        shared, Unchanged(), hashes, rows, static_cast<bool*>(answers.values));
  const auto filter = CopyOf(shared);
  if (IsWorthPrefetching(filter, rows)) {
    for (size_t row = 0; row < rows; ++row) Layout::Prefetch(filter, hashes[row]);
  }
  uint64_t yes = 0;
  size_t found = 0;
  for (size_t row = 0; row < rows; ++row) {
    // A query of a null row is harmless, and costs less than a mispredicted branch.
    const bool is_valid = IsMarkedValid(keys, row);
    if (Op != Operation::kQuery && !is_valid) continue;
    const uint64_t answer =
        uint64_t{Apply<Op, Layout>(filter, Opaque(hashes[row]))} & uint64_t{is_valid};
    yes |= answer << row;
    found += answer;
  }
  if (Op != Operation::kInsert) WriteFewAnswers(answers, yes, rows);
  return found;
}

// Does `Op` for each non-null row of `keys`, if the column is short and valid. Returns the number
// of rows whose answer is yes. kInsert ignores `answers`.
template <Operation Op, typename Layout, typename Filter, typename Hasher>
WORMHASH_INLINE size_t TryFewRows(const Filter& filter, const Hasher& hasher, const KeyArray& keys,
                                  const AnswerArray& answers) {
  // The library must first list a column's non-null rows, so it overtakes this code later.
  const bool starts_slowly =
      Op == Operation::kQuery && keys.validity != nullptr && !HoldsStrings(keys.type);
  if (keys.rows > kMostFew ||
      !AreFew<Op, Layout>(starts_slowly ? keys.rows / 2 : keys.rows, HoldsStrings(keys.type)) ||
      keys.selected != KeyArray::kEveryRow ||
      (Op != Operation::kInsert && answers.room < keys.rows))
    return kNotFewRows;
  if (keys.validity == nullptr && answers.form == AnswerArray::kBools) {
    auto* const bools = static_cast<bool*>(answers.values);
    if (keys.type == KeyType::kHashes)
      return ApplyToFew<Op, Layout, uint64_t, Op != Operation::kInsert>(
          filter, Unchanged(), keys.values, keys.rows, bools);
    if constexpr (kHashesInline<Hasher, uint64_t>) {
      if (HoldsWords(keys.type))
        return ApplyToFew<Op, Layout, uint64_t, Op != Operation::kInsert>(
            filter, hasher, keys.values, keys.rows, bools);
    }
  }
  return LoopOverFewRows<Op, Layout>(filter, hasher, keys, answers);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_FEW_ROWS_H_
