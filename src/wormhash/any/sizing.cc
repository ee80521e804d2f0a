// The sizing functions that take a FilterKind at run time. A program that calls any of them links
// the code of every kind.

#include "wormhash/sizing.h"

#include <algorithm>

#include "wormhash/base/status.h"
#include "wormhash/blocked_bloom_filter.h"
#include "wormhash/bloom_filter.h"
#include "wormhash/counting_filter.h"
#include "wormhash/cuckoo_filter.h"
#include "wormhash/expiring_filter.h"
#include "wormhash/growing_filter.h"
#include "wormhash/ribbon_filter.h"
#include "wormhash/sectorized_bloom_filter.h"
#include "wormhash/split_block_filter.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/memory.h"

namespace wormhash {

const internal::Factory* internal::FindFactory(FilterKind kind) {
  switch (kind) {
    case FilterKind::kBlocked:
      return &BlockedFactory();
    case FilterKind::kStandard:
      return &StandardFactory();
    case FilterKind::kSplitBlock:
      return &SplitBlockFactory();
    case FilterKind::kCuckoo:
      return &CuckooFactory();
    case FilterKind::kSectorized:
      return &SectorizedFactory();
    case FilterKind::kRibbon:
      return &RibbonFactory();
    case FilterKind::kGrowing:
      return &GrowingFactory();
    case FilterKind::kCounting:
      return &CountingFactory();
    case FilterKind::kExpiring:
      return &ExpiringFactory();
  }
  return nullptr;
}

namespace {

absl::StatusOr<const internal::Sizing*> SizingOf(FilterKind kind) {
  if (const internal::Factory* factory = internal::FindFactory(kind)) return &factory->sizing();
  return internal::CheckType({kind});
}

}  // namespace

absl::StatusOr<Shape> ShapeForCapacity(FilterKind kind, uint64_t keys, double fp_rate,
                                       ParquetSizes sizes) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  return sizing->For({keys, fp_rate, std::nullopt, sizes});
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<Shape> ShapeForMemory(FilterKind kind, uint64_t keys, uint64_t bytes,
                                     ParquetSizes sizes) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  return sizing->For({keys, 0, bytes, sizes});
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<uint64_t> WordCount(FilterKind kind, Shape shape) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, sizing->Round(shape));
  return sizing->WordCount(shape);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<double> ExpectedFpRate(FilterKind kind, Shape shape, uint64_t keys) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, sizing->Round(shape));
  return sizing->ExpectedRate(shape, keys);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<double> ExpectedFpRateWithHash(FilterKind kind, Shape shape,
                                              uint64_t keys) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, sizing->Round(shape));
  return std::min(1.0, sizing->TotalRate(shape, keys));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
