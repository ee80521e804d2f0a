// A KeyMaker converts the values passed to one Python call into a filter's keys, a Piece at a time.
// It reports their types to the filter's Advisor, which decides whether to warn.

#ifndef WORMHASH_PYTHON_SRC_KEY_MAKER_H_
#define WORMHASH_PYTHON_SRC_KEY_MAKER_H_

#include <optional>

#include "wormhash/filter_type.h"
#include "wormhash/python/src/advisor.h"
#include "wormhash/python/src/piece.h"

namespace wormhash::python {

class KeyMaker {
 public:
  enum Purpose { kInsert, kInsertIfNew, kAsk, kHash };

  KeyMaker(const FilterType& type, Advisor& advisor, Purpose purpose)
      : parser_(type.key_form, type.hasher),
        form_(type.key_form.type),
        advisor_(advisor),
        purpose_(purpose),
        type_was_given_(advisor.facts().type_was_given) {}

  // Converts `piece` to keys, which are valid until the next call. Throws if a value is not a valid
  // key for the filter. Does not need the GIL.
  KeyColumn KeysOf(const Piece& piece);

  // If the filter may hold the keys from KeysOf() in a second form, such as 1 for 1.0, returns the
  // keys in that form. A query must try both. See KeyParser::as_integers().
  const std::optional<KeyColumn>& other_keys() const { return other_keys_; }

  // Sets whether AnswerNulls() reports a null row as new. With nullopt, a null row is not new and
  // causes a warning.
  void SetNullsAreNew(std::optional<bool> nulls_are_new) { nulls_are_new_ = nulls_are_new; }

  // Sets are_new[row] for each null row of `keys`. Call this before Note(). Does not need the GIL.
  void AnswerNulls(const KeyColumn& keys, bool* are_new);

  // Reports the type of `piece`, and any warnings about it, to the advisor. Call this with the GIL
  // held, after KeysOf(piece).
  void Note(const Piece& piece);

 private:
  KeyParser parser_;
  const KeyForm::Type form_;
  Advisor& advisor_;
  const Purpose purpose_;
  const bool type_was_given_;
  std::optional<KeyColumn> other_keys_;
  std::optional<bool> nulls_are_new_;
  bool dropped_nulls_ = false;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_KEY_MAKER_H_
