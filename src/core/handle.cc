// A handle's life, and its operations on single hashes and on other handles.

#include "wormhash/internal/handle.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/status.h"
#include "src/core/factory.h"
#include "src/core/hollow.h"
#include "src/core/memory.h"
#include "src/io/mapping.h"

namespace wormhash::internal {
namespace {

// Every inline layout finds every key in this block of ones, and an insert leaves
// it as it is. So the inline paths need no test for a hollow handle.
constexpr uint64_t kOnes = ~uint64_t{0};
alignas(64) uint64_t block_of_ones[8] = {kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes};
constexpr Geometry kHollowGeometry{block_of_ones, 1, 1, 1};

// How two handles differ, other than in their words. Empty if they do not.
std::string Differences(const Spec& a, const Spec& b) {
  // Filters that match take no memory to compare.
  if (a.kind == b.kind && a.shape == b.shape && a.ceiling == b.ceiling &&
      a.hasher.id == b.hasher.id && a.hasher.seed == b.hasher.seed && a.key_form == b.key_form)
    return "";
  std::vector<std::string> differences;
  const auto compare = [&](const char* what, const auto& x, const auto& y) {
    if (x != y) differences.push_back(absl::StrCat(what, " (", x, " and ", y, ")"));
  };
  compare("kind", KindName(a.kind), KindName(b.kind));
  compare("size in bits", a.shape.bits, b.shape.bits);
  compare("probes", a.shape.probes, b.shape.probes);
  compare("fingerprint bits", a.shape.fingerprint_bits, b.shape.fingerprint_bits);
  compare("ceiling", a.ceiling, b.ceiling);
  compare("hasher", HasherName(a.hasher.id), HasherName(b.hasher.id));
  compare("seed", a.hasher.seed, b.hasher.seed);
  compare("form of keys", a.key_form.ToString(), b.key_form.ToString());
  return absl::StrJoin(differences, ", ");
}

std::string Describe(ClassId id) {
  return absl::StrCat(
      "a ", KindName(id.kind), " filter with ",
      id.hasher == HasherId::kCustom ? "a custom hasher" : "hasher " + HasherName(id.hasher));
}

absl::StatusOr<Spec> Rounded(Spec spec) {
  WORMHASH_RETURN_IF_ERROR(CheckHeap());
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  WORMHASH_ASSIGN_OR_RETURN(spec.shape, FactoryOf(spec.kind).sizing().Round(spec.shape));
  return spec;
}

}  // namespace

absl::StatusOr<Handle> HandleOf(MadeStore store) {
  if (!store.ok()) return store.status();
  return Handle(*std::move(store));
}

void Handle::Attach() {
  spec_ = is_hollow() ? &hollow_spec_ : &store_->spec();
  store_geometry_ = is_hollow() ? &kHollowGeometry : &store_->geometry();
  geometry_ = *store_geometry_;
  hollow_spec_ = *spec_;
  hollow_spec_.shape = {};
}

Handle::Handle(const Spec& spec) : hollow_spec_(spec) { Attach(); }

Handle::Handle(std::shared_ptr<Store> store) : store_(std::move(store)) { Attach(); }

Handle::Handle(const Handle& other)
    : Handle(other.is_view_ ? other.Share() : other.Clone().value_or(Handle(other.spec()))) {}

Handle::Handle(Handle&& other) noexcept
    : hollow_spec_(other.hollow_spec_), store_(std::move(other.store_)), is_view_(other.is_view_) {
  Attach();
  other.Attach();
}

Handle& Handle::operator=(Handle other) noexcept {
  hollow_spec_ = other.hollow_spec_;
  store_ = std::move(other.store_);
  is_view_ = other.is_view_;
  Attach();
  return *this;
}

Handle::~Handle() = default;

absl::StatusOr<Handle> Handle::Create(Spec spec) {
  WORMHASH_ASSIGN_OR_RETURN(spec, Rounded(spec));
  return HandleOf(FactoryOf(spec.kind).Create(spec));
}

absl::StatusOr<Handle> Handle::ForCapacity(Spec spec, uint64_t keys, double fp_rate,
                                           ParquetSizes sizes) {
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  WORMHASH_RETURN_IF_ERROR(CheckHeap());
  WORMHASH_ASSIGN_OR_RETURN(spec, SizedForRate(spec, keys, fp_rate, sizes));
  return Create(spec);
}

absl::StatusOr<Handle> Handle::Over(Spec spec, absl::Span<uint64_t> words) {
  WORMHASH_ASSIGN_OR_RETURN(spec, Rounded(spec));
  return HandleOf(FactoryOf(spec.kind).Over(spec, words));
}

absl::StatusOr<Handle> Handle::Clone(Sharing sharing) const {
  if (is_hollow()) return Handle(*spec_);
  WORMHASH_RETURN_IF_ERROR(CheckHeap());
  return HandleOf(store_->Clone(sharing));
}

Handle Handle::Share() const {
  Handle view = is_hollow() ? Handle(*spec_) : Handle(store_);
  view.is_view_ = true;
  return view;
}

Shape Handle::shape() const { return is_hollow() ? Shape() : store_->shape(); }

absl::Span<const uint64_t> Handle::words() const {
  if (is_hollow()) return {};
  const Payload& payload = store_->payload();
  if (reinterpret_cast<uintptr_t>(payload.words) % alignof(uint64_t) != 0) return {};
  return {payload.words, payload.size};
}

absl::Status Handle::CheckClass(ClassId expected) const {
  if (expected.kind == spec_->kind && expected.hasher == spec_->hasher.id) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("holds ",
                                                    Describe({spec_->kind, spec_->hasher.id}),
                                                    ", but was opened as ", Describe(expected)));
}

bool Handle::Contains(uint64_t hash) const { return is_hollow() || store_->Contains(hash); }

void Handle::Prefetch(uint64_t hash) const {
  if (!is_hollow()) store_->Prefetch(hash);
}

double Handle::EstimatedKeyCount() const {
  if (is_hollow()) return 0;
  const Mapping::Scan scan(store_->payload().mapping);
  return store_->KeyCount();
}

double Handle::CurrentFpRate() const {
  if (is_hollow()) return 1;
  const Mapping::Scan scan(store_->payload().mapping);
  return store_->CurrentRate();
}

bool Handle::Equals(const Handle& other) const {
  if (!Differences(spec(), other.spec()).empty()) return false;
  return is_hollow() || store_->Equals(*other.store_);
}

absl::Status Handle::InsertHash(uint64_t hash) {
  return is_hollow() ? HollowError() : store_->InsertHash(hash);
}

absl::StatusOr<bool> Handle::InsertHashIfNew(uint64_t hash) {
  return is_hollow() ? HollowError() : store_->InsertHashIfNew(hash);
}

absl::StatusOr<bool> Handle::Erase(uint64_t hash) {
  return is_hollow() ? HollowError() : store_->Erase(hash);
}

absl::Status Handle::Clear() { return is_hollow() ? HollowError() : store_->Clear(); }

// Damaged bits would lose keys, and the next save would seal them under a good checksum.
absl::Status Handle::CheckOperand(const Handle& other) const {
  const std::string differences = Differences(spec(), other.spec());
  if (!differences.empty())
    return absl::InvalidArgumentError("the filters differ in " + differences);
  return other.Verify();
}

absl::Status Handle::UnionWith(const Handle& other) {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(spec_->kind, Trait::kUnites));
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  return is_hollow() ? absl::OkStatus() : store_->Unite(*other.store_);
}

absl::Status Handle::IntersectWith(const Handle& other) {
  if (!HasTrait(spec_->kind, Trait::kUnites)) return CheckTrait(spec_->kind, Trait::kIntersects);
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  return is_hollow() ? absl::OkStatus() : store_->Intersect(*other.store_);
}

absl::Status Handle::SetKeyForm(KeyForm form) {
  if (is_hollow()) return HollowError();
  Spec spec = *spec_;
  spec.key_form = form;
  WORMHASH_RETURN_IF_ERROR(CheckType(spec));
  store_->set_key_form(FormOf(spec));
  Attach();
  return absl::OkStatus();
}

absl::Status Handle::ShrinkToFit(double fp_rate, ParquetSizes sizes) {
  if (is_hollow()) return HollowError();
  WORMHASH_RETURN_IF_ERROR(CheckRate(fp_rate, 0));
  WORMHASH_RETURN_IF_ERROR(CheckHeap());
  if (store_->payload().words != nullptr && store_->payload().owner == nullptr)
    return absl::FailedPreconditionError(
        "a filter in the caller's memory cannot shrink; shrink a copy");
  WORMHASH_ASSIGN_OR_RETURN(const std::shared_ptr<Store> shrunk, store_->Shrunk(fp_rate, sizes));
  if (shrunk != nullptr) store_->TakeWordsOf(*shrunk);
  Attach();
  return absl::OkStatus();
}

absl::StatusOr<bool> Handle::Includes(const Handle& other) const {
  WORMHASH_RETURN_IF_ERROR(CheckOperand(other));
  return is_hollow() ? true : store_->Includes(*other.store_);
}

}  // namespace wormhash::internal
