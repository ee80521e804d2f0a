// An empty filter "adopts" the form of its first keys, if they are rich keys. KeyForm::For() gives
// that form. This file has the rules that the library needs besides.

#ifndef WORMHASH_TEXT_ADOPTION_H_
#define WORMHASH_TEXT_ADOPTION_H_

#include "wormhash/any_hasher.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/key_form.h"

namespace wormhash::internal {

// Returns whether `keys` has a row that is selected and is not null.
bool HasActiveRow(const KeyArray& keys);

// Returns whether `from.For()` gives `to` for some keys. Both forms must be normalised for
// `hasher`.
bool CouldAdopt(const KeyForm& from, const KeyForm& to, const AnyHasher& hasher);

}  // namespace wormhash::internal

#endif  // WORMHASH_TEXT_ADOPTION_H_
