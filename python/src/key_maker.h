// Turns the pieces of one call into a filter's keys, and tells its advisor what they were.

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

  // Needs no GIL. The keys last until the next call. Throws if a value is no key of the filter.
  KeyColumn KeysOf(const Piece& piece);

  // After KeysOf(), the other keys that the same rows may have been inserted as.
  const std::optional<KeyColumn>& other_keys() const { return other_keys_; }

  // Says whether the row of a null counts as new. If that is not said, it does not, with a warning.
  void SetNullsAreNew(std::optional<bool> nulls_are_new) { nulls_are_new_ = nulls_are_new; }

  // Gives the null rows of `keys` their answer. Needs no GIL, and comes before Note().
  void AnswerNulls(const KeyColumn& keys, bool* are_new);

  // Needs the GIL, and comes after KeysOf() for the same piece.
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
