#include <array>
#include <cmath>
#include <cstring>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "absl/hash/hash.h"
#include "gtest/gtest.h"
#include "wormhash/internal/plain_xxh3.h"
#include "wormhash/tests/base/flushing.h"
#include "wormhash/tests/hashing/guarded_page.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Fails;
using testing::ForEachTarget;
using testing::Must;
using testing::RandomWords;

static_assert(Moremur::Unmix(Moremur::Mix(12345)) == 12345);
static_assert(Mixed<Moremur>()(0) == 0xe7299dcd09e414d0);

template <typename Hasher, typename Key>
void ExpectStreamEqualsHasher(const Hasher& hasher, const std::vector<Key>& keys) {
  for (const size_t count : {0U, 1U, 7U, 8U, 31U, 32U, 33U, 63U, 64U, 65U, 130U}) {
    std::vector<uint64_t> hashes(count);
    const auto some = absl::MakeConstSpan(keys).subspan(3, count);
    ASSERT_EQ(AnyHasher(hasher).HashColumn(KeyColumn::Of(some), absl::MakeSpan(hashes)),
              absl::OkStatus());
    for (size_t i = 0; i < count; ++i) {
      ASSERT_EQ(hashes[i], hasher(some[i]));
      ASSERT_EQ(hashes[i], Must(AnyHasher(hasher).Hash(some[i])));
    }
  }
}

template <typename Hasher>
void ExpectVectorsEqualScalar(const char* name) {
  const Hasher hasher(0x8765432112345678);
  const std::vector<uint64_t> words = RandomWords(140, 3);
  ForEachTarget([&] {
    ExpectStreamEqualsHasher(hasher, words);
    EXPECT_EQ(Must(AnyHasher::Named(name, hasher.seed())), hasher);
  });
}

template <typename Mixer>
void ExpectMixer(const char* name, std::array<uint64_t, 6> outputs) {
  constexpr uint64_t kInputs[] = {0, 1, 3, 0x0123456789abcdef, 0x8000000000000000, UINT64_MAX};
  for (size_t i = 0; i < outputs.size(); ++i) EXPECT_EQ(Mixer::Mix(kInputs[i]), outputs[i]) << name;
  for (const uint64_t x : RandomWords(200, 1)) ASSERT_EQ(Mixer::Unmix(Mixer::Mix(x)), x) << name;
  ExpectVectorsEqualScalar<Mixed<Mixer>>(name);
}

TEST(Mixers, MatchKnownValuesInvertAndVectorise) {
  ExpectMixer<Murmur3>("murmur3", {0x0000000000000000, 0xb456bcfc34c2cb2c, 0x0b5181c509f8d8ce,
                                   0x87cbfbfe89022cea, 0x8f780810af31a493, 0x64b5720b4b825f21});
  ExpectMixer<Variant13>("variant13", {0x0000000000000000, 0x5692161d100b05e5, 0x1e535eede31428f0,
                                       0xb2c058e4ebb5112c, 0x25c26ea579cea98a, 0xb4d055fcf2cbbd7b});
  ExpectMixer<Moremur>("moremur", {0x0000000000000000, 0x3c02aa47758292bd, 0x850163e6ba26a867,
                                   0x6d97305f56288c62, 0x965c78486206422d, 0x78a9666a39c1a1b5});
  ExpectMixer<Xmxmx>("xmxmx", {0x0000000000000000, 0x7214d125da8f4723, 0x85c43d095850a71f,
                               0xe9fbf0d5b8c22c9d, 0xc5a8a367e9ca27eb, 0xae1661d4848f4828});
  ExpectMixer<Rrmxmx>("rrmxmx", {0x0000000000000000, 0x23085d6f7a569905, 0xcaea878c77a59454,
                                 0xc337a528d7e42497, 0x5e2d59ded82568fc, 0x8bc57fddf83265bd});
  ExpectMixer<Rrxmrrxmsx0>("rrxmrrxmsx0",
                           {0x0000000000000000, 0x0dadbfeeb7d64133, 0x27c640c5330912d0,
                            0x4461f52ab4d824c2, 0x71d61e1a39cf46db, 0xe398180adc04d6fc});
  ExpectMixer<Ettinger>("ettinger", {0xf291b5375c8c103e, 0xecf750df3f9f99e6, 0xcbc813debfba0dba,
                                     0x2c221a2b7bc90a2b, 0xfe21a1babc7d58ec, 0xeeb8133ac0a5fc24});
  ExpectMixer<Nasam>("nasam", {0x0000000000000000, 0x9c1a051e07b9e10d, 0x4177c1924a72909e,
                               0x770f13a0ab5b163d, 0x337802bf88123f66, 0x6e0c60e83ac07309});
  ExpectMixer<Mx3>("mx3", {0x0000000000000000, 0x071894de00d9981f, 0x1dceee2ce9e92b7c,
                           0xdfd8b22469f984a8, 0xe0a78385dbb4eed5, 0x96c7cbb7179e89f6});
}

TEST(Hashers, XxHashVectorsEqualScalar) {
  ExpectVectorsEqualScalar<Xxh64>("xxh64");
  ExpectVectorsEqualScalar<Xxh3>("xxh3");
}

TEST(Hashers, NarrowAndFloatingKeysVectorise) {
  std::vector<int16_t> shorts;
  std::vector<double> doubles = {1, 2, 3, -0.0, -std::nan("1")};
  for (int i = -70; i < 70; ++i) {
    shorts.push_back(static_cast<int16_t>(400 * i));
    doubles.push_back(i / 3.0);
  }
  ForEachTarget([&] {
    ExpectStreamEqualsHasher(Xxh64(1), shorts);
    ExpectStreamEqualsHasher(Mixed<Nasam>(1), doubles);
  });
}

TEST(Hashers, ANumberIsItsEightBytesToTheXxHashLibrary) {
  for (const uint64_t seed : {uint64_t{0}, uint64_t{7}, uint64_t{0xfedcba9876543210}}) {
    for (const uint64_t word : RandomWords(100, 2)) {
      const std::string_view bytes(reinterpret_cast<const char*>(&word), 8);
      ASSERT_EQ(Xxh64(seed)(word), Xxh64(seed)(bytes));
      ASSERT_EQ(Xxh3(seed)(word), Xxh3(seed)(bytes));
    }
  }
  EXPECT_EQ(Xxh3()(""), 0x2d06800538d394c2U);
}

TEST(Hashers, PlainXxh3EqualsTheXxHashLibraryAtEveryLength) {
  const std::vector<uint64_t> words = RandomWords(400, 3);
  const auto* const bytes = reinterpret_cast<const char*>(words.data());
  for (size_t size = 0; size <= 3100; ++size) {
    // The copy has no spare bytes, so a sanitizer notices a read outside the key.
    const std::vector<char> key(bytes + size % 61, bytes + size % 61 + size);
    ASSERT_EQ(internal::xxh3::Of(key.data(), size), Xxh3()(key)) << size;
  }
}

TEST(Hashers, EqualValuesAreOneKey) {
  enum class Colour : uint8_t { kRed = 1 };
  const Xxh64 hash;
  EXPECT_EQ(hash(int16_t{1}), hash(uint64_t{1}));
  EXPECT_EQ(hash(Colour::kRed), hash(1));
  EXPECT_EQ(hash(int8_t{-1}), hash(UINT64_MAX));
  EXPECT_NE(hash(UINT32_MAX), hash(-1));
  EXPECT_EQ(hash(1.5F), hash(1.5));
  EXPECT_EQ(hash(-0.0), hash(0.0));
  EXPECT_EQ(hash(-std::nanf("5")), hash(uint64_t{0x7ff8000000000000}));
  EXPECT_EQ(hash(std::numeric_limits<double>::infinity()), hash(uint64_t{0x7ff0000000000000}));
  EXPECT_EQ(hash("key"), hash(std::string("key")));
  EXPECT_EQ(hash("key"), hash(absl::string_view("key")));
  EXPECT_EQ(hash(static_cast<const char*>(nullptr)), hash(""));
}

TEST(Hashers, RehashedSpreadsAnIdentityHash) {
  auto filter = Must(BloomFilter<Rehashed<std::hash<int>>>::WithShape(100001, 7));
  for (int key = 0; key < 100; ++key) filter.Insert(key);
  EXPECT_NEAR(filter.EstimatedKeyCount(), 100, 2);
}

TEST(Hashers, RehashedTakesAnyKeyButIsNotSaved) {
  using Point = std::pair<int, std::string>;
  auto filter = Must(BlockedBloomFilter<Rehashed<absl::Hash<Point>>>::ForCapacity(1000, 1e-9));
  filter.InsertBatch(std::vector<Point>{{1, "a"}, {2, "b"}});
  EXPECT_TRUE(filter.MayContain(Point{2, "b"}));
  EXPECT_FALSE(filter.MayContain(Point{2, "a"}));
  EXPECT_TRUE(Fails(filter.ToBytes(), absl::StatusCode::kFailedPrecondition, "another process"));
}

TEST(Keys, ACharArrayEndsAtANulOrAtItsEnd) {
  const struct {
    char id[4];
    char tag[4];
  } row = {{'a', 'b', 'c', 'd'}, {'x', '\0', 'y', 'z'}};
  EXPECT_EQ(Xxh64()(row.id), Xxh64()(std::string("abcd")));
  EXPECT_EQ(Xxh3()(row.tag), Xxh3()(std::string("x")));
  const char column[2][2] = {{'a', 'b'}, {'c', 'd'}};
  auto filter = Must(SplitBlockFilter<>::WithShape(4096));
  filter.InsertBatch(column);
  EXPECT_TRUE(filter.MayContain("ab") && filter.MayContain("cd"));
}

TEST(Keys, ASubnormalFloatIsOneKeyWhenTheProcessorFlushesIt) {
  const volatile float tiny = -1e-40F;
  const uint64_t expected = Xxh64()(static_cast<double>(tiny));
  EXPECT_NE(expected, Xxh64()(0.0));
  volatile uint64_t hash = 0;
  testing::WithSubnormalsFlushed([&] { hash = Xxh64()(float{tiny}); });
  EXPECT_EQ(uint64_t{hash}, expected);
}

TEST(Hashers, BatchesOfStringsEqualSingleOnesAndReadNothingBeyondThem) {
  // Each string ends within a few bytes of a protected memory page, so reading past it can crash.
  const testing::GuardedPage guarded;
  char* const text = guarded.data();
  const size_t page = guarded.size();
  ASSERT_NE(text, nullptr);
  std::memcpy(text, RandomWords(page / 8, 1).data(), page);
  // The ranges of lengths give runs of short, medium and long strings, alone and in every mixture.
  const std::pair<uint64_t, uint64_t> ranges[] = {{0, 8},    {0, 23},   {0, 31},    {0, 39},
                                                  {0, 70},   {0, 299},  {32, 32},   {36, 36},
                                                  {32, 191}, {64, 210}, {191, 192}, {192, 400}};
  for (const auto& [shortest, longest] : ranges) {
    std::vector<std::string_view> strings = {{}};
    for (const uint64_t word : RandomWords(1300, longest)) {
      const size_t length = shortest + word % (longest + 1 - shortest);
      strings.emplace_back(text + page - length - (word >> 62), length);
    }
    ForEachTarget([&] {
      for (const AnyHasher& hasher : {AnyHasher(Xxh64(5)), AnyHasher(Xxh3()), AnyHasher(Xxh3(5))}) {
        std::vector<uint64_t> hashes(strings.size());
        ASSERT_EQ(hasher.HashColumn(KeyColumn::Of(strings), absl::MakeSpan(hashes)),
                  absl::OkStatus());
        for (size_t i = 0; i < strings.size(); ++i)
          ASSERT_EQ(hashes[i], Must(hasher.Hash(strings[i])));
      }
    });
  }
}

}  // namespace
}  // namespace wormhash
