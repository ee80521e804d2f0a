// The members of Handle that work on arrays of keys. This file deals with null rows, selections of
// rows, and the three output formats: bools, a bitmap, or a list of row numbers.

#include <algorithm>
#include <atomic>
#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/few_rows.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/internal/parquet_hasher.h"
#include "wormhash/parallel/on_threads.h"
#include "wormhash/simd/bits.h"
#include "wormhash/store/store.h"
#include "wormhash/system/mapping.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {
namespace {

absl::Status NoRoom(size_t keys, size_t room) WORMHASH_TRY {
  return absl::InvalidArgumentError(
      absl::StrCat("there are ", keys, " keys but room for only ", room, " answers"));
}
WORMHASH_CATCH_NO_MEMORY

bool HasEqualValue(const Store& store, bool is_nan, Sharing sharing) {
  bool found[2];
  store.Query(HashStream(HashesOfEqualValues(store.spec().hasher.id, is_nan)), found, sharing);
  return found[0] || found[1];
}

// Parquet hashes a float's raw bits, so +0.0 and -0.0 have different hashes, as do different NaNs.
// For each zero or NaN key, this function also tries the other encodings and updates `answers`.
void TryEqualValues(const Store& store, const HashStream& hashes, bool* answers, Sharing sharing) {
  const KeyArray& keys = hashes.keys();
  for (size_t i = 0; i < hashes.size(); ++i) {
    const size_t row = hashes.Row(i);
    const uint64_t word = keys.type == KeyType::kFloat
                              ? KeyWord(NumberAt<float>(keys.values, row))
                              : KeyWord(NumberAt<double>(keys.values, row));
    if (word == 0 || word == kNanWord)
      answers[i] = answers[i] || HasEqualValue(store, word != 0, sharing);
  }
}

WORMHASH_INLINE void QueryStream(const Store* store, const HashStream& hashes, bool* answers,
                                 Sharing sharing) {
  if (store->payload().mapping != nullptr) store->payload().mapping->CountProbes(hashes.size());
  store->Query(hashes, answers, sharing);
  if (IsParquet(store->spec().hasher.id) && HoldsFloats(hashes.keys().type))
    TryEqualValues(*store, hashes, answers, sharing);
}

// Sets the first `rows` answers to `value`. Does nothing if the output is a list of row numbers.
void FillAnswers(const AnswerArray& answers, size_t rows, bool value) {
  if (answers.form == AnswerArray::kBools)
    std::fill_n(static_cast<bool*>(answers.values), rows, value);
  if (answers.form != AnswerArray::kBitmap) return;
  uint64_t words[kRowsAtOnce / 64];
  for (size_t first = 0; first < rows; first += kRowsAtOnce) {
    const size_t count = std::min(kRowsAtOnce, rows - first);
    std::fill_n(words, kRowsAtOnce / 64, value ? ~uint64_t{0} : 0);
    if (count % 64 != 0) words[count / 64] >>= 64 - count % 64;
    WriteBitmap(words, count, static_cast<uint8_t*>(answers.values), answers.bit_offset + first);
  }
}

WORMHASH_INLINE size_t CountTrue(const bool* bools, size_t count) {
  // Each multiplication adds the bytes of a word, and leaves their sum in the top byte.
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t found = 0;
  for (; count >= 64; count -= 64) {
    uint64_t sums = 0;
    for (size_t i = 0; i < 8; ++i, bools += 8) sums += LoadWord(bools);
    found += sums * kOnes >> 56;
  }
  for (; count >= 8; count -= 8, bools += 8)
    found = Opaque(found + (LoadWord(bools) * kOnes >> 56));
  for (; count > 0; --count) found = Opaque(found + size_t{*bools++});
  return found;
}

// Sets the answers for the `count` row numbers in `rows` to true. `answers` holds bools or a
// bitmap.
void SetAnswers(const AnswerArray& answers, const uint32_t* rows, size_t count) {
  auto* const bytes = static_cast<uint8_t*>(answers.values);
  for (size_t i = 0; i < count; ++i) {
    const size_t bit =
        answers.form == AnswerArray::kBitmap ? answers.bit_offset + rows[i] : 8 * size_t{rows[i]};
    bytes[bit / 8] |= static_cast<uint8_t>(1U << bit % 8);
  }
}

// Copies one batch's results from `yes` to `answers`, and returns how many are true. `yes` has one
// bool for each of `rows`. `earlier` is the number of true results in the previous batches.
size_t Record(const AnswerArray& answers, const ActiveRows& rows, const bool* yes, size_t earlier) {
  uint64_t packed[kRowsAtOnce / 64 + 1] = {};
  const size_t found = PackBools(yes, rows.count, packed);
  if (answers.form == AnswerArray::kSelection) {
    return ListSetBits(packed, rows.count, static_cast<uint32_t>(rows.first), rows.offsets,
                       static_cast<uint32_t*>(answers.values) + earlier);
  }
  if (rows.length == 0) {
    // The caller selected rows by number, in any order. AnswerManyRows() has already set every
    // answer to false, so only the true ones are written here.
    uint32_t passed[kRowsAtOnce];
    ListSetBits(packed, rows.count, 0, rows.offsets, passed);
    SetAnswers(answers, passed, found);
    return found;
  }
  uint64_t with_nulls[kRowsAtOnce / 64];
  if (rows.valid != nullptr) DepositBits(packed, rows.valid, rows.length, with_nulls);
  const uint64_t* const words = rows.valid != nullptr ? with_nulls : packed;
  if (answers.form == AnswerArray::kBitmap) {
    WriteBitmap(words, rows.length, static_cast<uint8_t*>(answers.values),
                answers.bit_offset + rows.first);
  } else {
    UnpackBools(words, rows.length, static_cast<bool*>(answers.values) + rows.first);
  }
  return found;
}

// If the output bitmap overlaps the keys' validity bitmap, writing answers would corrupt the input.
// In that case, this function copies the validity bitmap to `copy` and points `keys` at the copy.
absl::Status ProtectValidity(KeyArray& keys, const AnswerArray& answers, Buffer<uint8_t>& copy) {
  if (keys.validity == nullptr || answers.form != AnswerArray::kBitmap) return absl::OkStatus();
  const uint8_t* const first = keys.validity + keys.validity_offset / 8;
  const uint8_t* const end = keys.validity + (keys.validity_offset + keys.rows + 7) / 8;
  const auto* const written = static_cast<const uint8_t*>(answers.values);
  if (!std::less<>()(first, written + (answers.bit_offset + keys.rows + 7) / 8) ||
      !std::less<>()(written + answers.bit_offset / 8, end))
    return absl::OkStatus();
  WORMHASH_RETURN_IF_ERROR(copy.Append(first, static_cast<size_t>(end - first)));
  keys.validity = copy.data();
  keys.validity_offset %= 8;
  return absl::OkStatus();
}

// Calls ProtectValidity() on `keys` and on each of its parts, and owns the copies.
class ValidityCopies {
 public:
  absl::Status Protect(KeyArray& keys, const AnswerArray& answers) {
    WORMHASH_RETURN_IF_ERROR(ProtectValidity(keys, answers, own_));
    const size_t count = PartsOf(keys).size();
    if (count == 0 || answers.form != AnswerArray::kBitmap || !MayHaveNulls(keys))
      return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(ResizeVector(parts_, count));
    WORMHASH_RETURN_IF_ERROR(ResizeVector(of_parts_, count));
    for (size_t i = 0; i < count; ++i) {
      parts_[i] = PartOf(keys, i);
      WORMHASH_RETURN_IF_ERROR(ProtectValidity(parts_[i], answers, of_parts_[i]));
    }
    keys.values = parts_.data();
    keys.detail = 0;
    return absl::OkStatus();
  }

 private:
  Buffer<uint8_t> own_;
  std::vector<KeyArray> parts_;
  std::vector<Buffer<uint8_t>> of_parts_;
};

// Does the work of TryToAnswer() for fewer than kFewRows selected rows, one row at a time. The rows
// are listed before any answer is written, so `answers` may overlap the validity or the selection.
template <typename Ask>
WORMHASH_INLINE absl::StatusOr<size_t> AnswerFewRows(const KeyArray& keys, const HasherSpec& hasher,
                                                     const AnswerArray& answers, Ask ask) {
  uint32_t offsets[kFewRows];
  const RowList rows = ListFewActiveRows(keys, offsets);
  bool yes[kFewRows];
  WORMHASH_RETURN_IF_ERROR(ask(HashStream(keys, hasher, rows), yes));
  size_t found = 0;
  if (keys.selected == KeyArray::kEveryRow) {
    uint64_t bits = 0;
    for (size_t i = 0; i < rows.count; ++i) {
      bits = Opaque(bits | uint64_t{yes[i]} << rows[i]);
      found += size_t{yes[i]};
    }
    WriteFewAnswers(answers, bits, keys.rows);
    return found;
  }
  const bool selects = answers.form == AnswerArray::kSelection;
  uint32_t* const passed = selects ? static_cast<uint32_t*>(answers.values) : offsets;
  for (size_t i = 0; i < rows.count; ++i) {
    passed[found] = offsets[i];
    found += size_t{yes[i]};
  }
  if (selects) return found;
  FillAnswers(answers, keys.rows, false);
  SetAnswers(answers, passed, found);
  return found;
}

// Does the work of TryToAnswer() for any number of rows.
template <typename Ask>
__attribute__((noinline)) absl::StatusOr<size_t> AnswerManyRows(KeyArray keys,
                                                                const HasherSpec& hasher,
                                                                const AnswerArray& answers,
                                                                Ask ask) {
  ValidityCopies copies;
  WORMHASH_RETURN_IF_ERROR(copies.Protect(keys, answers));
  if (keys.selected != KeyArray::kEveryRow) FillAnswers(answers, keys.rows, false);
  size_t total = 0;
  WORMHASH_RETURN_IF_ERROR(ForActiveRows(keys, [&](const ActiveRows& rows) {
    const HashStream hashes(keys, hasher, rows);
    if (answers.form == AnswerArray::kBools && rows.offsets == nullptr) {
      bool* const in_place = static_cast<bool*>(answers.values) + rows.first;
      WORMHASH_RETURN_IF_ERROR(ask(hashes, in_place));
      total += CountTrue(in_place, rows.count);
    } else {
      alignas(64) bool yes[kRowsAtOnce];
      WORMHASH_RETURN_IF_ERROR(ask(hashes, yes));
      total += Record(answers, rows, yes, total);
    }
    return absl::OkStatus();
  }));
  return total;
}

// Calls ask(hashes, results) on successive batches of the selected, non-null rows of `keys`, and
// writes the results to `answers`. Returns the number of true results.
template <typename Ask>
absl::StatusOr<size_t> TryToAnswer(const KeyArray& keys, const HasherSpec& hasher,
                                   const AnswerArray& answers, Ask ask) WORMHASH_TRY {
  const bool selects = answers.form == AnswerArray::kSelection;
  if (const size_t needed = selects ? SelectedRows(keys) : keys.rows; answers.room < needed)
    return NoRoom(needed, answers.room);
  if (selects && keys.rows > uint64_t{1} << 32)
    return absl::InvalidArgumentError("a selection cannot number more than 2^32 rows");
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, hasher.id));
  if (SelectedRows(keys) == 0) {
    // The store is not asked, so a filter that lacks the operation still accepts an empty column.
    FillAnswers(answers, keys.rows, false);
    return 0;
  }
  if (IsDense(keys) && answers.form == AnswerArray::kBools) {
    auto* const bools = static_cast<bool*>(answers.values);
    WORMHASH_RETURN_IF_ERROR(ask(HashStream(keys, hasher), bools));
    return CountTrue(bools, keys.rows);
  }
  if (SelectedRows(keys) < kFewRows) return AnswerFewRows(keys, hasher, answers, ask);
  return AnswerManyRows(CopyOf(keys), hasher, answers, ask);
}
WORMHASH_CATCH_NO_MEMORY

// Returns TryToAnswer(). If that is an error, first sets every answer to true.
template <typename Ask>
WORMHASH_INLINE absl::StatusOr<size_t> AnswerOrSayYes(const KeyArray& keys,
                                                      const HasherSpec& hasher,
                                                      const AnswerArray& answers, Ask ask) {
  absl::StatusOr<size_t> result = TryToAnswer(keys, hasher, answers, ask);
  if (!result.ok()) YesOnFailure(keys, answers, result).IgnoreError();
  return result;
}

}  // namespace

void WriteFewAnswers(const AnswerArray& answers, uint64_t yes, size_t rows) {
  if (answers.form == AnswerArray::kBools) {
    auto* const bools = static_cast<bool*>(answers.values);
    for (size_t row = 0; row < rows; ++row, yes = Opaque(yes >> 1)) bools[row] = yes % 2 != 0;
  } else if (answers.form == AnswerArray::kSelection) {
    auto* passed = static_cast<uint32_t*>(answers.values);
    for (uint32_t row = 0; row < rows; ++row, yes >>= 1) {
      *passed = row;
      passed += yes % 2;
    }
  } else if (rows != 0) {
    uint8_t* byte = static_cast<uint8_t*>(answers.values) + answers.bit_offset / 8;
    yes <<= answers.bit_offset % 8;
    uint64_t written = ((uint64_t{1} << rows) - 1) << answers.bit_offset % 8;
    for (; written != 0; written >>= 8, yes >>= 8, ++byte)
      *byte = static_cast<uint8_t>((*byte & ~written) | yes);
  }
}

absl::StatusOr<size_t> YesOnFailure(const KeyArray& keys, const AnswerArray& answers,
                                    absl::StatusOr<size_t> result) {
  if (!result.ok()) FillAnswers(answers, std::min(answers.room, keys.rows), true);
  return result;
}

absl::Status CheckRoomForAnswers(size_t keys, absl::Span<bool> answers) {
  if (answers.size() >= keys) return absl::OkStatus();
  std::fill(answers.begin(), answers.end(), true);
  return NoRoom(keys, answers.size());
}

void Handle::CountMappedProbes(size_t keys) const { mapping_->CountProbes(keys); }

bool Handle::ContainsKey(const KeyArray& key) const {
  if (HoldsFloats(key.type) && IsParquet(spec_->hasher.id)) {
    bool answer = true;
    Query(key, {&answer, 1}).IgnoreError();
    return answer;
  }
  const absl::StatusOr<uint64_t> hash = KeyAccess::HashOne(spec_->hasher, key);
  return !hash.ok() || Contains(*hash);
}

bool Handle::ContainsEqualValue(uint64_t hash, bool is_nan, Sharing sharing) const {
  bool found = false;
  store_->Query(HashStream({&hash, 1}), &found, sharing);
  return found || HasEqualValue(*store_, is_nan, sharing);
}

absl::Status Handle::Query(const KeyArray& keys, absl::Span<bool> answers, Sharing sharing) const {
  if (answers.size() < keys.rows) return CheckRoomForAnswers(keys.rows, answers);
  absl::Status status = CheckKeys(keys, spec_->hasher.id);
  if (!status.ok()) std::fill(answers.begin(), answers.end(), true);
  if (status.ok())
    QueryStream(store_.get(), HashStream(keys, spec_->hasher), answers.data(), sharing);
  return status;
}

absl::StatusOr<size_t> Handle::Answer(const KeyArray& keys, const AnswerArray& answers,
                                      Sharing sharing) const {
  const auto ask = [&](const HashStream& hashes, bool* yes) {
    QueryStream(store_.get(), hashes, yes, sharing);
    return absl::OkStatus();
  };
  return AnswerOrSayYes(keys, spec_->hasher, answers, ask);
}

absl::StatusOr<size_t> Handle::AnswerOnThreads(const KeyArray& keys, absl::Span<bool> answers,
                                               int threads, Sharing sharing) const {
  const size_t useful = ThreadsFor(keys, threads);
  // Stay on one thread if `keys` has a list of selected rows, because a row that is listed twice
  // could be written by two threads. Invalid arguments also go to Answer(), which reports them.
  if (useful == 1 || keys.selected != KeyArray::kEveryRow || answers.size() < keys.rows ||
      !CheckKeys(keys, spec_->hasher.id).ok())
    return Answer(keys, {AnswerArray::kBools, answers.data(), answers.size()}, sharing);
  std::atomic<size_t> total{0};
  ShareParts(keys, useful, [&](const KeyArray& part, size_t first) {
    total += Answer(part, {AnswerArray::kBools, answers.data() + first, part.rows}, sharing)
                 .value_or(part.rows);
  });
  return total.load();
}

absl::StatusOr<size_t> Handle::InsertIfNew(const KeyArray& keys, const AnswerArray& answers) {
  const auto ask = [&](const HashStream& hashes, bool* yes) {
    return NotingKeys(hashes.keys(), [&] { return store_->InsertIfNew(hashes, yes); });
  };
  return AnswerOrSayYes(keys, spec_->hasher, answers, ask);
}

absl::StatusOr<uint64_t> Handle::Count(const KeyArray& key) const {
  uint64_t count = 0;
  WORMHASH_RETURN_IF_ERROR(CountEach(key, {&count, 1}));
  return count;
}

absl::Status Handle::CountEach(const KeyArray& keys, absl::Span<uint64_t> counts) const {
  const auto attempt = [&] {
    WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kCounts));
    if (counts.size() < keys.rows) return NoRoom(keys.rows, counts.size());
    WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_->hasher.id));
    if (store_->payload().mapping != nullptr) store_->payload().mapping->CountProbes(keys.rows);
    if (IsDense(keys)) return store_->Count(HashStream(keys, spec_->hasher), counts.data());
    std::fill_n(counts.begin(), keys.rows, 0);
    return ForActiveRows(keys, [&](const ActiveRows& rows) {
      uint64_t of_active[kRowsAtOnce];
      WORMHASH_RETURN_IF_ERROR(store_->Count(HashStream(keys, spec_->hasher, rows), of_active));
      for (size_t i = 0; i < rows.count; ++i) counts[rows[i]] = of_active[i];
      return absl::OkStatus();
    });
  };
  absl::Status status = OrNoMemory(attempt);
  if (!status.ok()) std::fill(counts.begin(), counts.end(), kMaxCount);
  return status;
}

absl::StatusOr<size_t> Handle::EraseEach(const KeyArray& keys) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kErases));
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_->hasher.id));
  ++removals_;
  size_t total = 0;
  WORMHASH_RETURN_IF_ERROR(ForActiveKeys(keys, spec_->hasher, [&](const HashStream& hashes) {
    const absl::StatusOr<size_t> found = store_->EraseEach(hashes);
    total += found.value_or(0);
    return found.status();
  }));
  return total;
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::Insert(const KeyArray& keys, Sharing sharing) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_->hasher.id));
  const auto insert = [&] {
    return ForActiveKeys(keys, spec_->hasher,
                         [&](const HashStream& hashes) { return store_->Insert(hashes, sharing); });
  };
  if (sharing == Sharing::kExclusive) return NotingKeys(keys, insert);
  NoteKeys(keys, sharing);
  return insert();
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::InsertOnThreads(const KeyArray& keys, int threads) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_->hasher.id));
  return NotingKeys(keys, [&] { return internal::InsertOnThreads(store_, keys, threads); });
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
