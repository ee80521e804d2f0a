#include <memory>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/internal/export.h"
#include "wormhash/kinds/counting/counts.h"

namespace wormhash::internal {
namespace {

using counting::MutableCounts;
using counting::StoredCounts;

// Collects the hashes for a builder of counting filters, and counts their duplicates. The code
// (fingerprint) length depends on the false-positive rate, which is not known until Build(). So the
// collector uses the longest possible codes, and Build() truncates them.
class CountingCollector final : public Collector {
 public:
  const MutableCounts& counts() const { return counts_; }

  absl::Status Add(absl::Span<const uint64_t> hashes) override {
    return counts_.Insert(HashStream(hashes), Sharing::kExclusive);
  }
  absl::StatusOr<uint64_t> Count() override { return counts_.codes().size; }

 private:
  MutableCounts counts_{{FilterKind::kCounting, nullptr, {0, 1, 64 - counting::kTagBits}},
                        kDefaultCeiling};
};

class Counting final : public codes::CodeFactory {
 public:
  constexpr Counting()
      : CodeFactory({FilterKind::kCounting, counting::kTagBits, counting::kTrailerWords}) {}

  MadeStore Open(const Spec& spec, Payload payload) const override {
    return StoredCounts::Open(spec, std::move(payload));
  }

  MadeStore Load(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const auto stored, StoredCounts::Open(spec, std::move(payload)));
    auto store = std::make_shared<MutableCounts>(spec, stored->spec().ceiling);
    WORMHASH_RETURN_IF_ERROR(store->Load(*stored));
    return store;
  }

  MadeStore CreateEmpty(const Spec& spec) const override {
    return std::make_shared<MutableCounts>(spec, spec.ceiling);
  }

  std::unique_ptr<Collector> NewCollector() const override {
    return std::make_unique<CountingCollector>();
  }

  absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t /*keys*/,
                    int /*threads*/) const override {
    return store->Unite(static_cast<CountingCollector&>(hashes).counts(), {});
  }
};

}  // namespace

WORMHASH_EXPORT const Factory& CountingFactory() {
  static constexpr Counting kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
