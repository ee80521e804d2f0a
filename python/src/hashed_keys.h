// HashedKeys holds all the keys of one call, as their hashes. A call that brings counts or times
// gives the library all its keys at once, so that an error in any row changes nothing.

#ifndef WORMHASH_PYTHON_SRC_HASHED_KEYS_H_
#define WORMHASH_PYTHON_SRC_HASHED_KEYS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "wormhash/any_filter.h"

namespace wormhash::python {

// No member needs the GIL.
class HashedKeys {
 public:
  explicit HashedKeys(size_t expected_rows) { hashes_.reserve(expected_rows); }

  // Appends the hashes of `keys`, which were converted to `form`.
  void Add(const KeyColumn& keys, const KeyForm& form, const AnyHasher& hasher);

  // Returns the form of the keys so far, or nullopt if all of them are null.
  const std::optional<KeyForm>& form() const { return form_; }
  KeyColumn column() const;

  // Calls `insert`, which must insert column() into `filter`, and throws if that fails. Hashes do
  // not show an empty filter which form to record, so this also gives it form().
  void InsertInto(AnyFilter& filter, absl::FunctionRef<absl::Status()> insert) const;

 private:
  std::vector<uint64_t> hashes_;
  std::vector<uint8_t> validity_;  // It is empty until a key is null.
  std::optional<KeyForm> form_;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_HASHED_KEYS_H_
