// Tests that views, writers and other objects that refer to a filter stay safe when the filter is
// moved, shrunk, cleared, replaced or destroyed. These tests are most useful under the sanitizers.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/c.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::Must;
using testing::RandomWords;

// An Event is something done to a filter while other objects refer to it. Afterwards, `owner` holds
// the filter, or is empty if the filter was destroyed.
struct Event {
  const char* name;
  bool keeps_keys;
  void (*happen)(std::optional<AnyFilter>& owner);
};

constexpr Event kEvents[] = {
    {"move", true,
     [](std::optional<AnyFilter>& owner) {
       AnyFilter moved = std::move(*owner);
       owner.emplace(std::move(moved));
     }},
    {"shrink", true,
     [](std::optional<AnyFilter>& owner) { owner->ShrinkToFit(1e-4).IgnoreError(); }},
    {"unite with itself", true,
     [](std::optional<AnyFilter>& owner) { owner->UnionWith(*owner).IgnoreError(); }},
    {"clear", false, [](std::optional<AnyFilter>& owner) { owner->Clear().IgnoreError(); }},
    {"load over", true,
     [](std::optional<AnyFilter>& owner) {
       *owner = Must(AnyFilter::FromBytes(Must(owner->ToBytes())));
       owner.reset();
     }},
    {"destroy", true, [](std::optional<AnyFilter>& owner) { owner.reset(); }},
};

AnyFilter EmptyFilterOf(FilterKind kind, uint64_t capacity) {
  FilterOptions options;
  options.kind = KindName(kind);
  if (HasTrait(kind, Trait::kExpires)) options.window = Window{1000};
  return Must(AnyFilter::ForCapacity(capacity, 1e-6, Must(options.Type())));
}

std::vector<std::string> SomeKeys(size_t count, uint64_t seed) {
  std::vector<std::string> keys;
  for (const uint64_t word : RandomWords(count, seed)) keys.push_back(std::to_string(word));
  return keys;
}

TEST(Lifetimes, AViewAndAWatchSurviveWhateverHappensToTheirFilter) {
  const std::vector<std::string> keys = SomeKeys(500, 1);
  for (const FilterKind kind : FilterKinds()) {
    if (!HasTrait(kind, Trait::kInserts)) continue;
    for (const Event& event : kEvents) {
      SCOPED_TRACE(KindName(kind) + ", " + event.name);
      std::optional<AnyFilter> owner = EmptyFilterOf(kind, 5000);
      const AnyFilterView view = *owner;
      PromiseWatch watch(*owner, 1e-3);
      ASSERT_EQ(owner->InsertBatch(keys), absl::OkStatus());
      event.happen(owner);
      EXPECT_EQ(CountPassing(view, keys), event.keeps_keys ? keys.size() : 0);
      EXPECT_EQ(CountPassing(Must(view.Clone()), keys), event.keeps_keys ? keys.size() : 0);
      EXPECT_FALSE(watch.Check());
    }
  }
}

TEST(Lifetimes, AWriterLosesNoKeyWhateverHappensToItsFilter) {
  const std::vector<std::string> flushed = SomeKeys(300, 1);
  const std::vector<std::string> held = SomeKeys(300, 2);
  const std::vector<std::string> later = SomeKeys(300, 3);
  for (const FilterKind kind : FilterKinds()) {
    if (!HasTrait(kind, Trait::kInsertsInParallel)) continue;
    // These capacities cover both modes of a writer: filling a private copy, and queueing hashes.
    for (const uint64_t capacity : {5000U, 300000U}) {
      for (const Event& event : kEvents) {
        SCOPED_TRACE(KindName(kind) + ", " + event.name + ", " + std::to_string(capacity));
        std::optional<AnyFilter> owner = EmptyFilterOf(kind, capacity);
        const AnyFilterView view = *owner;
        const ParallelInserter inserter(*owner);
        auto moved_from = Must(inserter.NewWriter());
        auto writer = std::move(moved_from);
        ASSERT_EQ(writer.InsertBatch(flushed), absl::OkStatus());
        writer.Flush();
        ASSERT_EQ(writer.InsertBatch(held), absl::OkStatus());
        const uint64_t bits = view.bit_count();
        event.happen(owner);
        ASSERT_TRUE(view.bit_count() < bits || event.name != std::string("shrink") ||
                    !HasTrait(kind, Trait::kShrinks));
        const auto some = absl::MakeConstSpan(later);
        ASSERT_EQ(writer.InsertBatch(some.first(100)), absl::OkStatus());
        // NOLINTNEXTLINE(bugprone-use-after-move): the header allows it.
        ASSERT_EQ(moved_from.InsertBatch(some.subspan(100, 100)), absl::OkStatus());
        ASSERT_EQ(Must(inserter.NewWriter()).InsertBatch(some.last(100)), absl::OkStatus());
        writer.Flush();
        EXPECT_EQ(CountPassing(view, flushed) + CountPassing(view, held),
                  event.keeps_keys ? 600U : 0U);
        EXPECT_EQ(CountPassing(view, later), later.size());
      }
    }
  }
}

TEST(Lifetimes, AWriterThatIsAssignedToLeavesItsKeysInItsEarlierFilter) {
  auto first = Must(SectorizedBloomFilter<>::ForCapacity(5000, 1e-6));
  auto second = first;
  auto writer = Must(ParallelInserter(first).NewWriter());
  writer.InsertBatch(std::vector<int>{1});
  writer = Must(ParallelInserter(second).NewWriter());
  writer.InsertBatch(std::vector<int>{2});
  ASSERT_TRUE(first.ShrinkToFit(1e-6).ok() && second.ShrinkToFit(1e-6).ok());
  EXPECT_TRUE(first.MayContain(1) && !first.MayContain(2) && second.MayContain(2));
}

void RunOnTwoThreads(const std::function<void(size_t)>& work) {
  std::thread other(work, 1);
  work(0);
  other.join();
}

TEST(Lifetimes, TheWritersOfSeveralInsertersShareTheFiltersLocks) {
  const std::vector<uint64_t> keys = RandomWords(200000, 1);
  for (const uint64_t capacity : {200000U, 1000000U}) {
    auto filter = Must(BlockedBloomFilter<>::ForCapacity(capacity, 0.01));
    auto serial = filter;
    serial.InsertBatch(keys);
    RunOnTwoThreads([&](size_t thread) {
      auto writer = Must(ParallelInserter(filter).NewWriter());
      for (size_t first = 2000 * thread; first < keys.size(); first += 4000) {
        writer.InsertBatch(absl::MakeConstSpan(keys).subspan(first, 2000));
        writer.Flush();
      }
    });
    EXPECT_TRUE(filter == serial);
  }
}

TEST(Lifetimes, ThreadsMayAdvanceAndQueryTheirOwnCopiesOfAView) {
  const std::vector<uint64_t> keys = RandomWords(20000, 1);
  AnyFilter filter = EmptyFilterOf(FilterKind::kExpiring, 0);
  ASSERT_TRUE(filter.AdvanceTo(1).ok() && filter.InsertBatch(keys).ok());
  const std::string bytes = Must(filter.ToBytes());
  for (const AnyFilterView& shared :
       {AnyFilterView(filter), Must(AnyFilterView::FromBytes(bytes))}) {
    RunOnTwoThreads([&](size_t thread) {
      AnyFilterView view = shared;
      for (uint64_t time = thread; time < 3000; time += 2) {
        ASSERT_TRUE(view.AdvanceTo(time).ok() && view.FollowClock(SystemTime::Now()).ok());
        const bool is_present = view.MayContain(keys[time]);
        ASSERT_TRUE(is_present ? time < 1126 : view.now() > 1001);
        ASSERT_FALSE(view.TakeClockWarning());
      }
    });
  }
  EXPECT_EQ(filter.now(), 2999U);
  EXPECT_EQ(filter.EstimatedKeyCount(), 0);
  EXPECT_TRUE(Must(Must(filter.Clone()).InsertIfNew(keys[0])) && Must(filter.InsertIfNew(keys[0])));
  EXPECT_EQ(filter.EstimatedKeyCount(), 1);
}

TEST(Lifetimes, AViewOwnsAStringThatIsATemporary) {
  const std::vector<uint64_t> keys = RandomWords(500, 1);
  const auto filter = testing::FilterOf<BlockedBloomFilter<>>(keys, 500, 0.01);
  std::optional typed = Must(FilterView<BlockedBloomFilter<>>::FromBytes(*filter.ToBytes()));
  const AnyFilterView copy = *typed;
  typed.reset();
  const auto any = Must(AnyFilterView::FromBytes(filter.ToBytes().value()));
  // NOLINTNEXTLINE(readability-const-return-type): a const temporary cannot be moved.
  const auto as_const = [&]() -> const std::string { return *filter.ToBytes(); };
  const auto of_const = Must(AnyFilterView::FromBytes(as_const()));
  // Each view must own its temporary string. If a string was freed, these zeros will overwrite it.
  const std::vector<std::string> zeros(4, std::string(Must(filter.ToBytes()).size(), '\0'));
  for (const AnyFilterView& view : {copy, any, of_const}) {
    EXPECT_EQ(view.Verify(), absl::OkStatus());
    EXPECT_EQ(CountPassing(view, keys), keys.size());
  }
}

TEST(Lifetimes, ABuilderKeepsNoReferenceToItsKeys) {
  for (const FilterKind kind : FilterKinds()) {
    FilterOptions options;
    options.kind = KindName(kind);
    if (HasTrait(kind, Trait::kExpires)) options.window = Window{1000};
    FilterBuilder<AnyFilter> builder(Must(options.Type()));
    builder.Add(SomeKeys(1, 1)[0]);
    builder.AddBatch(SomeKeys(100, 2));
    ASSERT_EQ(builder.AddColumn(KeyColumn::Of(SomeKeys(100, 3))), absl::OkStatus());
    FilterBuilder<AnyFilter> moved = std::move(builder);
    const AnyFilter filter = Must(std::move(moved).Build(1e-6));
    EXPECT_EQ(CountPassing(filter, SomeKeys(1, 1)) + CountPassing(filter, SomeKeys(100, 2)) +
                  CountPassing(filter, SomeKeys(100, 3)),
              201U)
        << options.kind;
    // NOLINTNEXTLINE(bugprone-use-after-move): a builder that was used up must say so.
    EXPECT_FALSE(std::move(builder).Build(1e-6).ok() || std::move(moved).Build(1e-6).ok());
  }
}

TEST(Lifetimes, TheHandlesOfCMayEndInAnyOrder) {
  wormhash_options* options = nullptr;
  wormhash_builder* builder = nullptr;
  wormhash_filter* filter = nullptr;
  wormhash_filter* view = nullptr;
  wormhash_filter* copy = nullptr;
  void* bytes = nullptr;
  size_t size = 0;
  ASSERT_EQ(wormhash_options_create("sectorized", nullptr, 0, &options, nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_builder_create(options, &builder, nullptr), WORMHASH_OK);
  wormhash_options_destroy(options);
  for (const std::string& key : SomeKeys(500, 1))
    ASSERT_EQ(wormhash_builder_add(builder, key.data(), key.size(), nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_builder_build(builder, 1e-6, &filter, nullptr), WORMHASH_OK);
  wormhash_builder_destroy(builder);
  const char* const kind = wormhash_kind(filter);
  ASSERT_EQ(wormhash_shrink(filter, 0.01, nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_union(filter, filter, nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_to_bytes(filter, &bytes, &size, nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_clear(filter, nullptr), WORMHASH_OK);
  EXPECT_STREQ(kind, "sectorized");
  wormhash_destroy(filter);
  ASSERT_EQ(wormhash_view_bytes(bytes, size, &view, nullptr), WORMHASH_OK);
  ASSERT_EQ(wormhash_copy(view, &copy, nullptr), WORMHASH_OK);
  wormhash_destroy(view);
  wormhash_free(bytes);
  for (const std::string& key : SomeKeys(500, 1))
    EXPECT_TRUE(wormhash_may_contain(copy, key.data(), key.size()));
  wormhash_destroy(copy);
}

}  // namespace
}  // namespace wormhash
