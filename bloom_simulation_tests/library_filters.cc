#include "wormhash/bloom_simulation_tests/library_filters.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/wormhash.h"

namespace wormhash::simulation {
namespace {

template <typename Filter>
absl::Status QueryLibrary(const Filter& filter, Calls calls, absl::Span<const uint64_t> hashes,
                          bool* answers) {
  if (calls == Calls::kInBatches)
    return filter.MayContainHashBatch(hashes, {answers, hashes.size()});
  for (const uint64_t hash : hashes) *answers++ = filter.MayContainHash(hash);
  return absl::OkStatus();
}

// Wraps a filter that takes inserts. `Filter` is AnyFilter, or the class of one kind.
template <typename Filter>
class Shipped final : public SchemeFilter {
 public:
  Shipped(Filter filter, Calls calls) : filter_(std::move(filter)), calls_(calls) {}

  void Clear() override { static_cast<void>(filter_.Clear()); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    if constexpr (std::is_same_v<Filter, AnyFilter>) {
      if (calls_ == Calls::kInBatches) return filter_.InsertHashBatch(hashes);
    }
    for (const uint64_t hash : hashes) {
      if constexpr (std::is_void_v<decltype(filter_.InsertHash(hash))>) {
        filter_.InsertHash(hash);
      } else {
        WORMHASH_RETURN_IF_ERROR(filter_.InsertHash(hash));
      }
    }
    return absl::OkStatus();
  }

  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    return QueryLibrary(filter_, calls_, hashes, answers);
  }

 private:
  Filter filter_;
  Calls calls_;
};

// Returns `any` as the class `Filter`, whose calls for one key are inline, as a rival's are.
template <typename Filter>
MadeFilter Inlined(AnyFilter any) {
  WORMHASH_ASSIGN_OR_RETURN(Filter filter, std::move(any).As<Filter>());
  return std::make_unique<Shipped<Filter>>(std::move(filter), Calls::kKeyByKey);
}

// The base class of filters that collect all their hashes, and are then built in Finish().
class BuiltOnce : public SchemeFilter {
 public:
  void Clear() override { hashes_.clear(); }

  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    hashes_.insert(hashes_.end(), hashes.begin(), hashes.end());
    return absl::OkStatus();
  }

 protected:
  std::vector<uint64_t> hashes_;
};

class Bare final : public BuiltOnce {
 public:
  explicit Bare(Shape shape) : bytes_((shape.bits + 7) / 8 + 1) {}

  absl::Status Finish() override {
    BuildBareFilter(hashes_, hashes_.size(), bytes_.data(), bytes_.size());
    return absl::OkStatus();
  }

  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    for (const uint64_t hash : hashes)
      *answers++ = BareFilterMayContain(bytes_.data(), bytes_.size(), hash);
    return absl::OkStatus();
  }

 private:
  std::vector<uint8_t> bytes_;
};

// A ribbon filter is sized by its false-positive rate, so Finish() converts `shape_` to a rate.
class Ribbon final : public BuiltOnce {
 public:
  Ribbon(Shape shape, Calls calls) : shape_(shape), calls_(calls) {}

  absl::Status Finish() override {
    const uint64_t keys = std::max<size_t>(1, hashes_.size());
    WORMHASH_ASSIGN_OR_RETURN(double rate, ExpectedFpRate(FilterKind::kRibbon, shape_, keys));
    auto filter = RibbonFilter<>::FromHashes(hashes_, std::min(rate, 0.5));
    if (absl::IsInvalidArgument(filter.status())) {
      // The widest slots can be asked for only with a rate that allows for hash collisions too.
      WORMHASH_ASSIGN_OR_RETURN(rate, ExpectedFpRateWithHash(FilterKind::kRibbon, shape_, keys));
      filter = RibbonFilter<>::FromHashes(hashes_, 1.001 * rate);
    }
    WORMHASH_ASSIGN_OR_RETURN(filter_, std::move(filter));
    return absl::OkStatus();
  }
  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    return QueryLibrary(*filter_, calls_, hashes, answers);
  }

 private:
  Shape shape_;
  Calls calls_;
  std::optional<RibbonFilter<>> filter_;
};

}  // namespace

FilterType TypeForHashes(FilterKind kind) {
  return {kind, *AnyHasher::Named(kind == FilterKind::kSplitBlock ? "parquet-int64" : "xxh64")};
}

MadeFilter MakeLibraryFilter(FilterKind kind, Shape shape, Calls calls) {
  if (kind == FilterKind::kRibbon) return std::make_unique<Ribbon>(shape, calls);
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter any, AnyFilter::WithShape(shape, TypeForHashes(kind)));
  if (calls == Calls::kKeyByKey) {
    if (kind == FilterKind::kStandard) return Inlined<BloomFilter<>>(std::move(any));
    if (kind == FilterKind::kBlocked) return Inlined<BlockedBloomFilter<>>(std::move(any));
    if (kind == FilterKind::kSectorized) return Inlined<SectorizedBloomFilter<>>(std::move(any));
    if (kind == FilterKind::kSplitBlock) return Inlined<SplitBlockFilter<int64_t>>(std::move(any));
    if (kind == FilterKind::kCuckoo) return Inlined<CuckooFilter<>>(std::move(any));
  }
  return std::make_unique<Shipped<AnyFilter>>(std::move(any), calls);
}

MadeFilter MakeBareFilter(Shape shape, Calls /*calls*/) { return std::make_unique<Bare>(shape); }

}  // namespace wormhash::simulation
