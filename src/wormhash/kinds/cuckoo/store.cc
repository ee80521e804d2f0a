#include <algorithm>

#include "wormhash/base/status.h"
#include "wormhash/collectors/first_seen_collector.h"
#include "wormhash/kernels/batch.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"
#include "wormhash/rates/rates.h"

namespace wormhash::internal {
namespace {

class CuckooStore final : public Store {
 public:
  CuckooStore(const Spec& spec, Payload payload) : Store(spec, std::move(payload)) {
    const int width = spec.shape.fingerprint_bits;
    geometry_ = CuckooLayout::GeometryOf(
        payload_.words, spec.shape.bits / (kSlots * static_cast<uint64_t>(width)), width);
    geometry_.is_large = payload_.size >= kLargeFromWords;
  }

  bool Contains(uint64_t hash) const override { return CuckooLayout::Contains(geometry_, hash); }
  void Prefetch(uint64_t hash) const override { CuckooLayout::Prefetch(geometry_, hash); }
  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    RunBatch<Operation::kQuery, CuckooLayout, QueryCuckoo>(geometry_, hashes, answers);
  }

  double KeyCount() const override {
    uint64_t entries = 0;
    for (uint64_t slot = 0; slot < kSlots * geometry_.range; ++slot)
      entries += CuckooLayout::Slot(geometry_, slot) != 0 ? 1U : 0U;
    return static_cast<double>(entries);
  }

  double CurrentRate() const override {
    return rates::CuckooRate(geometry_.range, geometry_.fingerprint_bits,
                             static_cast<uint64_t>(KeyCount()));
  }

  absl::Status InsertHash(uint64_t hash) override { return CuckooInsert(geometry_, hash); }
  absl::Status Insert(const HashStream& hashes, Sharing /*sharing*/) override {
    return CuckooInsertBatch(geometry_, hashes);
  }
  absl::StatusOr<bool> Erase(uint64_t hash) override { return CuckooErase(geometry_, hash); }
  absl::StatusOr<size_t> EraseEach(const HashStream& hashes) override {
    return CuckooEraseBatch(geometry_, hashes);
  }

  absl::Status Clear() override {
    std::fill_n(payload_.words, payload_.size, 0);
    return absl::OkStatus();
  }

  // The union is built in a copy of the table, so this filter is unchanged if room runs out.
  absl::Status Unite(const Store& other, const UnionTimes& /*times*/) override {
    WORMHASH_ASSIGN_OR_RETURN(const std::shared_ptr<Store> united, Clone(Sharing::kExclusive));
    WORMHASH_RETURN_IF_ERROR(CuckooInsertAll(united->geometry(), other.geometry()));
    std::copy_n(united->payload().words, payload_.size, payload_.words);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Includes(const Store& other) const override {
    return CuckooIncludes(geometry_, other.geometry());
  }
};

// A cuckoo table's contents depend on the order of the inserts, so this factory gives the filter
// builder a collector that keeps the hashes in the order in which they were added.
class OrderedFactory final : public ArrayFactory<CuckooStore, CuckooSizing> {
 public:
  std::unique_ptr<Collector> NewCollector() const override {
    return std::make_unique<FirstSeenCollector>();
  }
};

}  // namespace

const Factory& CuckooFactory() {
  static constexpr OrderedFactory kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
