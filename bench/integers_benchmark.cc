// Benchmarks our filters and the double- and independent-hashing baselines on integer keys.

#include <map>
#include <string>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/bench/baselines.h"
#include "wormhash/bench/integer_settings.h"
#include "wormhash/simd/level.h"
#include "wormhash/version.h"

namespace wormhash::bench {
namespace {

using Hasher = IntegerHasher;
using Blocked = BlockedBloomFilter<Hasher>;
using Keys = Workload<uint64_t>;

// Reads one prefetched cache line for each key and does nothing else. Its time is a lower bound for
// any filter that touches one cache line a key.
template <typename Filter>
size_t ReadOneLineAKey(const Filter& filter, const Keys& keys) {
  constexpr size_t kAhead = 64;
  const uint64_t* words = filter.words().data();
  const uint64_t* key = keys.half_present.data();
  const auto line = [&, blocks = filter.bit_count() / 512](size_t i) {
    return words + 8 * simulation::FastRange(key[i], blocks);
  };
  const size_t count = keys.half_present.size() - kAhead;
  uint64_t sum = 0;
  for (size_t i = 0; i < count; ++i) {
    __builtin_prefetch(line(i + kAhead));
    sum += *line(i);
  }
  benchmark::DoNotOptimize(sum);
  return count;
}

// Calls work(half, offset of that half) for both halves of `keys`, on two threads at once.
template <typename Work>
size_t OnEachHalf(absl::Span<const uint64_t> keys, Work work) {
  const size_t half = keys.size() / 2;
  OnTwoThreads([&](size_t thread) { work(keys.subspan(thread * half, half), thread * half); });
  return keys.size();
}

void EnterBlocked(const Setting& s) {
  const auto blocked = Enter(s.Name("blocked"), s.keys, [=](uint64_t /*keys*/) {
    return Blocked::WithShape(s.shape.bits, s.shape.probes).value();
  });
  blocked.Everything().ChainedQueries().ColumnQueries().ColumnInserts().Add(
      "limit", ReadOneLineAKey<Blocked>);
  const auto query = [](const Blocked& filter, absl::Span<const uint64_t> keys, bool* answers) {
    filter.MayContainBatch(keys, {answers, keys.size()}).IgnoreError();
  };
  // Queries in batches of 1024, as a query engine does. `filter` may be an AnyFilterView.
  const auto in_pieces = [](const auto& filter, Keys& keys) {
    constexpr size_t kPiece = 1024;
    for (size_t first = 0; first < keys.half_present.size(); first += kPiece) {
      const auto piece = absl::MakeConstSpan(keys.half_present).subspan(first, kPiece);
      filter.MayContainBatch(piece, {keys.answers.get() + first, kPiece}).IgnoreError();
    }
    return keys.half_present.size();
  };
  blocked.Add("query_1024", in_pieces);
  blocked.Add("query_1024_any", [=](const Blocked& filter, Keys& keys) {
    return in_pieces(AnyFilterView(filter), keys);
  });
  blocked.Add("query_batch_2_threads", [=](const Blocked& filter, Keys& keys) {
    return OnEachHalf(keys.half_present, [&](auto part, size_t first) {
      query(filter, part, keys.answers.get() + first);
    });
  });
  using internal::SimdLevel;
  const std::map<std::string, std::string> names = {
      {"avx512", "AVX3"}, {"avx2", "AVX2"}, {"neon", "NEON"}, {"portable", "portable"}};
  std::string name;
  for (const SimdLevel level : {SimdLevel::kAvx512, SimdLevel::kAvx2, SimdLevel::kBaseline}) {
    if (level > internal::LevelOfProcessor()) continue;
    internal::simd_level = level;
    // Two levels run the same kernels if the compiler's flags guarantee the higher one.
    if (name == names.at(KernelsInUse())) continue;
    name = names.at(KernelsInUse());
    const auto add_forced = [&](const std::string& operation, auto work) {
      blocked.Add(absl::StrCat(operation, "@", name), [=](Blocked& filter, Keys& keys) {
        internal::simd_level = level;
        work(filter, keys);
        UseAllowedLevel();
        return keys.present.size();
      });
    };
    add_forced("query_batch", [=](const Blocked& filter, Keys& keys) {
      query(filter, keys.half_present, keys.answers.get());
    });
    add_forced("insert_batch",
               [](Blocked& filter, Keys& keys) { filter.InsertBatch(keys.present); });
  }
}

// Builds a filter as a caller does who cannot tell in advance how many of the keys are distinct.
template <typename Filter>
void BuildUnsized(absl::Span<const uint64_t> keys) {
  FilterBuilder<Filter> builder;
  builder.AddBatch(keys);
  std::move(builder).Build(0.0075).IgnoreError();
}

// Registers benchmarks that fill an empty filter. Timing repeated keys would mislead, because the
// concurrent filter skips a key that it already holds, while the cuckoo filter stores another copy.
void EnterBuilds(const Setting& s) {
  const auto build = [=](const char* filter, const char* operation, const auto& fill) {
    const Lazy<std::vector<uint64_t>> all([=] {
      auto keys = std::make_shared<std::vector<uint64_t>>();
      s.keys->for_all_keys([&](absl::Span<const uint64_t> piece) {
        keys->insert(keys->end(), piece.begin(), piece.end());
      });
      return keys;
    });
    Register(s.Name(filter) + operation, [=] {
      fill(absl::MakeConstSpan(*all));
      return all->size();
    });
  };
  const auto empty = [=] { return Blocked::WithShape(s.shape.bits, s.shape.probes).value(); };
  build("blocked", "/build", [=](auto keys) { empty().InsertBatch(keys); });
  build("blocked", "/build_unsized", BuildUnsized<Blocked>);
  build("cuckoo", "/build_unsized", BuildUnsized<CuckooFilter<Hasher>>);
  build("cuckoo", "/build", [](auto keys) {
    CuckooFilter<Hasher>::ForCapacity(keys.size(), 0.0075)->InsertBatch(keys).IgnoreError();
  });
  build("ribbon", "/build",
        [](auto keys) { RibbonFilter<Hasher>::FromKeys(keys, 0.01).IgnoreError(); });
  build("concurrent", "/build", [=](auto keys) { ConcurrentFilter(empty()).InsertBatch(keys); });
  build("concurrent", "/build_2_threads", [=](auto keys) {
    ConcurrentFilter shared(empty());
    OnEachHalf(keys, [&](auto part, size_t /*first*/) { shared.InsertBatch(part); });
  });
  build("blocked", "/build_2_threads", [=](auto keys) {
    Blocked halves[2] = {empty(), empty()};
    OnEachHalf(keys,
               [&](auto part, size_t first) { halves[first == 0 ? 0 : 1].InsertBatch(part); });
    halves[0].UnionWith(halves[1]).IgnoreError();
  });
}

template <typename Layout>
auto EnterBaseline(const Setting& s, const char* name, Rival rival, uint64_t bits) {
  return Enter(s.Name(name), s.keys, [=](uint64_t /*keys*/) {
    return Baseline<Layout, Hasher>::Create(rival, bits, s.shape.probes).value();
  });
}

void EnterAll(const Setting& s) {
  using internal::ScatteredLayout;
  const uint64_t bits = s.shape.bits;
  EnterBlocked(s);
  using Sectorized = SectorizedBloomFilter<Hasher>;
  Enter(s.Name("sectorized"), s.keys,
        [=](uint64_t keys) { return Sectorized::ForMemory(keys, bits / 8).value(); })
      .Everything()
      .ChainedQueries()
      .ColumnQueries()
      .ColumnInserts()
      .Add("limit", ReadOneLineAKey<Sectorized>);
  Enter(s.Name("standard"), s.keys,
        [=](uint64_t /*keys*/) {
          return BloomFilter<Hasher>::WithShape(bits, s.shape.probes).value();
        })
      .Everything()
      .ColumnQueries()
      .ColumnInserts();
  Enter(s.Name("parquet"), s.keys,
        [=](uint64_t /*keys*/) { return SplitBlockFilter<int64_t>::WithShape(bits).value(); })
      .Everything()
      .ColumnQueries()
      .ColumnInserts();
  // The ribbon filter is sized to match the Bloom filters' false-positive rate, not their memory.
  Enter(s.Name("ribbon"), s.keys,
        [=](uint64_t /*keys*/) {
          return BuiltOnce<RibbonFilter<Hasher>>(s.bits_per_key == 10 ? 0.01 : 2e-4);
        })
      .Queries()
      .BatchQueries()
      .ChainedQueries()
      .ColumnQueries();
  Enter(s.Name("growing"), s.keys,
        [=](uint64_t /*keys*/) { return GrowingFilter<Hasher>::ForRate(0.01).value(); })
      .Queries()
      .BatchQueries()
      .ColumnQueries();
  Enter(s.Name("counting"), s.keys,
        [=](uint64_t /*keys*/) { return CountingFilter<Hasher>::ForRate(0.01).value(); })
      .Queries()
      .BatchQueries();
  Enter(s.Name("expiring"), s.keys,
        [=](uint64_t /*keys*/) { return ExpiringFilter<Hasher>::ForWindow(1, 0.01).value(); })
      .Queries()
      .BatchQueries();
  // The cuckoo filter gets 6% more memory, which lets its fingerprints have `bits_per_key` bits.
  Enter(s.Name("cuckoo"), s.keys,
        [=](uint64_t keys) {
          return CuckooFilter<Hasher>::ForMemory(keys, bits / 8 * 106 / 100).value();
        })
      .Queries()
      .BatchQueries()
      .ChainedQueries()
      .ColumnQueries();
  // This cuckoo filter has a false-positive rate of 1e-6. It gets fewer keys, to fit in `bits`.
  const uint64_t wide_keys = bits / 25;
  Enter(s.Name("cuckoo-1e-6"), RandomIntegers(wide_keys),
        [](uint64_t keys) { return CuckooFilter<Hasher>::ForCapacity(keys, 1e-6).value(); })
      .Queries()
      .BatchQueries();

  EnterBaseline<FastrangeLayout>(s, "double-fastrange", Rival::kFastrange, bits).Everything();
  EnterBaseline<TextbookLayout>(s, "double-textbook", Rival::kFastrange, bits).Queries();
  EnterBaseline<ScatteredLayout<simulation::DoubleMask>>(s, "double-mask", Rival::kMask,
                                                         absl::bit_floor(bits))
      .Everything();
  EnterBaseline<ScatteredLayout<simulation::DoubleModulo>>(s, "double-modulo", Rival::kModulo,
                                                           simulation::PrimeAtMost(bits))
      .Everything();
  EnterBaseline<ScatteredLayout<simulation::EnhancedDouble>>(s, "enhanced-double", Rival::kEnhanced,
                                                             absl::bit_floor(bits))
      .Everything();
  EnterBaseline<ScatteredLayout<simulation::Independent>>(s, "independent", Rival::kIndependent,
                                                          bits)
      .Everything();
  EnterBaseline<BlockedDouble>(s, "blocked-double", Rival::kBlockedDouble, bits).Everything();
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const Setting& setting : IntegerSettings()) {
    EnterAll(setting);
    if (setting.bits_per_key == 10 && setting.shape.bits < uint64_t{1} << 30) EnterBuilds(setting);
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
