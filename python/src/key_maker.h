// A KeyMaker converts the values passed to one Python call into a filter's keys, a Piece at a time.
// It reports their types to the filter's Advisor, which decides whether to warn.

#ifndef WORMHASH_PYTHON_SRC_KEY_MAKER_H_
#define WORMHASH_PYTHON_SRC_KEY_MAKER_H_

#include <optional>

#include "wormhash/key_form.h"
#include "wormhash/python/src/advisor.h"
#include "wormhash/python/src/piece.h"

namespace wormhash::python {

class KeyMaker {
 public:
  enum Purpose { kInsert, kInsertIfNew, kAsk, kHash };

  KeyMaker(const AnyHasher& hasher, Advisor& advisor, Purpose purpose)
      : hasher_(hasher),
        advisor_(advisor),
        purpose_(purpose),
        type_was_given_(advisor.facts().type_was_given) {}

  // Converts `piece` to keys of `form`, which are valid until the next call. Throws if a value is
  // not a valid key. Does not need the GIL. `form` is what the filter's KeyFormFor() returns for
  // the piece, so it can change from one piece to the next while the filter is empty.
  KeyColumn KeysOf(const Piece& piece, const KeyForm& form);

  // If the filter may hold the keys from KeysOf() in a second form, such as 1 for 1.0, returns the
  // keys in that form. A query must try both. See KeyParser::as_integers().
  const std::optional<KeyColumn>& other_keys() const { return other_keys_; }

  // Sets whether AnswerNulls() reports a null row as new. With nullopt, a null row is not new and
  // causes a warning.
  void SetNullsAreNew(std::optional<bool> nulls_are_new) { nulls_are_new_ = nulls_are_new; }

  // Sets are_new[row] for each null row of `keys`. Does not need the GIL.
  void AnswerNulls(const KeyColumn& keys, bool* are_new);
  // Queues a warning if AnswerNulls() had no answer to give a null. Note() calls this too.
  void NoteDroppedNulls();

  // Reports the type of `piece`, and any warnings about it, to the advisor. Call this with the GIL
  // held, after KeysOf() for that piece.
  void Note(const Piece& piece);

 private:
  void NoteDoubts(const Piece& piece, KeyForm::Type type);

  const AnyHasher hasher_;
  std::optional<KeyParser> parser_;
  Advisor& advisor_;
  const Purpose purpose_;
  const bool type_was_given_;
  std::optional<KeyColumn> other_keys_;
  std::optional<bool> nulls_are_new_;
  bool dropped_nulls_ = false;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_KEY_MAKER_H_
