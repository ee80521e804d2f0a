// Benchmarks our filters with the calls that a query engine makes during a hash join.

#include "wormhash/bench/engine_settings.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

using Batch = absl::Span<const uint64_t>;

template <typename Filter>
void EnterBuilds(const EngineSetting& s, const char* name) {
  const auto empty = [bytes = s.bytes] {
    // At about 11 bits a key, 7 probes are best. A sectorized filter cannot have 7, so it gets 8.
    return Filter::WithShape(8 * bytes, std::is_same_v<Filter, SectorizedBloomFilter<>> ? 8 : 7)
        .value();
  };
  Register(s.Name(name, "build"), [=] {
    Filter filter = empty();
    return s.InBatches(*s.present, [&](Batch hashes) { filter.InsertHashBatch(hashes); });
  });
  Register(s.Name(name, "build_2_threads"), [=] {
    Filter filter = empty();
    const ParallelInserter inserter(filter);
    const EngineSetting::Hashes& all = *s.present;
    size_t keys[2];
    OnTwoThreads([&](size_t thread) {
      auto writer = inserter.NewWriter().value();
      keys[thread] = s.InBatches(
          all, [&](Batch hashes) { writer.InsertHashBatch(hashes); }, thread, 2);
    });
    return keys[0];
  });
}

void EnterProbes(const EngineSetting& s) {
  using Filter = SectorizedBloomFilter<>;
  const Lazy<Filter> filter([=] {
    auto made = std::make_shared<Filter>(Filter::ForMemory(s.keys, s.bytes).value());
    made->InsertHashBatch(*s.present);
    return made;
  });
  const auto add = [&](const char* operation, Answers answers) {
    Register(
        s.Name("sectorized", operation),
        [=] {
          return s.InBatches(*s.absent, [&](Batch hashes) {
            filter->MayContainColumn(KeyColumn::OfHashes(hashes), answers).IgnoreError();
          });
        },
        [=] { return s.CountersOf([&](uint64_t hash) { return filter->MayContainHash(hash); }); });
  };
  static bool bools[EngineSetting::kBatch];
  static uint8_t bitmap[EngineSetting::kBatch / 8];
  static uint32_t selection[EngineSetting::kBatch];
  add("column_bools", Answers::Bools(bools));
  add("column_bitmap", Answers::Bitmap(bitmap));
  add("column_selection", Answers::Selection(selection));
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const EngineSetting& setting : EngineSettings()) {
    EnterProbes(setting);
    EnterBuilds<SectorizedBloomFilter<>>(setting, "sectorized");
    EnterBuilds<BlockedBloomFilter<>>(setting, "blocked");
    if (setting.keys < 10'000'000) EnterBuilds<BloomFilter<>>(setting, "standard");
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
