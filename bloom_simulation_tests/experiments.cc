#include "wormhash/bloom_simulation_tests/experiments.h"

#include <initializer_list>
#include <string>

#include "wormhash/bloom_simulation_tests/scheme_sizing.h"
#include "wormhash/support/named.h"

namespace wormhash::simulation {
namespace {

using Names = std::initializer_list<const char*>;

// Calling value() unchecked is safe in this file, because all the names and shapes are constants
// and a test builds every experiment.
const Scheme& SchemeNamed(const char* name) {
  return *support::FindNamed(Schemes(), name, "scheme").value();
}

// Collects an experiment's cases.
class CaseList {
 public:
  CaseList(double wanted_hits, uint64_t query_cap) : effort_{wanted_hits, query_cap} {}

  // Adds a case for each scheme. If `keys` is 0, uses the number of keys that sets half the bits.
  void Add(Names schemes, Shape shape, uint64_t keys = 0, const char* pattern = "random",
           const std::string& hash = "xxh64") {
    for (const char* scheme : schemes) {
      cases.push_back({&SchemeNamed(scheme), shape,
                       keys != 0 ? keys : OptimalKeys(shape.bits, shape.probes),
                       KeySource::OfPattern(pattern, hash).value(), effort_});
    }
  }

  std::vector<Case> cases;

 private:
  Effort effort_;
};

constexpr const char* kShipped[] = {"worm",   "blocked-worm", "parquet",  "cuckoo",  "sectorized",
                                    "ribbon", "growing",      "counting", "expiring"};

constexpr uint64_t Two(int power) { return uint64_t{1} << power; }

std::vector<Case> Headline() {
  CaseList list(50000, 250'000'000);
  const Names rivals = {"worm", "independent", "double-fastrange"};
  list.Add(rivals, {63, 7}, 6);
  list.Add(rivals, {255, 16}, 11);
  list.Add(rivals, {1023, 20}, 35);
  list.Add(rivals, {8191, 14}, 400);
  list.Add({"blocked-worm", "blocked-independent"}, {523776, 12}, 21824);
  return list.cases;
}

std::vector<Case> SmallFilters() {
  CaseList list(4000, 400'000'000);
  for (const int probes : {12, 16}) {
    for (int power = 7; power <= 19; power += 2) {
      list.Add({"worm", "independent", "double-fastrange", "double-modulo", "double-mask",
                "enhanced-double"},
               {Two(power) - 1, probes});
    }
  }
  return list.cases;
}

constexpr uint64_t kSweepKeys = 50000;

// Returns the shape that the library chooses for kSweepKeys keys at `bits_per_key`.
absl::StatusOr<Shape> SweepShape(FilterKind kind, uint64_t bits_per_key) {
  return ShapeForMemory(kind, kSweepKeys, kSweepKeys * bits_per_key / 8, ParquetSizes::kAny);
}

std::vector<Case> Blocked() {
  CaseList list(4000, 1'000'000'000);
  for (uint64_t bits_per_key = 4; bits_per_key <= 32; bits_per_key += 4) {
    list.Add({"worm"}, SweepShape(FilterKind::kStandard, bits_per_key).value(), kSweepKeys);
    list.Add({"blocked-worm", "blocked-independent", "blocked-double"},
             SweepShape(FilterKind::kBlocked, bits_per_key).value(), kSweepKeys);
  }
  return list.cases;
}

std::vector<Case> Rivals() {
  CaseList list(4000, 1'500'000'000);
  for (const Shape shape : {Shape{63, 7}, Shape{255, 16}, Shape{1023, 20}, Shape{8191, 14}})
    list.Add({"worm", "worm-add", "worm-rotate", "remix"}, shape);
  for (const uint64_t bits_per_key : {10U, 24U, 40U}) {
    list.Add({"blocked-worm", "blocked-remix"},
             SweepShape(FilterKind::kBlocked, bits_per_key).value(), kSweepKeys);
  }
  return list.cases;
}

std::vector<Case> Study() {
  CaseList list(20000, 200'000'000);
  const Names schemes = {"blocked-worm", "blocked-xor",    "blocked-xor32", "words-worm",
                         "words-worm32", "words-remix",    "words-remix32", "words-double",
                         "pairs-worm",   "pairs-remix",    "one-word",      "rocksdb-flat",
                         "rocksdb-full", "rocksdb-dynamic"};
  // The first size is the study's own. The other two have 24 bits a key, where a flaw shows more.
  list.Add(schemes, {12'345'678, 8});
  list.Add(schemes, {12'345'678, 8}, 514'403);
  list.Add(schemes, {7680, 8}, 320);
  return list.cases;
}

std::vector<Case> Kinds() {
  CaseList list(4000, 1'000'000'000);
  for (const uint64_t bits_per_key :
       {4U, 6U, 8U, 9U, 10U, 11U, 12U, 13U, 14U, 15U, 17U, 20U, 24U}) {
    for (const char* scheme : kShipped) {
      const FilterKind kind = SchemeNamed(scheme).kind.value_or(FilterKind::kStandard);
      // Skips sizes that are too small for the kind. A cuckoo filter needs over 8 bits a key. A
      // filter that grows needs over 4 bits a key, plus any bits for the key's count or timestamp.
      const auto shape = SweepShape(kind, bits_per_key);
      if (shape.ok() && ExpectedFpRate(kind, *shape, kSweepKeys).value() < 0.5)
        list.Add({scheme}, *shape, kSweepKeys);
    }
  }
  return list.cases;
}

std::vector<Case> Ranges() {
  CaseList list(100000, 200'000'000);
  for (const int power : {6, 8, 9, 10, 12, 16, 20, 24}) {
    for (const uint64_t bits : {Two(power) - 3, Two(power) - 1, Two(power) + 1, Two(power) + 3})
      list.Add({"worm"}, {bits, 10});
  }
  for (const uint64_t blocks : {1U, 3U, 509U, 511U, 513U, 3U * 511, 511U * 511})
    list.Add({"blocked-worm"}, {512 * blocks, 10});
  for (const uint64_t bits : {1022U, 1000U, 1024U, 1536U, 65534U, 65536U, 1000000U})
    list.Add({"worm-even"}, {bits, 10});
  return list.cases;
}

std::vector<Case> LargeFilters() {
  CaseList list(300000, 60'000'000);
  const auto add = [&](const char* scheme, FilterKind kind, uint64_t block_bits, int probes,
                       uint64_t bits_per_key) {
    // Parquet allows fewer than 2^31 blocks. The other kinds are tested up to a terabyte.
    const int most = kind == FilterKind::kSplitBlock ? 30 : block_bits == 256 ? 35 : 34;
    for (const int power : {1, 8, 16, 21, 23, 24, 26, 28, 30, 32, 34, 35}) {
      for (const uint64_t blocks : {Two(power) - 1, Two(power) + 1}) {
        if (power > most) continue;
        list.Add({scheme}, {blocks * block_bits, probes}, blocks * block_bits / bits_per_key);
        list.cases.back().one_block_of = kind;
      }
    }
  };
  add("sectorized", FilterKind::kSectorized, 256, 4, 6);
  add("sectorized", FilterKind::kSectorized, 512, 8, 10);
  add("sectorized", FilterKind::kSectorized, 512, 16, 22);
  add("blocked-worm", FilterKind::kBlocked, 512, 7, 10);
  add("blocked-worm", FilterKind::kBlocked, 512, 12, 22);
  add("parquet", FilterKind::kSplitBlock, 256, 8, 10);
  return list.cases;
}

std::vector<Case> WordSize() {
  CaseList list(5000, 100'000'000);
  for (const int power : {12, 16, 20, 24, 27}) {
    // Worm hashing's state eventually repeats, and how soon depends on the filter's size. Near
    // 2^power bits, it repeats soonest at 2^power + 1, and as late as possible at 2^power + 341.
    list.Add({"worm", "worm32"}, {Two(power) + 1, 12});
    list.Add({"worm32", "independent32"}, {Two(power) + 341, 12});
  }
  return list.cases;
}

std::vector<Case> Mixers() {
  CaseList list(100000, 200'000'000);
  for (const std::string& hash : HashNames()) {
    for (const Pattern& pattern : Patterns())
      list.Add({"worm", "blocked-worm"}, {65535, 10}, 0, pattern.name, hash);
  }
  return list.cases;
}

std::vector<Case> Sizing() {
  CaseList list(10000, 100'000'000);
  for (const char* scheme : kShipped) {
    for (const double rate : {1e-2, 1e-4}) {
      for (const uint64_t keys :
           {1U, 2U, 3U, 5U, 10U, 30U, 100U, 1000U, 10000U, 100000U, 1000000U}) {
        list.Add({scheme}, ShapeOfRate(SchemeNamed(scheme), rate, keys, std::nullopt).value(),
                 keys);
        list.cases.back().target = rate;
      }
    }
  }
  return list.cases;
}

constexpr Experiment kExperiments[] = {
    {"headline", "worm, independent and double hashing side by side", Headline},
    {"small-filters", "rate against size at high probe counts", SmallFilters},
    {"rivals", "the worm against its variants and RocksDB's scheme", Rivals},
    {"study", "the cache-friendly and legacy schemes of Dillinger's study", Study},
    {"blocked", "the cost of blocking, from 4 to 32 bits a key", Blocked},
    {"ranges", "sizes that could hurt a worm, and even ranges", Ranges},
    {"large-filters", "every layout with blocks, from one block to a terabyte", LargeFilters},
    {"word-size", "32-bit against 64-bit worms: cycles and collisions", WordSize},
    {"mixers", "every hasher, and none, on every key pattern", Mixers},
    {"sizing", "ForCapacity against the measured rate, from 1 key up", Sizing},
    {"kinds", "rate against bits a key for every kind of filter", Kinds},
};

}  // namespace

absl::Span<const Experiment> Experiments() { return kExperiments; }

}  // namespace wormhash::simulation
