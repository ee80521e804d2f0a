#include "wormhash/internal/builder.h"

#include "wormhash/base/status.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/memory.h"
#include "wormhash/text/adoption.h"

namespace wormhash::internal {

Builder::Builder(const Spec& spec)
    : spec_(spec),
      failure_(CheckType(spec)),
      needs_keys_(HasTrait(spec.kind, Trait::kStoresRepeats)) {
  if (!failure_.ok()) return;
  failure_ = OrNoMemory([&] {
    hashes_ = spec.factory->NewCollector();
    return absl::OkStatus();
  });
}
Builder::Builder(Builder&& other) noexcept = default;
Builder& Builder::operator=(Builder&& other) noexcept = default;
Builder::~Builder() = default;

absl::Status Builder::CheckUsable() const WORMHASH_TRY {
  if (hashes_ != nullptr || absl::IsResourceExhausted(failure_)) return failure_;
  WORMHASH_RETURN_IF_ERROR(CheckType(spec_));
  return absl::FailedPreconditionError("the builder has been built, or moved from");
}
WORMHASH_CATCH_NO_MEMORY

KeyForm Builder::KeyFormFor(const KeyArray& keys) const {
  const AnyHasher hasher = KeyAccess::HasherFrom(spec_.hasher);
  const KeyForm own = spec_.key_form.Under(hasher).value_or(spec_.key_form);
  return is_empty_ ? own.For(KeyAccess::ColumnOf(keys), hasher) : own;
}

void Builder::AddHash(uint64_t hash) {
  is_empty_ = false;
  if (__builtin_expect(hashes_ == nullptr || !failure_.ok(), 0)) return;
  const absl::Status added = OrNoMemory([&] { return hashes_->Add({&hash, 1}); });
  if (__builtin_expect(!added.ok(), 0)) Require(added);
}

absl::Status Builder::Add(const KeyArray& keys) {
  WORMHASH_RETURN_IF_ERROR(CheckUsable());
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_.hasher.id));
  if (is_empty_ && HasActiveRow(keys)) {
    spec_.key_form = KeyFormFor(keys);
    is_empty_ = false;
  }
  Require(ForActiveKeys(keys, spec_.hasher, [&](const HashStream& active) {
    return OrNoMemory([&] { return hashes_->AddKeys(active); });
  }));
  return failure_;
}

absl::StatusOr<Handle> Builder::Build(Request request, const BuildOptions& options) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckUsable());
  const std::unique_ptr<Collector> hashes = std::move(hashes_);
  WORMHASH_ASSIGN_OR_RETURN(request.keys, hashes->Count());
  request.sizes = options.parquet_sizes;
  return HandleOf(spec_.factory->Build(spec_, *hashes, request, options));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
