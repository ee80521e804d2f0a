// The members of Handle that record the form of a filter's keys.

#include <algorithm>

#include "wormhash/base/status.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/memory.h"
#include "wormhash/text/adoption.h"

namespace wormhash::internal {

absl::Status Handle::SetKeyForm(KeyForm form) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(store_->CheckNotNull());
  Spec spec = *spec_;
  spec.key_form = form;
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  store_->set_key_form(FormOf(spec));
  Attach(store_);
  return absl::OkStatus();
}
WORMHASH_CATCH_NO_MEMORY

KeyForm Handle::KeyFormFor(const KeyArray& keys) const {
  const KeyForm form =
      spec_->key_form.For(KeyAccess::ColumnOf(keys), KeyAccess::HasherFrom(spec_->hasher));
  return form == spec_->key_form || store_->IsEmpty() ? form : spec_->key_form;
}

void Handle::AdoptFormOf(const KeyArray& keys, Sharing sharing) {
  if (!HasActiveRow(keys) || is_view_ || is_null()) return;
  if (sharing == Sharing::kConcurrent) {
    store_->NoteKeysOnThreads(keys);
  } else if (const KeyForm form = KeyFormFor(keys); form != spec_->key_form) {
    SetKeyForm(form).IgnoreError();
  }
  __atomic_store_n(&has_had_rich_keys_, true, __ATOMIC_RELEASE);
}

void Handle::RestoreFormIfEmpty(const KeyForm& earlier) {
  if (earlier == spec_->key_form || !store_->IsEmpty()) return;
  SetKeyForm(earlier).IgnoreError();
  has_had_rich_keys_ = false;
}

bool Handle::CouldAdoptFormOf(const Handle& other) const {
  return spec_->key_form != other.spec_->key_form &&
         CouldAdopt(spec_->key_form, other.spec_->key_form, KeyAccess::HasherFrom(spec_->hasher)) &&
         store_->IsEmpty();
}

}  // namespace wormhash::internal
