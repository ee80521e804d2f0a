#include "wormhash/text/adoption.h"

#include <algorithm>
#include <optional>

#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace internal {
namespace {

// Returns the type that text must be parsed as to give the keys of `column`, if that can be known.
std::optional<KeyForm::Type> TypeOfColumn(const KeyArray& column) {
  if (column.type == KeyType::kHashes || column.type == KeyType::kParts) return std::nullopt;
  if (HoldsStrings(column.type))
    return ContentOf(column) == Content::kUuids ? KeyForm::kUuid : KeyForm::kString;
  if (HoldsDates(column.type)) return KeyForm::kDate;
  if (column.type == KeyType::kTimestamps) return KeyForm::kTimestamp;
  if (HoldsValues(column.type)) return KeyForm::kDecimal;
  if (column.type == KeyType::kFloat) return KeyForm::kFloat;
  return column.type == KeyType::kDouble ? KeyForm::kDouble : KeyForm::kInt64;
}

bool MayAdopt(const KeyForm& form, const AnyHasher& hasher) {
  const HasherId id = KeyAccess::HasherSpecOf(hasher).id;
  return form.parts() == 1 && id != HasherId::kCustom && !IsParquet(id);
}

// Returns whether the type of `form` was asked for, and is not just the default for `hasher`.
bool NamesAType(const KeyForm& form, const AnyHasher& hasher) {
  return form.type != KeyForm::kString && form.type != KeyForm().Under(hasher)->type;
}

// Returns `types` with the flags of `form`, normalised for `hasher`. Returns `form` on an error.
KeyForm WithFlagsOf(const KeyForm& form, absl::StatusOr<KeyForm> types, const AnyHasher& hasher) {
  if (!types.ok()) return form;
  types->trim = form.trim;
  types->ignore_case = form.ignore_case;
  return types->Under(hasher).value_or(form);
}

}  // namespace

bool HasActiveRow(const KeyArray& keys) {
  for (size_t i = 0; i < SelectedRows(keys); ++i) {
    const size_t row = keys.selected == KeyArray::kEveryRow ? i : keys.selection[i];
    if (row < keys.rows && IsValid(keys, row)) return true;
  }
  return false;
}

bool CouldAdopt(const KeyForm& from, const KeyForm& to, const AnyHasher& hasher) {
  if (!MayAdopt(from, hasher) || (to.parts() == 1 && to.type < KeyForm::kDate)) return false;
  return to ==
         WithFlagsOf(from, NamesAType(from, hasher) ? from.WithParts(to.parts()) : to, hasher);
}

}  // namespace internal

KeyForm KeyForm::For(const KeyColumn& keys, const AnyHasher& hasher) const WORMHASH_TRY {
  const internal::KeyArray& array = internal::KeyAccess::ArrayOf(keys);
  if (!HoldsRichKeys(array.type) || !internal::MayAdopt(*this, hasher) || !HasActiveRow(array))
    return *this;
  const absl::Span<const internal::KeyArray> columns =
      array.type == internal::KeyType::kParts ? PartsOf(array) : absl::MakeConstSpan(&array, 1);
  if (columns.empty()) return *this;
  if (internal::NamesAType(*this, hasher))
    return internal::WithFlagsOf(*this, WithParts(columns.size()), hasher);
  // An insert into a Bloom filter cannot fail, so the types are listed without allocating memory.
  Type types[kMostTypes];
  for (size_t i = 0; i < columns.size(); ++i) {
    const std::optional<Type> found = internal::TypeOfColumn(columns[i]);
    if (!found || (i >= kMostTypes && *found != types[kMostTypes - 1])) return *this;
    if (i < kMostTypes) types[i] = *found;
  }
  const KeyForm listed = *OfParts({types, std::min(columns.size(), kMostTypes)});
  return internal::WithFlagsOf(*this, listed.WithParts(columns.size()), hasher);
}
WORMHASH_CATCH_AND_RETURN(*this)

}  // namespace wormhash
