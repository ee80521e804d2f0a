// Tests that when the heap is exhausted, a call returns a status and never crashes the program.

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/c.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

// Takes all the memory that the process may have, except for `spare` bytes of the heap and
// `spare_address_space` bytes that are not yet mapped.
void ExhaustTheHeap(size_t spare, size_t spare_address_space = 0) {
  void* volatile kept = std::malloc(spare);
  uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t most = pages * static_cast<uint64_t>(getpagesize());
  const rlimit limit{most, most + spare_address_space};
  setrlimit(RLIMIT_AS, &limit);
  for (size_t size = 1 << 20; size >= 8; size = size > 2048 ? size / 2 : size - 8) {
    for (void* volatile taken = kept; taken != nullptr;) taken = std::malloc(size);
  }
  std::free(kept);
  const rlimit raised{most + spare_address_space, most + spare_address_space};
  setrlimit(RLIMIT_AS, &raised);
}

// Grows the stack in advance, because it cannot grow once the address space is limited.
[[gnu::noinline]] void GrowTheStack() {
  volatile char stack[1 << 20];
  for (size_t i = 0; i < sizeof(stack); i += 1024) stack[i] = 0;
}

[[noreturn]] void UseEveryCallOfC(const std::string& kind, size_t spare) {
  const std::vector<uint64_t> keys = testing::RandomWords(200000, 1);
  wormhash_column column{};
  column.type = WORMHASH_FIXED_WIDTH;
  column.size = sizeof(uint64_t);
  column.rows = keys.size();
  column.values = keys.data();
  wormhash_options* options = nullptr;
  wormhash_builder* builder = nullptr;
  wormhash_filter* filter = nullptr;
  void* bytes = nullptr;
  size_t size = 0;
  wormhash_options_create(kind.c_str(), nullptr, 0, &options, nullptr);
  // Only an expiring filter accepts a window. The other kinds return an error, which is ignored.
  wormhash_options_set_window(options, 100, WORMHASH_TICKS, nullptr);
  wormhash_builder_create(options, &builder, nullptr);
  const std::vector<uint64_t> early = testing::RandomWords(30, 2);
  for (const uint64_t& key : early) wormhash_builder_add(builder, &key, sizeof(key), nullptr);
  wormhash_builder_build(builder, 1e-6, &filter, nullptr);
  wormhash_builder_create(options, &builder, nullptr);
  bool is_sound = wormhash_to_bytes(filter, &bytes, &size, nullptr) == WORMHASH_OK;
  const bool grows = wormhash_kind_has(kind.c_str(), "grows");
  GrowTheStack();
  ExhaustTheHeap(spare);

  char* error = nullptr;
  int refusals = 0;
  const auto expect = [&](wormhash_status status) {
    refusals += status == WORMHASH_RESOURCE_EXHAUSTED ? 1 : 0;
    is_sound = is_sound && (status == WORMHASH_OK || error != nullptr);
  };
  wormhash_filter* other = nullptr;
  if (grows) {
    expect(wormhash_insert_column(filter, &column, &error));
    for (const uint64_t key : keys)
      expect(wormhash_insert_int64(filter, static_cast<int64_t>(key), &error));
    expect(wormhash_union(filter, filter, &error));
    expect(wormhash_insert_column(filter, &column, &error));
    if (kind == "counting") expect(wormhash_erase_column(filter, &column, nullptr, &error));
    if (kind == "expiring") expect(wormhash_advance_to(filter, 100, &error));
  }
  expect(wormhash_copy(filter, &other, &error));
  expect(wormhash_from_bytes(bytes, size, &other, &error));
  expect(wormhash_view_bytes(bytes, size, &other, &error));
  expect(wormhash_to_bytes(filter, &bytes, &size, &error));
  expect(wormhash_create(options, 1000000, 0.01, &other, &error));
  expect(wormhash_builder_add_column(builder, &column, &error));
  expect(wormhash_builder_build(builder, 0.01, &other, &error));
  expect(wormhash_builder_create(options, &builder, &error));
  wormhash_free(error);
  for (const uint64_t& key : early)
    is_sound = is_sound && wormhash_may_contain(filter, &key, sizeof(key));
  _exit(is_sound && refusals > 0 ? 0 : 1);
}

[[noreturn]] void InsertInParallel(size_t spare) {
  const std::vector<uint64_t> keys = testing::RandomWords(400000, 1);
  auto filter = testing::Must(BlockedBloomFilter<>::ForCapacity(2000000, 0.01));
  const ParallelInserter inserter(filter);
  auto writer = testing::Must(inserter.NewWriter());
  GrowTheStack();
  ExhaustTheHeap(spare);
  const bool was_refused = absl::IsResourceExhausted(inserter.NewWriter().status());
  writer.InsertBatch(absl::MakeConstSpan(keys).first(200000));
  writer.Flush();
  const bool is_ok = InsertOnThreads(filter, KeyColumn::Of(keys).Slice(200000, 200000), 2).ok();
  _exit(was_refused && is_ok && testing::CountPassing(filter, keys) == keys.size() ? 0 : 1);
}

// Leaves so little address space that only some threads get a stack. The threads that do start then
// compete for the remaining memory.
[[noreturn]] void InsertOnManyThreads(size_t spare_address_space) {
  const std::vector<uint64_t> keys = testing::RandomWords(600000, 1);
  auto filter = testing::Must(SectorizedBloomFilter<>::ForCapacity(keys.size(), 0.01));
  pthread_attr_t small_stacks;
  pthread_attr_init(&small_stacks);
  pthread_attr_setstacksize(&small_stacks, 256 << 10);
#if defined(__GLIBC__)
  pthread_setattr_default_np(&small_stacks);
#endif
  GrowTheStack();
  ExhaustTheHeap(/*spare=*/8000, spare_address_space);
  const bool is_ok = InsertOnThreads(filter, KeyColumn::Of(keys), 8).ok();
  _exit(is_ok && testing::CountPassing(filter, keys) == keys.size() ? 0 : 1);
}

// Uses very long paths, so that each copy of a path and each error message needs kilobytes.
[[noreturn]] void OpenFiles(size_t spare) {
  std::string directory = ::testing::TempDir();
  while (directory.size() < 3000) directory += "./";
  const std::string path = directory + "wormhash-no-memory-" + std::to_string(getpid());
  const std::string missing = path + "-missing";
  auto filter = testing::Must(BlockedBloomFilter<>::ForCapacity(100, 0.01));
  filter.Insert("early");
  bool is_sound = filter.Save(path).ok();
  GrowTheStack();
  ExhaustTheHeap(spare);
  const auto expect = [&](const absl::Status& status, absl::StatusCode usual) {
    is_sound = is_sound && (status.code() == usual || absl::IsResourceExhausted(status));
  };
  const absl::StatusOr<AnyFilterView> view = AnyFilterView::Map(path);
  expect(view.status(), absl::StatusCode::kOk);
  expect(AnyFilterView::Map(missing).status(), absl::StatusCode::kNotFound);
  expect(AnyFilter::Load(missing).status(), absl::StatusCode::kNotFound);
  expect(CuckooFilter<>::Load(path).status(), absl::StatusCode::kFailedPrecondition);
  expect(FileLock::Acquire(missing).status(), absl::StatusCode::kOk);
  expect(filter.Save(path), absl::StatusCode::kOk);
  expect(filter.ToBytes().status(), absl::StatusCode::kOk);
  unlink(path.c_str());
  _exit(is_sound && (!view.ok() || view->MayContain("early")) ? 0 : 1);
}

TEST(NoMemoryDeathTest, ThreadsThatRaceForTheLastMemoryLoseNoKey) {
  if (!testing::CanLimitMemory()) GTEST_SKIP();
  for (const size_t kilobytes : {270U, 540U, 800U, 1100U, 1600U, 2400U})
    EXPECT_EXIT(InsertOnManyThreads(kilobytes << 10), ::testing::ExitedWithCode(0), "")
        << kilobytes;
}

TEST(NoMemoryDeathTest, OpeningAFileGivesAStatus) {
  if (!testing::CanLimitMemory()) GTEST_SKIP();
  for (size_t spare = 1000; spare <= 10000; spare += 500)
    EXPECT_EXIT(OpenFiles(spare), ::testing::ExitedWithCode(0), "") << spare;
}

TEST(NoMemoryDeathTest, ParallelInsertsLoseNoKey) {
  if (!testing::CanLimitMemory()) GTEST_SKIP();
  for (const size_t spare : {1U, 9000U, 70000U})
    EXPECT_EXIT(InsertInParallel(spare), ::testing::ExitedWithCode(0), "") << spare;
}

TEST(NoMemoryDeathTest, EveryKindGivesAStatusAndKeepsItsKeys) {
  if (!testing::CanLimitMemory()) GTEST_SKIP();
  for (const FilterKind kind : FilterKinds()) {
    for (const size_t spare : {1U, 100U, 2000U, 5000U, 9000U, 70000U}) {
      EXPECT_EXIT(UseEveryCallOfC(KindName(kind), spare), ::testing::ExitedWithCode(0), "")
          << KindName(kind) << " with " << spare << " spare bytes";
    }
  }
}

}  // namespace
}  // namespace wormhash
