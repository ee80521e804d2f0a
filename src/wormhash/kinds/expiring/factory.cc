#include <memory>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/internal/export.h"
#include "wormhash/kinds/expiring/times.h"

namespace wormhash::internal {
namespace {

using expiring::MutableTimes;
using expiring::StoredTimes;

class Expiring final : public codes::CodeFactory {
 public:
  constexpr Expiring()
      : CodeFactory({FilterKind::kExpiring, expiring::kTagBits, expiring::kTrailerWords}) {}

  MadeStore Open(const Spec& spec, Payload payload) const override {
    return StoredTimes::Open(spec, std::move(payload));
  }

  MadeStore Load(const Spec& spec, Payload payload) const override {
    WORMHASH_ASSIGN_OR_RETURN(const auto stored, StoredTimes::Open(spec, std::move(payload)));
    auto store =
        std::make_shared<MutableTimes>(stored->spec(), stored->spec().ceiling, stored->now());
    WORMHASH_RETURN_IF_ERROR(store->Load(*stored));
    return store;
  }

  MadeStore CreateEmpty(const Spec& spec) const override {
    WORMHASH_RETURN_IF_ERROR(spec.window.Check());
    return std::make_shared<MutableTimes>(spec, spec.ceiling, 0);
  }

  // Fills `store` from a FilterBuilder, which gives every key the time 0. That time makes sense
  // only if the window is measured in ticks of the caller's own clock, so other units are refused.
  absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t keys,
                    int threads) const override {
    if (store->spec().window.unit != Window::kTicks) {
      return absl::FailedPreconditionError(
          "a builder does not know when each key came; make an empty expiring filter, and insert "
          "them");
    }
    WORMHASH_RETURN_IF_ERROR(static_cast<MutableTimes&>(*store).MakeRoom(keys));
    return CodeFactory::Fill(store, hashes, keys, threads);
  }
};

}  // namespace

WORMHASH_EXPORT const Factory& ExpiringFactory() {
  static constexpr Expiring kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
