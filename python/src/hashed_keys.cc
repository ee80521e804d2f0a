#include "wormhash/python/src/hashed_keys.h"

#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

void HashedKeys::Add(const KeyColumn& keys, const KeyForm& form, const AnyHasher& hasher) {
  const size_t earlier = hashes_.size();
  hashes_.resize(earlier + keys.rows());
  Check(hasher.HashColumn(keys, absl::MakeSpan(hashes_).subspan(earlier)));
  const size_t bitmap_bytes = (hashes_.size() + 7) / 8;
  size_t nulls = 0;
  for (size_t row = earlier; row < hashes_.size(); ++row) {
    // A null row keeps the hash 0, so only those rows need the slower test.
    if (hashes_[row] != 0 || !keys.IsNull(row - earlier)) continue;
    if (nulls++ == 0) validity_.resize(bitmap_bytes, 0xff);
    validity_[row / 8] &= static_cast<uint8_t>(~(1U << row % 8));
  }
  if (!validity_.empty()) validity_.resize(bitmap_bytes, 0xff);
  if (nulls != keys.rows()) form_ = form;
}

KeyColumn HashedKeys::column() const {
  return KeyColumn::OfHashes(hashes_).WithValidity(validity_.empty() ? nullptr : validity_.data());
}

void HashedKeys::InsertInto(AnyFilter& filter, absl::FunctionRef<absl::Status()> insert) const {
  const bool is_new_form = form_ && *form_ != filter.key_form();
  if (is_new_form && filter.EstimatedKeyCount() != 0) {
    Check(absl::FailedPreconditionError(
        "the filter was given keys of another type while these keys were being read"));
  }
  const absl::Status inserted = insert();
  // An insert that runs out of memory keeps some of its keys.
  if (is_new_form && (inserted.ok() || filter.EstimatedKeyCount() != 0))
    Check(filter.SetKeyForm(*form_));
  Check(inserted);
}

}  // namespace wormhash::python
