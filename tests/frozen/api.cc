// Uses every public name. A later change may add to this file but not edit it:
// whatever breaks it breaks a user's program too.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "wormhash/blocked_bloom_filter.h"
#include "wormhash/bloom_filter.h"
#include "wormhash/concurrent_filter.h"
#include "wormhash/cuckoo_filter.h"
#include "wormhash/filter_view.h"
#include "wormhash/hashers.h"
#include "wormhash/mixers.h"
#include "wormhash/sizing.h"
#include "wormhash/split_block_filter.h"
#include "wormhash/version.h"
#include "wormhash/worm.h"
#include "wormhash/wormhash.h"

namespace {

namespace wh = wormhash;

void Check(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: check failed\n", __FILE__, line);
  std::exit(1);
}

static_assert(WORMHASH_VERSION_MAJOR * 10000 + WORMHASH_VERSION_MINOR * 100 +
                  WORMHASH_VERSION_PATCH >=
              10000);

constexpr bool UseWorm() {
  wh::Worm worm(0x26c7827d889f6da3);
  const wh::OddRange range = wh::OddRange::AtMost(1024);
  const bool first = worm.Next(range) == 154;
  worm.Skip(range, 2);
  return first && wh::Worm(worm.state()).Next(range) == 119 && worm.NextNonZero(10) == 120 &&
         wh::OddRange::AtLeast(2).size() == 3;
}
static_assert(UseWorm());

template <typename... Mixers>
constexpr bool kInvert = ((Mixers::Unmix(Mixers::Mix(42)) == 42) && ...);
static_assert(kInvert<wh::Murmur3, wh::Variant13, wh::Moremur, wh::Xmxmx, wh::Rrmxmx,
                      wh::Rrxmrrxmsx0, wh::Ettinger, wh::Nasam, wh::Mx3>);

struct OwnMixer {
  static constexpr uint64_t Mix(uint64_t x) { return wh::Moremur::Mix(~x); }
};

void UseHashers() {
  Check(wh::Xxh64()("hello") == 0x26c7827d889f6da3 && wh::Xxh64(7).seed() == 7);
  Check(wh::Xxh3()(1.5) != wh::Xxh3(7)(1.5) && wh::Xxh3(7).seed() == 7);
  Check(wh::Mixed<wh::Moremur>(7)(42) == 0x5000319cc0e38c73 && wh::Mixed<OwnMixer>().seed() == 0);
  using Rehashed = wh::Rehashed<std::hash<int>>;
  Check(Rehashed(7, std::hash<int>())(1) == Rehashed(7)(1) && Rehashed().seed() == 0);
  Check(wh::BloomFilter<Rehashed>::ForCapacity(1, 0.1, Rehashed(7)).ok());
  Check(wh::CuckooFilter<wh::Mixed<OwnMixer>>::ForMemory(1, 64, wh::Mixed<OwnMixer>(7)).ok());
}

void UseSizing() {
  for (const wh::FilterKind kind : {wh::FilterKind::kStandard, wh::FilterKind::kBlocked,
                                    wh::FilterKind::kSplitBlock, wh::FilterKind::kCuckoo}) {
    const wh::Shape shape = wh::ShapeForCapacity(kind, 1000, 0.01).value();
    Check(shape == wh::ShapeForCapacity(kind, 1000, 0.01, wh::ParquetSizes::kArrow).value());
    Check(shape == wh::Shape{shape.bits, shape.probes, shape.fingerprint_bits} &&
          shape != wh::Shape{1, 1});
    Check(wh::ExpectedFpRate(kind, shape, 1000).value() <= 0.01);
    Check(wh::ShapeForMemory(kind, 1000, 5000).ok() &&
          wh::ShapeForMemory(kind, 1000, 5000, wh::ParquetSizes::kAny).ok());
  }
}

// The filter holds "a".
template <typename Filter>
void UseQueries(const Filter& filter) {
  const std::vector<std::string> keys = {"a"};
  const std::vector<uint64_t> hashes = {filter.hasher()("a")};
  bool answers[2] = {};
  Check(filter.MayContain("a") && filter.MayContainHash(hashes[0]));
  Check(filter.MayContainBatch(keys, absl::Span<bool>(answers, 1)).ok());
  Check(filter.MayContainHashBatch(hashes, absl::Span<bool>(answers + 1, 1)).ok() && answers[0] &&
        answers[1]);
}

template <typename Filter>
void UseReader(const Filter& filter) {
  UseQueries(filter);
  const absl::Span<const uint64_t> words = filter.words();
  Check(filter.shape().bits == filter.bit_count() &&
        filter.shape().probes == filter.probe_count() && 64 * words.size() >= filter.bit_count());
  Check(filter.EstimatedKeyCount() > 0 && filter.CurrentFpRate() < 0.5);
}

template <typename Filter>
void UseOwner(Filter filter) {
  UseReader(filter);
  Check(Filter::ForCapacity(10, 0.01).ok() && Filter::ForMemory(10, 1000).ok());
  const std::string bytes = filter.ToBytes().value();
  const std::string path = "frozen-api.worm";
  Check(filter.Save(path).ok() && Filter::Load(path).value() == Filter::FromBytes(bytes).value());
  const wh::FilterView<Filter> view = wh::FilterView<Filter>::Map(path).value();
  std::remove(path.c_str());
  UseReader(view);
  Check(wh::FilterView<Filter>::FromBytes(bytes)->Verify().ok());

  Filter copy = filter.Clone().value();
  copy.Clear();
  Check(copy != filter && copy.UnionWith(filter).ok() && copy.UnionWith(view).ok());
  copy = filter;
  filter = std::move(copy);
  UseQueries(filter);
}

template <typename Filter>
void UseInserts(Filter& filter) {
  Check(filter.InsertIfNew("a") && !filter.InsertHashIfNew(filter.hasher()("a")));
  filter.Insert("b");
  filter.InsertHash(filter.hasher()("c"));
  filter.InsertBatch(std::vector<std::string_view>{"d"});
  filter.InsertHashBatch({filter.hasher()("e")});
  Check(filter.MayContain("b") && filter.MayContain("c") && filter.MayContain("d") &&
        filter.MayContain("e"));
}

template <typename Filter>
void UseBloom(Filter filter) {
  wh::ConcurrentFilter shared(filter);
  UseInserts(shared);
  UseQueries(shared);
  UseInserts(filter);
  Check(filter.IntersectWith(shared.Snapshot().value()).ok() &&
        filter == std::move(shared).Release());
  UseOwner(filter);
}

template <typename Column>
void UseParquet(Column key) {
  using Filter = wh::SplitBlockFilter<Column>;
  Filter filter = Filter::ForCapacity(10, 0.01, wh::ParquetSizes::kAny).value();
  filter.Insert(key);
  Check(Filter::FromParquet(filter.ToParquet().value())->MayContain(key));
  Check(Filter::ForMemory(10, 100, wh::ParquetSizes::kAny)->bit_count() == 768);
}

void UseCuckoo() {
  wh::CuckooFilter<> filter = wh::CuckooFilter<>::WithShape(4096, 12, wh::Xxh64(7)).value();
  const uint64_t hash = filter.hasher()(1);
  Check(filter.Insert("a").ok() && filter.InsertHash(hash).ok() && filter.fingerprint_bits() == 12);
  Check(filter.InsertBatch(std::vector<int>{2}).ok() && filter.InsertHashBatch({hash}).ok());
  Check(filter.Erase(2) && filter.EraseHash(hash));
  UseOwner(filter);
}

}  // namespace

int main() {
  UseHashers();
  UseSizing();
  UseBloom(wh::BloomFilter<>::WithShape(1023, 7).value());
  UseBloom(wh::BlockedBloomFilter<wh::Xxh3>::WithShape(1536, 7, wh::Xxh3(7)).value());
  UseBloom(wh::SplitBlockFilter<>::WithShape(1024).value());
  UseParquet<std::string_view>("a");
  UseParquet<int32_t>(1);
  UseParquet<int64_t>(1);
  UseParquet<float>(1);
  UseParquet<double>(1);
  UseCuckoo();
}
