#include "wormhash/store/factory.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/system/memory.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash::internal {

absl::Status CheckType(const Spec& spec) WORMHASH_TRY {
  if (FindRow(spec.kind) == nullptr) {
    return absl::InvalidArgumentError(
        absl::StrCat("unknown filter kind ", static_cast<int>(spec.kind)));
  }
  const bool parquet = IsParquet(spec.hasher.id);
  if (parquet == HasTrait(spec.kind, Trait::kHasParquetForm) && (!parquet || spec.hasher.seed == 0))
    return spec.key_form.Under(KeyAccess::HasherFrom(spec.hasher)).status();
  return absl::InvalidArgumentError(
      absl::StrCat(AFilterOf(spec.kind), " cannot have the hasher ", HasherName(spec.hasher.id),
                   " with the seed ", spec.hasher.seed,
                   "; Parquet's kind and Parquet's hashers go only together"));
}
WORMHASH_CATCH_NO_MEMORY

KeyForm FormOf(const Spec& spec) {
  return *spec.key_form.Under(KeyAccess::HasherFrom(spec.hasher));
}

absl::StatusOr<Payload> AllocatePayload(uint64_t words) {
  WORMHASH_ASSIGN_OR_RETURN(const auto memory, AllocateWords(words));
  return Payload{memory.get(), words, memory};
}

MadeStore Factory::Create(const Spec& spec) const {
  WORMHASH_ASSIGN_OR_RETURN(Payload payload, AllocatePayload(sizing().WordCount(spec.shape)));
  return Open(spec, std::move(payload));
}

MadeStore Factory::Over(const Spec& spec, absl::Span<uint64_t> words) const {
  const uint64_t needed = sizing().WordCount(spec.shape);
  if (words.size() < needed) {
    return absl::InvalidArgumentError(
        absl::StrCat("this shape takes ", needed, " words, and there are only ", words.size()));
  }
  return Open(spec, {words.data(), needed});
}

absl::StatusOr<Spec> Factory::SpecFor(Spec spec, const Request& request) const {
  WORMHASH_ASSIGN_OR_RETURN(spec.shape, sizing().For(request));
  return spec;
}

std::unique_ptr<Collector> Factory::NewCollector() const { return NewSortingCollector(); }

MadeStore Factory::Build(Spec spec, Collector& hashes, const Request& request,
                         const BuildOptions& options) const {
  WORMHASH_ASSIGN_OR_RETURN(spec, SpecFor(spec, request));
  WORMHASH_ASSIGN_OR_RETURN(std::shared_ptr<Store> store, Create(spec));
  WORMHASH_RETURN_IF_ERROR(Fill(store, hashes, request.keys, options.threads));
  return store;
}

absl::Status Factory::Fill(const std::shared_ptr<Store>& store, Collector& hashes,
                           uint64_t /*keys*/, int /*threads*/) const {
  return static_cast<DistinctCollector&>(hashes).Drain([&](absl::Span<const uint64_t> piece) {
    return store->Insert(HashStream(piece), Sharing::kExclusive);
  });
}

}  // namespace wormhash::internal
