#if !defined(_WIN32)
#include <sys/mman.h>
#endif

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"
#include "wormhash/kinds/standard/standard.h"
#include "wormhash/rates/search.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/version.h"
#include "wormhash/wormhash.h"

namespace wormhash::internal {
namespace {

using testing::ForEachTarget;
using testing::Must;
using testing::RandomWords;

// Batch lengths at, just below and just above the numbers of keys that the kernels handle at once.
constexpr size_t kLengths[] = {0,  1,  2,   7,   8,   9,   15,  16,  17,  63,  64,
                               65, 72, 127, 128, 129, 191, 192, 255, 256, 257, 513};

// Returns random hashes, mixed with edge cases. Each probe is the high word of a 128-bit product,
// and in the edge cases a multiplication that drops a carry gets that word wrong.
std::vector<uint64_t> HardHashes(size_t count, uint64_t range, uint64_t seed) {
  std::vector<uint64_t> hashes = RandomWords(count, seed);
  for (size_t i = 0; i < count; i += 2) {
    const uint64_t tiny = hashes[i] % 1025 - 512;
    hashes[i] = i % 32 == 6 ? tiny % 2 * UINT64_MAX
                            : tiny * Inverse((range | 1) * Power(511, (hashes[i] >> 32) % 17));
  }
  return hashes;
}

template <typename Plain>
void ExpectAnswers(const Handle& handle, const std::vector<uint64_t>& hashes, Plain plain) {
  // The buffer is filled with a byte that is neither true nor false, to reveal any stray write.
  constexpr char kUntouched = 0x55;
  std::string bytes(hashes.size() + 64, kUntouched);
  ASSERT_TRUE(
      handle.Query(ArrayOfHashes(hashes), {reinterpret_cast<bool*>(bytes.data()), hashes.size()})
          .ok());
  for (size_t i = 0; i < hashes.size(); ++i)
    ASSERT_EQ(bytes[i], plain(hashes[i]) ? 1 : 0) << "hash " << hashes[i];
  ASSERT_EQ(bytes.substr(hashes.size()), std::string(64, kUntouched)) << "wrote past the end";
}

// Checks the inserts that say which keys are new, on a batch in which a third of the keys are
// repeats. Some follow their first copy at once, and others come much later.
template <typename Layout>
void ExpectNewKeysEqualPlain(const Spec& spec, std::vector<uint64_t> hashes) {
  for (size_t i = 2; i < hashes.size(); i += 3) hashes[i] = hashes[i % 2 == 0 ? i - 1 : i / 2];
  const Handle plain = Must(Handle::Create(spec));
  const Handle single = Must(Handle::Create(spec));
  std::string expected;
  for (const uint64_t hash : hashes) {
    const bool is_new = !PlainContains<Layout>(plain.geometry(), hash);
    PlainInsert<Layout>(plain.geometry(), hash);
    ASSERT_EQ(Layout::InsertIfNew(single.geometry(), hash), is_new);
    expected += is_new ? '\1' : '\0';
  }
  ASSERT_TRUE(single.Equals(plain));
  ForEachTarget([&] {
    Handle batch = Must(Handle::Create(spec));
    std::string are_new(hashes.size() + 1, 'x');
    ASSERT_EQ(Must(batch.InsertIfNew(ArrayOfHashes(hashes),
                                     {AnswerArray::kBools, are_new.data(), hashes.size()})),
              static_cast<size_t>(std::count(expected.begin(), expected.end(), '\1')));
    ASSERT_EQ(are_new, expected + 'x');
    ASSERT_TRUE(batch.Equals(plain));
  });
}

template <typename Layout>
void ExpectFastPathsEqualPlain(Shape shape, size_t length) {
  SCOPED_TRACE(::testing::Message()
               << shape.bits << " bits, " << shape.probes << " probes, " << length << " keys");
  const Spec spec{
      Layout::kKind,
      &Layout::kFactory(),
      shape,
      {Layout::kKind == FilterKind::kSplitBlock ? HasherId::kParquetInt64 : HasherId::kXxh64}};
  const Handle plain = Must(Handle::Create(spec));
  const Geometry& geometry = plain.geometry();
  const std::vector<uint64_t> hashes = HardHashes(length, geometry.range, shape.bits + length);
  const Handle single = Must(Handle::Create(spec));
  for (const uint64_t hash : hashes) {
    PlainInsert<Layout>(geometry, hash);
    Layout::Insert(single.geometry(), hash);
  }
  ASSERT_TRUE(single.Equals(plain));
  ForEachTarget([&] {
    Handle batch = Must(Handle::Create(spec));
    ASSERT_TRUE(batch.Insert(ArrayOfHashes(hashes)).ok());
    ASSERT_TRUE(batch.Equals(plain));
  });

  ExpectNewKeysEqualPlain<Layout>(spec, hashes);

  // Repeats the checks on caller-supplied memory, which need not be aligned for vector loads.
  if (shape.bits < 1 << 20) {
    std::vector<uint64_t> memory(plain.words().size() + 1);
    const auto words = absl::MakeSpan(memory).subspan(
        reinterpret_cast<uintptr_t>(memory.data()) % 16 == 0 ? 1 : 0);
    Handle unaligned = Must(Handle::Over(spec, words));
    for (const uint64_t hash : hashes) Layout::Insert(unaligned.geometry(), hash);
    ASSERT_TRUE(unaligned.Equals(plain));
    ForEachTarget([&] {
      ASSERT_TRUE(unaligned.Clear().ok() && unaligned.Insert(ArrayOfHashes(hashes)).ok());
      ASSERT_TRUE(unaligned.Equals(plain));
      ExpectAnswers(unaligned, hashes,
                    [&](uint64_t hash) { return Layout::Contains(unaligned.geometry(), hash); });
    });
  }

  // For every third key, clears the bit at one of the key's probes, taking each probe in turn. A
  // query must then answer no, whichever probe has the cleared bit.
  for (size_t i = 0; i < length; i += 3) {
    size_t probe = 0;
    Layout::ForEachProbe(geometry, hashes[i], [&](uint64_t* words, uint64_t bit) {
      if (probe++ == i / 3 % static_cast<size_t>(shape.probes))
        words[bit / 64] &= ~(uint64_t{1} << (bit % 64));
    });
  }
  const auto contains = [&](uint64_t hash) { return PlainContains<Layout>(geometry, hash); };
  for (const uint64_t hash : hashes) ASSERT_EQ(Layout::Contains(geometry, hash), contains(hash));
  ForEachTarget([&] { ExpectAnswers(plain, hashes, contains); });
}

template <typename Layout>
void ExpectForEveryProbeCount() {
  for (int probes = 1; probes <= rates::kMaxProbes; ++probes) {
    for (const size_t length : kLengths)
      ExpectFastPathsEqualPlain<Layout>({512 * 301, probes}, length);
    // In so small a filter, whether a key is new depends on the order of the keys before it.
    ExpectFastPathsEqualPlain<Layout>({512, probes}, 100);
  }
}

// Checks that the tests run the kernels called `name`. If this processor cannot run them, the test
// is reported as skipped, so that the gap is visible.
void ExpectUnderTest(std::string_view name, bool processor_has_it) {
  if (!processor_has_it) GTEST_SKIP() << "the " << name << " kernels go untested on this processor";
  int runs = 0;
  ForEachTarget([&] { runs += KernelsInUse() == name ? 1 : 0; });
  EXPECT_GT(runs, 0) << "the " << name << " kernels were not compiled";
}

TEST(KernelsUnderTest, Portable) {
#if defined(__AVX2__) || defined(__aarch64__)
  GTEST_SKIP() << "these flags leave out the portable kernels";
#endif
  ExpectUnderTest("portable", true);
}

#if defined(__x86_64__)
TEST(KernelsUnderTest, Avx2) { ExpectUnderTest("avx2", __builtin_cpu_supports("avx2")); }
TEST(KernelsUnderTest, Avx512) { ExpectUnderTest("avx512", __builtin_cpu_supports("avx512vl")); }
TEST(KernelsUnderTest, Gfni) {
  ExpectUnderTest("avx512", __builtin_cpu_supports("gfni") && __builtin_cpu_supports("avx512vbmi"));
}
#elif defined(__aarch64__)
TEST(KernelsUnderTest, Neon) { ExpectUnderTest("neon", true); }
#endif

TEST(Kernels, StandardEqualsPlain) { ExpectForEveryProbeCount<StandardLayout>(); }

TEST(Kernels, StandardWithPrefetchingEqualsPlain) {
  for (const size_t length : kLengths) {
    for (const int probes : {1, 7}) {
      for (const uint64_t bits : {kPrefetchFromBits + 1, kUncachedFromBits + 1})
        ExpectFastPathsEqualPlain<StandardLayout>({bits, probes}, length);
    }
  }
}

TEST(Kernels, StandardInsertByRegionEqualsPlain) {
  ExpectFastPathsEqualPlain<StandardLayout>({kSortFromBits + 1, 3}, kSortFromKeys + 1);
}

TEST(Kernels, BlockedEqualsPlain) { ExpectForEveryProbeCount<BlockedLayout>(); }

#if defined(__x86_64__)
// A layout whose queries always call the non-inline AVX2 function. Real programs call that function
// if they are built without -march flags and run on a processor with AVX2 but not AVX-512.
struct CallsAvx2 : BlockedLayout {
  static bool Contains(const Geometry& filter, uint64_t hash) {
    Worm worm(hash);
    const uint64_t* block = NextBlock(filter, worm);
    return CallBlockContainsAvx2(block, worm.state(), filter.probes);
  }
};

TEST(Kernels, CalledAvx2EqualsPlain) {
  if (!__builtin_cpu_supports("avx2")) GTEST_SKIP() << "this processor has no AVX2";
  for (int probes = 1; probes <= rates::kMaxProbes; ++probes)
    ExpectFastPathsEqualPlain<CallsAvx2>({uint64_t{512} * 301, probes}, 200);
}
#endif

TEST(Kernels, SectorizedEqualsPlain) {
  for (const int probes : {4, 8, 16}) {
    for (const size_t length : kLengths) {
      for (const uint64_t bits : {512U, 512U * 301, 4U << 20})
        ExpectFastPathsEqualPlain<SectorizedLayout>({bits, probes}, length);
    }
  }
}

TEST(Kernels, SplitBlockEqualsPlain) {
  for (const size_t length : kLengths) {
    for (const uint64_t blocks : {1U, 64U, 301U})
      ExpectFastPathsEqualPlain<SplitBlockLayout>({256 * blocks, 8}, length);
  }
}

TEST(Kernels, TheBestAreInUseUnlessATestChoosesOthers) {
  std::vector<std::string> best_first;
  ForEachTarget([&] { best_first.emplace_back(KernelsInUse()); });
  EXPECT_EQ(KernelsInUse(), best_first.front());
}

TEST(Kernels, CuckooEqualsPlain) {
  for (int width = 8; width <= 32; ++width) {
    Handle handle =
        Must(Handle::Create({FilterKind::kCuckoo,
                             &CuckooFactory(),
                             {uint64_t{4} * 71 * static_cast<uint64_t>(width), 2, width}}));
    const Geometry& geometry = handle.geometry();
    std::vector<uint64_t> hashes = HardHashes(513, geometry.range, 1);
    for (size_t i = 0; i < hashes.size(); i += 3) CuckooInsert(geometry, hashes[i]).IgnoreError();
    const auto contains = [&](uint64_t hash) {
      return CuckooLayout::PlainContains(geometry, hash);
    };
    for (const uint64_t hash : RandomWords(2000, 2))
      ASSERT_EQ(CuckooLayout::Contains(geometry, hash), contains(hash));
    for (const uint64_t hash : hashes)
      ASSERT_EQ(CuckooLayout::Contains(geometry, hash), contains(hash));
    ForEachTarget([&] {
      for (const size_t length : kLengths)
        ExpectAnswers(handle, {hashes.data(), hashes.data() + length}, contains);
    });
  }
}

// The test reserves 256 GiB of address space, but touches very little of it.
TEST(Kernels, BlockedWorksOnBothSidesOfTwoToThe32Blocks) {
#if defined(_WIN32)
  GTEST_SKIP() << "Windows cannot commit 256 GiB without memory or swap space to back it";
#else
  constexpr uint64_t kBytes = (uint64_t{64} << 32) + 64;
  void* memory = mmap(nullptr, kBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) GTEST_SKIP() << "this system does not lend 256 GiB of addresses";
  uint64_t seed = 0;
  for (const uint64_t blocks : {kBytes / 64 - 2, kBytes / 64}) {
    Handle handle = Must(Handle::Over({FilterKind::kBlocked, &BlockedFactory(), {512 * blocks, 7}},
                                      {static_cast<uint64_t*>(memory), kBytes / 8}));
    ForEachTarget([&] {
      const std::vector<uint64_t> hashes = RandomWords(70, ++seed);
      ASSERT_TRUE(handle.Insert(ArrayOfHashes(hashes)).ok());
      for (const uint64_t hash : hashes)
        ASSERT_TRUE(PlainContains<BlockedLayout>(handle.geometry(), hash));
      ExpectAnswers(handle, hashes, [](uint64_t /*hash*/) { return true; });
    });
  }
  munmap(memory, kBytes);
#endif
}

}  // namespace
}  // namespace wormhash::internal
