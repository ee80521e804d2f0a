#include "python/src/key_maker.h"

#include "absl/strings/str_cat.h"

namespace wormhash::python {

KeyColumn KeyMaker::KeysOf(const Piece& piece) {
  const absl::StatusOr<KeyColumn> keys = piece.sort == kText
                                             ? parser_.ParseColumn(piece.values)
                                             : parser_.ParseBinaryColumn(piece.values);
  if (absl::IsInvalidArgument(keys.status()) && (piece.sort & (kText | kBytes | kUuids)) != 0)
    Check(absl::InvalidArgumentError(absl::StrCat("a key is ", keys.status().message())));
  Check(keys.status());
  other_keys_ = parser_.as_integers();
  if (!other_keys_ || !type_was_given_) return *keys;
  return *std::exchange(other_keys_, *keys);
}

void KeyMaker::Note(const Piece& piece) {
  const bool keeps_floats = other_keys_ && !type_was_given_;
  if (!keeps_floats) advisor_.Tell(parser_.doubt());
  advisor_.Tell(piece.doubt);
  if (form_ == KeyForm::kHex || form_ == KeyForm::kUuid) advisor_.Tell(piece.doubt_if_binary);

  size_t row = 0;
  while (row < piece.values.rows() && piece.values.IsNull(row)) ++row;
  if (row == piece.values.rows()) return;
  // Every other form turns all values into keys of one sort, for which any name will do.
  const unsigned sort = form_ == KeyForm::kString || keeps_floats ? piece.sort : kIntegers;
  if (purpose_ != kInsert && !other_keys_) advisor_.Asked(sort, purpose_ == kInsertIfNew);
  if (purpose_ == kAsk) return;
  if (keeps_floats && sort != kNoSort && (advisor_.facts().taken_sorts & kIntegers) != 0) {
    advisor_.Tell(
        "a filter with a mixer that was not made here with type=\"int64\" stores 1.0 as "
        "another key than 1; convert the floats if they stand for integers");
  }
  advisor_.Took(sort);
}

}  // namespace wormhash::python
