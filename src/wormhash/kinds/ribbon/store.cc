#include <algorithm>
#include <cmath>
#include <vector>

#include "wormhash/internal/export.h"
#include "wormhash/kernels/batch.h"
#include "wormhash/kinds/ribbon/ribbon.h"
#include "wormhash/rates/word_limits.h"

namespace wormhash::internal {
namespace ribbon {

void ForEachShare(absl::Span<const Layer> layers,
                  absl::FunctionRef<void(uint64_t block, uint64_t share)> visit) {
  uint64_t reaching = uint64_t{1} << 62;
  for (const Layer& layer : layers) {
    const uint64_t of_start = reaching / layer.starts;
    reaching = 0;
    for (uint64_t first = 0; first < layer.starts; first += kBlockSlots) {
      const uint64_t end = std::min(first + kBlockSlots, layer.starts);
      const uint64_t first_kept =
          std::clamp(first - first % kBucketStarts + layer.ThresholdAt(first), first, end);
      reaching += (first_kept - first) * of_start;
      visit(layer.first_block + SlotOf(first) / kBlockSlots, (end - first_kept) * of_start);
    }
  }
}

}  // namespace ribbon

namespace {

class RibbonStore final : public Store {
 public:
  RibbonStore(const Spec& spec, Payload payload) : Store(spec, std::move(payload)) {}

  // Parses the footer at the end of the filter's data. Returns false unless the sizes in the footer
  // add up to exactly the size of the data, so that no query can read out of bounds.
  bool ReadFooter() {
    const uint64_t* const end = payload_.words + payload_.size;
    const uint64_t count = LoadWord(end - 1) % 256;
    if (count > ribbon::kMostLayers || count + 2 > payload_.size) return false;
    keys_ = LoadWord(end - 2);
    uint64_t blocks = 0;
    uint64_t threshold_words = 0;
    for (uint64_t i = 0; i < count; ++i) {
      const uint64_t starts = LoadWord(end - 2 - count + i);
      if (starts % ribbon::kBlockSlots != 1 || starts / ribbon::kBlockSlots > payload_.size)
        return false;
      layers_.push_back({starts, blocks, nullptr});
      blocks += layers_.back().blocks();
      if (blocks > payload_.size) return false;
      if (i + 1 < count) threshold_words += layers_.back().threshold_words();
    }
    ribbon_ = {payload_.words, static_cast<uint64_t>(spec_.shape.fingerprint_bits),
               blocks,         LoadWord(end - 1) >> 8,
               layers_.data(), {}};
    const uint64_t solution_words = blocks * ribbon_.width + ribbon_.wide_blocks;
    if (ribbon_.wide_blocks >= std::max<uint64_t>(blocks, 1) ||
        (ribbon_.wide_blocks > 0 && ribbon_.width == ribbon::kMostWidth) ||
        solution_words + threshold_words + count + 2 != payload_.size)
      return false;
    const uint64_t* thresholds = payload_.words + solution_words;
    for (uint64_t i = 0; i + 1 < count; thresholds += layers_[i++].threshold_words())
      layers_[i].thresholds = reinterpret_cast<const uint8_t*>(thresholds);
    if (count == 0) return true;
    ribbon_.first_layer = layers_[0];
    query_one_ = ribbon::ChooseSingleQuery(ribbon_);
    return true;
  }

  bool Contains(uint64_t hash) const override { return query_one_(ribbon_, hash); }

  void Prefetch(uint64_t hash) const override {
    if (!layers_.empty()) ribbon::PrefetchProbe(ribbon_.Locate(hash));
  }

  void Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const override {
    if (layers_.empty()) return static_cast<void>(std::fill_n(answers, hashes.size(), false));
    const size_t whole = WholeSteps(hashes.size());
    if (whole != 0) ribbon::Query(ribbon_, hashes, whole, answers);
    uint64_t room[kGroupStep];
    const HashArray last = hashes.View(whole, hashes.size() - whole, room);
    for (size_t i = whole; i < hashes.size(); ++i) answers[i] = Contains(last[i - whole]);
  }

  double KeyCount() const override { return static_cast<double>(keys_); }

  double CurrentRate() const override {
    if (layers_.empty()) return 0;
    uint64_t wide = 0;
    ribbon::ForEachShare(layers_, [&](uint64_t block, uint64_t share) {
      wide += block + 1 < ribbon_.wide_blocks ? share : 0;
    });
    const double rate =
        std::ldexp(1 - std::ldexp(static_cast<double>(wide), -63), -spec_.shape.fingerprint_bits);
    return rate + (1 - rate) * rates::CollisionRate(64, keys_);
  }

 private:
  std::vector<ribbon::Layer> layers_;
  ribbon::Ribbon ribbon_{};
  uint64_t keys_ = 0;
  ribbon::SingleQuery query_one_ = [](const ribbon::Ribbon& /*empty*/, uint64_t /*hash*/) {
    return false;
  };
};

class BuiltOnce final : public Factory {
 public:
  const Sizing& sizing() const override { return RibbonSizing(); }

  MadeStore Open(const Spec& spec, Payload payload) const override {
    auto store = std::make_shared<RibbonStore>(spec, std::move(payload));
    if (store->ReadFooter()) return store;
    return absl::DataLossError("the ribbon filter is damaged: its layers do not fill its bytes");
  }

  MadeStore Create(const Spec& /*spec*/) const override {
    return absl::FailedPreconditionError(
        "a ribbon filter is built from all its keys at once, and takes no capacity or shape");
  }
  MadeStore Over(const Spec& spec, absl::Span<uint64_t> /*words*/) const override {
    return Create(spec);
  }

  MadeStore Build(Spec spec, Collector& hashes, const Request& request,
                  const BuildOptions& options) const override {
    return ribbon::Build(spec, static_cast<DistinctCollector&>(hashes), request, options);
  }
};

}  // namespace

WORMHASH_EXPORT const Factory& RibbonFactory() {
  static constexpr BuiltOnce kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
