// Handle's constructors, and its operations on single hashes and on whole filters.

#include "wormhash/internal/handle.h"

#include <mutex>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/export.h"
#include "wormhash/parallel/on_threads.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/mapping.h"
#include "wormhash/system/memory.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash::internal {
namespace {

// Describes how two specs differ. If they are equal, returns "" without allocating.
std::string Differences(const Spec& a, const Spec& b) {
  std::vector<std::string> differences;
  const auto compare = [&](const char* what, const auto& x, const auto& y, auto name) {
    if (x != y) differences.push_back(absl::StrCat(what, " (", name(x), " and ", name(y), ")"));
  };
  const auto number = [](auto value) { return value; };
  compare("kind", a.kind, b.kind, KindName);
  compare("size in bits", a.shape.bits, b.shape.bits, number);
  compare("probes", a.shape.probes, b.shape.probes, number);
  compare("fingerprint bits", a.shape.fingerprint_bits, b.shape.fingerprint_bits, number);
  compare("ceiling", a.ceiling, b.ceiling, number);
  compare("window", a.window, b.window, [](Window window) { return window.ToString(); });
  compare("hasher", a.hasher.id, b.hasher.id, HasherName);
  compare("seed", a.hasher.seed, b.hasher.seed, number);
  compare("form of keys", a.key_form, b.key_form, [](KeyForm form) { return form.ToString(); });
  return absl::StrJoin(differences, ", ");
}

std::string Describe(FilterKind kind, HasherId hasher) {
  return absl::StrCat(
      AFilterOf(kind), " with ",
      hasher == HasherId::kCustom ? "a custom hasher" : "hasher " + HasherName(hasher));
}

absl::StatusOr<Spec> Rounded(Spec spec) {
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  WORMHASH_ASSIGN_OR_RETURN(spec.shape, spec.factory->sizing().Round(spec.shape));
  return spec;
}

}  // namespace

WORMHASH_EXPORT absl::Status HashFunctionsDiffer() WORMHASH_TRY {
  return absl::InvalidArgumentError(
      "the filters differ in the state of their hash functions, or nothing shows that they do "
      "not; give both a copy of one hasher, or give the function an operator==");
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> HandleOf(MadeStore store) {
  if (!store.ok()) return store.status();
  return Handle(*std::move(store));
}

void Handle::Attach(std::shared_ptr<Store> store) {
  store_ = store != nullptr ? std::move(store) : NullStore();
  spec_ = store_ == NullStore() ? &null_spec_ : &store_->spec();
  store_geometry_ = &store_->geometry();
  geometry_ = *store_geometry_;
  mapping_ = store_->payload().mapping;
  null_spec_ = *spec_;
  null_spec_.shape = {};
}

Handle::Handle(const Spec& spec) : null_spec_(spec) { Attach(nullptr); }

Handle::Handle(std::shared_ptr<Store> store) { Attach(std::move(store)); }

Handle::Handle(const Handle& other)
    : Handle(other.is_view_ ? other.Share() : other.Clone().value_or(Handle(other.spec()))) {}

Handle::Handle(Handle&& other) noexcept : null_spec_(other.null_spec_), is_view_(other.is_view_) {
  Attach(std::move(other.store_));
  other.Attach(nullptr);
}

Handle& Handle::operator=(Handle other) noexcept {
  ++removals_;
  has_had_rich_keys_ = false;
  null_spec_ = other.null_spec_;
  is_view_ = other.is_view_;
  Attach(std::move(other.store_));
  return *this;
}

Handle::~Handle() = default;

absl::StatusOr<Handle> Handle::Create(Spec spec) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(spec, Rounded(spec));
  return HandleOf(spec.factory->Create(spec));
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::For(Spec spec, const Request& request) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  WORMHASH_ASSIGN_OR_RETURN(spec, spec.factory->SpecFor(spec, request));
  return Create(spec);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::Over(Spec spec, absl::Span<uint64_t> words) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(spec, Rounded(spec));
  return HandleOf(spec.factory->Over(spec, words));
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Handle> Handle::Clone(Sharing sharing) const WORMHASH_TRY {
  std::unique_lock lock(store_->form_lock(), std::defer_lock);
  if (sharing == Sharing::kConcurrent) lock.lock();
  WORMHASH_ASSIGN_OR_RETURN(std::shared_ptr<Store> store, store_->Clone(sharing));
  Handle copy(spec());
  copy.Attach(std::move(store));
  return copy;
}
WORMHASH_CATCH_NO_MEMORY

Handle Handle::Share() const {
  Handle view(spec());
  view.Attach(store_);
  view.is_view_ = true;
  return view;
}

Shape Handle::shape() const { return store_->shape(); }

absl::Span<const uint64_t> Handle::words() const {
  const Payload& payload = store_->payload();
  if (reinterpret_cast<uintptr_t>(payload.words) % alignof(uint64_t) != 0) return {};
  return {payload.words, payload.size};
}

absl::Status Handle::CheckIs(const Expected& expected) const WORMHASH_TRY {
  if (expected.kind == FilterKind{} ||
      (expected.kind == spec_->kind && expected.hasher == spec_->hasher.id))
    return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("holds ", Describe(spec_->kind, spec_->hasher.id), ", but was opened as ",
                   Describe(expected.kind, expected.hasher)));
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::Verify() const WORMHASH_TRY {
  if (!store_->payload().checksum) return absl::OkStatus();
  const Mapping::Scan scan(store_->payload().mapping);
  return CheckPayload(store_->payload(), *store_->payload().checksum);
}
WORMHASH_CATCH_NO_MEMORY

bool Handle::Contains(uint64_t hash) const { return store_->Contains(hash); }

void Handle::Prefetch(uint64_t hash) const { store_->Prefetch(hash); }

double Handle::EstimatedKeyCount() const {
  const Mapping::Scan scan(store_->payload().mapping);
  return store_->KeyCount();
}

double Handle::CurrentFpRate() const {
  const Mapping::Scan scan(store_->payload().mapping);
  return store_->CurrentRate();
}

// Differences() allocates only if the specs differ, so running out of memory means "not equal".
bool Handle::Equals(const Handle& other) const WORMHASH_TRY {
  return Differences(spec(), other.spec()).empty() && store_->Equals(*other.store_);
}
WORMHASH_CATCH_AND_RETURN(false)

absl::Status Handle::InsertHash(uint64_t hash) WORMHASH_TRY { return store_->InsertHash(hash); }
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<bool> Handle::InsertHashIfNew(uint64_t hash) WORMHASH_TRY {
  return store_->InsertHashIfNew(hash);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<bool> Handle::Erase(uint64_t hash) WORMHASH_TRY {
  ++removals_;
  return store_->Erase(hash);
}
WORMHASH_CATCH_NO_MEMORY

uint64_t Handle::now() const { return store_->now(); }

absl::Status Handle::AdvanceTo(uint64_t time) WORMHASH_TRY {
  return store_->AdvanceTo(time, is_view_ ? Caller::kView : Caller::kOwner);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::FollowClock(SystemTime system) WORMHASH_TRY {
  return store_->FollowClock(system, is_view_ ? Caller::kView : Caller::kOwner);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::ResetClock(uint64_t time) WORMHASH_TRY { return store_->ResetClock(time); }
WORMHASH_CATCH_NO_MEMORY

std::optional<ClockWarning> Handle::TakeClockWarning() { return store_->TakeClockWarning(); }

absl::Status Handle::Clear() WORMHASH_TRY {
  FlushWriters(*store_);
  ++removals_;
  has_had_rich_keys_ = false;
  store_->NoteCleared();
  return store_->Clear();
}
WORMHASH_CATCH_NO_MEMORY

// Checks that `other` can be combined with this filter. Also verifies `other`'s checksum, because
// corrupt bits could cause false negatives in the result, and a later Save() would hide the damage.
absl::Status Handle::CheckOperand(const Handle& other) const {
  Spec own = spec();
  if (CouldAdoptFormOf(other) || other.CouldAdoptFormOf(*this))
    own.key_form = other.spec().key_form;
  const std::string differences = Differences(own, other.spec());
  if (!differences.empty())
    return absl::InvalidArgumentError("the filters differ in " + differences);
  return other.Verify();
}

absl::Status Handle::UnionWith(const Handle& other, const UnionTimes& times) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kUnites));
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  const KeyForm earlier = spec_->key_form;
  if (CouldAdoptFormOf(other)) WORMHASH_RETURN_IF_ERROR(SetKeyForm(other.spec().key_form));
  absl::Status united = store_->Unite(*other.store_, times);
  if (!united.ok()) RestoreFormIfEmpty(earlier);
  return united;
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::IntersectWith(const Handle& other) WORMHASH_TRY {
  // A kind of filter that has no union has no intersection either. Say so first, because
  // CheckOperand() might report a less useful error, such as a difference in size.
  if (!HasTrait(spec_->kind, Trait::kUnites)) return CheckTrait(spec_->kind, Trait::kIntersects);
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  FlushWriters(*store_);
  ++removals_;
  store_->NoteCleared();
  return store_->Intersect(*other.store_);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<bool> Handle::Includes(const Handle& other) const WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  return store_->Includes(*other.store_);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Handle::ShrinkToFit(const Request& request) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckRate(request.fp_rate, 0));
  if (store_->payload().words != nullptr && store_->payload().owner == nullptr)
    return absl::FailedPreconditionError(
        "a filter in the caller's memory cannot shrink; shrink a copy");
  FlushWriters(*store_);
  WORMHASH_ASSIGN_OR_RETURN(const std::shared_ptr<Store> shrunk, store_->Shrunk(request));
  if (shrunk == nullptr) return absl::OkStatus();
  store_->TakeWordsOf(*shrunk);
  RefitWriters(*store_);
  Attach(store_);
  return absl::OkStatus();
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
