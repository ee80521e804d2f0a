#include "wormhash/python/src/key_maker.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace wormhash::python {
namespace {

template <typename Float>
bool AreWholeWithGaps(const RawFloats& floats, size_t rows, bool may_be_all_gaps) {
  const auto at = [values = static_cast<const char*>(floats.values)](size_t row) {
    Float number;
    std::memcpy(&number, values + row * sizeof(number), sizeof(number));
    return number;
  };
  const auto are_whole_or_nan = [&](size_t count) {
    for (size_t row = 0; row < count; ++row) {
      if (std::isinf(at(row)) || std::fabs(at(row) - std::trunc(at(row))) > 0) return false;
    }
    return true;
  };
  // Checks the first 16 rows first, which quickly rules out most columns of fractional numbers.
  if (!are_whole_or_nan(std::min<size_t>(rows, 16))) return false;
  size_t nans = 0;
  for (size_t row = 0; row < rows; ++row) nans += std::isnan(at(row)) ? 1U : 0U;
  return (floats.had_nans || nans != 0) && (may_be_all_gaps || nans != rows) &&
         are_whole_or_nan(rows);
}

bool HasGappedFloats(const Piece& piece, bool may_be_all_gaps) {
  if (piece.floats.values == nullptr) return false;
  return piece.floats.width == sizeof(float)
             ? AreWholeWithGaps<float>(piece.floats, piece.values.rows(), may_be_all_gaps)
             : AreWholeWithGaps<double>(piece.floats, piece.values.rows(), may_be_all_gaps);
}

// Returns true if `piece` holds whole floats and NaNs, which is how pandas stores integers when
// some are missing. A part of only NaNs counts too, because it may stand for any type. `piece` must
// have a row that is not null. Not inlined, so that Note() stays small and fast for a single key.
[[gnu::noinline]] bool IsGapped(const Piece& piece) {
  if (piece.sort != kParts) return HasGappedFloats(piece, /*may_be_all_gaps=*/false);
  return std::any_of(piece.parts.begin(), piece.parts.end(), [](const Piece& part) {
    return part.sort == kNoSort || HasGappedFloats(part, /*may_be_all_gaps=*/true);
  });
}

}  // namespace

KeyColumn KeyMaker::KeysOf(const Piece& piece, const KeyForm& form) {
  if (!parser_ || parser_->form() != form) parser_.emplace(form, hasher_);
  // Each part of a key says by itself whether it is text.
  const absl::StatusOr<KeyColumn> keys = (piece.sort & (kText | kParts)) != 0
                                             ? parser_->ParseColumn(piece.values)
                                             : parser_->ParseBinaryColumn(piece.values);
  (piece.sort & (kText | kBytes | kUuids)) != 0 ? CheckKey(keys.status()) : Check(keys.status());
  other_keys_ = parser_->as_integers();
  if (!other_keys_ || !type_was_given_) return *keys;
  return *std::exchange(other_keys_, *keys);
}

void KeyMaker::AnswerNulls(const KeyColumn& keys, bool* are_new) {
  for (size_t row = 0; row < keys.rows(); ++row) {
    if (!keys.IsNull(row)) continue;
    are_new[row] = nulls_are_new_.value_or(false);
    dropped_nulls_ = !nulls_are_new_.has_value();
  }
}

void KeyMaker::NoteDoubts(const Piece& piece, KeyForm::Type type) {
  advisor_.Tell(piece.doubt);
  if (type == KeyForm::kHex || type == KeyForm::kUuid) advisor_.Tell(piece.doubt_if_binary);
}

void KeyMaker::NoteDroppedNulls() {
  if (!dropped_nulls_) return;
  advisor_.Tell(
      "a null key does not count as new, so keeping the new rows drops every row that has no "
      "key; give update_if_new() nulls=True to keep such rows or nulls=False to drop them, or "
      "test for a null before add_if_new()");
}

void KeyMaker::Note(const Piece& piece) {
  NoteDroppedNulls();
  const bool keeps_floats = other_keys_ && !type_was_given_;
  if (!keeps_floats) advisor_.Tell(parser_->doubt());
  const KeyForm& form = parser_->form();
  NoteDoubts(piece, form.type);
  for (size_t i = 0; i < piece.parts.size(); ++i) NoteDoubts(piece.parts[i], form.Part(i).type);

  size_t row = 0;
  while (row < piece.values.rows() && piece.values.IsNull(row)) ++row;
  if (row == piece.values.rows()) return;
  // The recorded type serves to detect mismatches such as 1 and "1". Any form but a single kString
  // converts all keys to one type, so none can mismatch. Those keys are arbitrarily recorded as
  // kIntegers.
  const bool keeps_sorts = keeps_floats || (form.type == KeyForm::kString && form.parts() == 1);
  const unsigned sort = keeps_sorts ? piece.sort : kIntegers;
  const bool has_floats =
      sort == kFloats || (purpose_ == kHash && piece.sort == kParts && !type_was_given_);
  const bool is_gapped = purpose_ != kAsk && has_floats && IsGapped(piece);
  const bool is_first_insert =
      purpose_ != kAsk && purpose_ != kHash && advisor_.facts().taken_sorts == kNoSort;
  if (is_first_insert && piece.sort == kParts && !type_was_given_ && IsGapped(piece)) {
    advisor_.Tell(
        "a part of these keys has NaNs and no fractions, as a pandas column with gaps does, so the "
        "filter records floats for it; name the types, as in type=\"int64,date\"");
  }
  if (purpose_ == kHash && is_gapped) {
    return advisor_.Tell(
        "these keys are whole floats with gaps, which pandas makes of integers, and 1.0 has "
        "another hash than 1; pass type=\"int64\" if they are integers, or type=\"double\" if "
        "they are not");
  }
  if ((purpose_ == kAsk || purpose_ == kInsertIfNew) && !other_keys_)
    advisor_.Asked(sort, purpose_ == kInsertIfNew);
  if (purpose_ == kAsk) return;
  if (keeps_floats && sort != kNoSort && (advisor_.facts().taken_sorts & kIntegers) != 0) {
    advisor_.Tell(
        "a filter with a mixer that was not made here with type=\"int64\" stores 1.0 as "
        "another key than 1; convert the floats if they stand for integers");
  }
  advisor_.Took(sort == kDecimals ? kIntegers : is_gapped ? sort | kGapped : sort);
}

}  // namespace wormhash::python
