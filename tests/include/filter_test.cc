#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::CountPassing;
using testing::Fails;
using testing::InsertAll;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

template <typename Filter>
class EveryKind : public ::testing::Test {
 protected:
  static Filter Holding(const std::vector<uint64_t>& keys, uint64_t capacity = 5000) {
    return testing::FilterOf<Filter>(keys, capacity, 0.01);
  }

  const std::vector<uint64_t> some_ = RandomWords(2000, 1);
  const std::vector<uint64_t> others_ = RandomWords(2000, 2);
};

using Filters =
    ::testing::Types<BlockedBloomFilter<Mixed<Moremur>>, BloomFilter<>, SplitBlockFilter<int64_t>,
                     CuckooFilter<Xxh3>, SectorizedBloomFilter<>, RibbonFilter<>, GrowingFilter<>,
                     CountingFilter<>, ExpiringFilter<>>;
TYPED_TEST_SUITE(EveryKind, Filters);

TEST(EveryKindOfFilter, IsInTheList) { EXPECT_EQ(testing::KindsIn(Filters()), FilterKinds()); }

TYPED_TEST(EveryKind, FindsEveryKeyAndKnowsItsOwnRate) {
  const std::vector<uint64_t> keys = RandomWords(20000, 3);
  const TypeParam filter = this->Holding(keys, keys.size());
  EXPECT_EQ(CountPassing(filter, keys), keys.size());
  EXPECT_NEAR(filter.EstimatedKeyCount(), 20000, 300);
  EXPECT_LT(filter.CurrentFpRate(), 0.011);
  const std::vector<uint64_t> absent = RandomWords(100000, 4);
  const double expected = 100000 * filter.CurrentFpRate();
  EXPECT_NEAR(static_cast<double>(CountPassing(filter, absent)), expected, 4 * std::sqrt(expected));
  EXPECT_EQ(BatchAnswers(filter, absent), SingleAnswers(filter, absent));
}

TYPED_TEST(EveryKind, CopiesAreEqualAndIndependent) {
  const TypeParam original = this->Holding(this->some_);
  TypeParam copy = original;
  EXPECT_EQ(copy, original);
  EXPECT_EQ(Must(original.Clone()), original);
  if constexpr (testing::kTakesInserts<TypeParam>) {
    copy.Clear();
  } else {
    copy = this->Holding({});
  }
  EXPECT_EQ(copy, this->Holding({}));
  EXPECT_NE(copy, original);
  EXPECT_EQ(copy.EstimatedKeyCount(), 0);
  EXPECT_EQ(copy.CurrentFpRate(), 0);
  EXPECT_EQ(CountPassing(original, this->some_), this->some_.size());
  copy = original;
  EXPECT_EQ(copy, original);
}

TYPED_TEST(EveryKind, MovedFromPassesEveryKeyAndCanBeAssignedTo) {
  TypeParam filter = this->Holding(this->some_);
  const TypeParam taken = std::move(filter);
  // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  if constexpr (testing::kTakesInserts<TypeParam>) {
    filter.Clear();
    static_cast<void>(filter.InsertBatch(this->some_));
  }
  EXPECT_EQ(filter.bit_count(), 0U);
  EXPECT_EQ(CountPassing(filter, this->others_), this->others_.size());
  EXPECT_EQ(BatchAnswers(filter, this->others_), SingleAnswers(filter, this->others_));
  EXPECT_TRUE(Fails(filter.ToBytes(), absl::StatusCode::kFailedPrecondition, "moved from"));
  // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  filter = taken;
  EXPECT_EQ(filter, this->Holding(this->some_));
}

TYPED_TEST(EveryKind, UnionHoldsTheKeysOfBothOrChangesNothing) {
  AnyFilter filter = this->Holding(this->some_);
  const bool unites = HasTrait(filter.kind(), Trait::kUnites);
  ASSERT_EQ(filter.UnionWith(this->Holding(this->others_)).ok(), unites);
  EXPECT_EQ(CountPassing(filter, this->some_), 2000U);
  EXPECT_EQ(CountPassing(filter, this->others_) == 2000, unites);
  const AnyFilter before = filter;
  EXPECT_FALSE(filter.UnionWith(this->Holding({}, 50)).ok());
  EXPECT_EQ(filter, before);
}

TYPED_TEST(EveryKind, TooFewAnswersIsAnErrorThatLosesNoKey) {
  bool answers[2] = {};
  EXPECT_TRUE(Invalid(this->Holding({}).MayContainBatch(this->some_, answers), "2000 keys"));
  EXPECT_TRUE(answers[0] && answers[1]);
}

template <typename Filter>
class BitFilter : public EveryKind<Filter> {};

using BitFilters = ::testing::Types<BloomFilter<>, BlockedBloomFilter<Mixed<Moremur>>,
                                    SplitBlockFilter<int64_t>, SectorizedBloomFilter<>>;
TYPED_TEST_SUITE(BitFilter, BitFilters);

TYPED_TEST(BitFilter, UnionEqualsInsertingBoth) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const auto a = RandomWords(37 * seed, seed);
    const auto b = RandomWords(100, seed + 100);
    TypeParam united = this->Holding(a, 50 * seed);
    TypeParam both = united;
    ASSERT_EQ(united.UnionWith(this->Holding(b, 50 * seed)), absl::OkStatus());
    for (const uint64_t key : b) both.Insert(key);
    ASSERT_EQ(united, both);
  }
}

TYPED_TEST(BitFilter, IntersectionKeepsTheCommonKeys) {
  const auto common = RandomWords(100, 5);
  TypeParam a = this->Holding(this->some_);
  TypeParam b = this->Holding(this->others_);
  a.InsertBatch(common);
  b.InsertBatch(common);
  ASSERT_EQ(a.IntersectWith(b), absl::OkStatus());
  EXPECT_EQ(CountPassing(a, common), common.size());
  EXPECT_LT(CountPassing(a, this->some_), 10U);
  EXPECT_TRUE(Invalid(a.IntersectWith(this->Holding({}, 50)), "size in bits"));
}

TYPED_TEST(BitFilter, InsertIfNewIsTrueOnce) {
  TypeParam filter = this->Holding({});
  EXPECT_TRUE(filter.InsertIfNew(int64_t{0}));
  EXPECT_FALSE(filter.InsertIfNew(int64_t{0}));
  EXPECT_EQ(filter, this->Holding({0}));
}

TYPED_TEST(BitFilter, WithoutMemoryEveryKeyIsNew) {
  TypeParam filter = this->Holding({});
  const TypeParam taken = std::move(filter);
  // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  EXPECT_TRUE(filter.InsertIfNew(int64_t{0}) && filter.InsertIfNew(int64_t{0}));
  EXPECT_TRUE(ConcurrentFilter(filter).InsertIfNew(int64_t{0}));
  // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}

template <typename Filter>
class SizedKind : public EveryKind<Filter> {};

using SizedFilters =
    ::testing::Types<BloomFilter<>, BlockedBloomFilter<Mixed<Moremur>>, SplitBlockFilter<int64_t>,
                     CuckooFilter<Xxh3>, SectorizedBloomFilter<>>;
TYPED_TEST_SUITE(SizedKind, SizedFilters);

TYPED_TEST(SizedKind, UnitesOnlyWithItsOwnSize) {
  TypeParam filter = this->Holding(this->some_);
  EXPECT_EQ(filter.UnionWith(this->Holding(this->others_)), absl::OkStatus());
  EXPECT_TRUE(Invalid(filter.UnionWith(this->Holding({}, 50)), "size in bits"));
}

TYPED_TEST(SizedKind, LivesInTheCallersMemory) {
  const TypeParam expected = this->Holding(this->some_);
  const Shape shape = expected.shape();
  std::vector<uint64_t> arena(Must(WordCount(AnyFilterView(expected).kind(), shape)));
  TypeParam writer = Must(TypeParam::OverWords(absl::MakeSpan(arena), shape));
  InsertAll(writer, this->some_);
  EXPECT_EQ(absl::MakeConstSpan(arena), expected.words());
  EXPECT_EQ(Must(TypeParam::OverWords(absl::MakeSpan(arena), shape)), expected);
  TypeParam copy = writer;
  copy.Clear();
  EXPECT_EQ(writer, expected);
  EXPECT_TRUE(Invalid(TypeParam::OverWords(absl::MakeSpan(arena).subspan(1), shape), "words"));
}

TYPED_TEST(BitFilter, SaturatedHasInfinitelyManyKeys) {
  const TypeParam filter = this->Holding(RandomWords(20000, 6), 1);
  EXPECT_EQ(filter.EstimatedKeyCount(), INFINITY);
  EXPECT_EQ(filter.CurrentFpRate(), 1);
}

TEST(Shapes, RoundDownToAValidSize) {
  EXPECT_EQ(Must(BloomFilter<>::WithShape(1024, 7)).bit_count(), 1023U);
  EXPECT_EQ(Must(BloomFilter<>::WithShape(1, 64)).bit_count(), 1U);
  EXPECT_EQ(Must(SplitBlockFilter<>::WithShape(1023)).bit_count(), 768U);
  EXPECT_EQ(Must(CuckooFilter<>::WithShape(1000, 10)).bit_count(), 1000U);
  const auto blocked = Must(BlockedBloomFilter<>::WithShape(2500, 7));
  EXPECT_EQ(blocked.bit_count(), 1536U);
  EXPECT_EQ(blocked.words().size(), 24U);
  EXPECT_EQ(reinterpret_cast<uintptr_t>(blocked.words().data()) % 64, 0U);
}

TEST(Shapes, BadOnesNameTheirCause) {
  EXPECT_TRUE(Invalid(BloomFilter<>::WithShape(0, 7), "too few"));
  EXPECT_TRUE(Invalid(BlockedBloomFilter<>::WithShape(511, 7), "512"));
  EXPECT_TRUE(Invalid(BloomFilter<>::WithShape(99, 0), "probes must be 1 to 64"));
  EXPECT_TRUE(Invalid(BlockedBloomFilter<>::WithShape(512, 65), "probes must be 1 to 64"));
  EXPECT_TRUE(Invalid(CuckooFilter<>::WithShape(512, 7), "8 to 32"));
  EXPECT_TRUE(Invalid(BloomFilter<>::WithShape(UINT64_MAX, 7), "too many"));
  EXPECT_TRUE(Fails(BloomFilter<>::WithShape(uint64_t{1} << 60, 7),
                    absl::StatusCode::kResourceExhausted, "cannot allocate"));
}

TEST(Shapes, UnionSaysWhatDiffers) {
  auto filter = Must(BloomFilter<>::WithShape(99, 3));
  EXPECT_TRUE(
      Invalid(filter.UnionWith(Must(BloomFilter<>::WithShape(99, 4))), "in probes (3 and 4)"));
  const auto seeded = Must(BloomFilter<>::WithShape(99, 3, Xxh64(9)));
  EXPECT_TRUE(Invalid(filter.UnionWith(seeded), "in seed (0 and 9)"));
  EXPECT_NE(filter, seeded);
}

TEST(Keys, EdgeValuesAreOrdinary) {
  auto filter = Must(BloomFilter<>::WithShape(100001, 7));
  filter.InsertBatch(std::array<std::string, 2>{"", std::string(1, '\0')});
  filter.Insert(-0.0);
  filter.Insert(std::nan("3"));
  EXPECT_NEAR(filter.EstimatedKeyCount(), 4, 0.01);
  EXPECT_TRUE(filter.MayContain("") && filter.MayContain(0.0) && filter.MayContain(NAN));

  auto mixed = Must(BloomFilter<Mixed<Murmur3>>::WithShape(100001, 7));
  mixed.Insert(0);
  EXPECT_NEAR(mixed.EstimatedKeyCount(), 1, 0.01);
}

template <typename Hash, typename Key>
void ExpectUnionComparesFunctions(const Hash& some, const Hash& same, const Hash& other,
                                  const Key& key) {
  using Filter = BloomFilter<Rehashed<Hash>>;
  const auto make = [](const Hash& hash) {
    return Must(Filter::WithShape(999, 3, Rehashed<Hash>(1, hash)));
  };
  Filter filter = make(some);
  Filter alike = make(same);
  alike.Insert(key);
  EXPECT_TRUE(Invalid(filter.UnionWith(make(other)), "hash functions"));
  EXPECT_TRUE(Invalid(filter.IntersectWith(make(other)), "hash functions"));
  EXPECT_NE(filter, make(other));
  EXPECT_EQ(filter.UnionWith(alike), absl::OkStatus());
  EXPECT_TRUE(filter.MayContain(key));
}

TEST(Rehashed, FunctionsWithDifferentStateAreNotCombined) {
  const auto xor_with = [](size_t salt) { return [salt](size_t key) { return key ^ salt; }; };
  ExpectUnionComparesFunctions(xor_with(1), xor_with(1), xor_with(2), 5U);
  ExpectUnionComparesFunctions<std::function<size_t(size_t)>>(xor_with(1), xor_with(1), xor_with(2),
                                                              5U);
  const auto after = [](std::string salt) {
    return [salt = std::move(salt)](const std::string& key) {
      return std::hash<std::string>()(salt + key);
    };
  };
  ExpectUnionComparesFunctions(after("a"), after("a"), after("b"), "key");
}

TEST(Keys, BytesAreTheStringOfThoseBytes) {
  const std::array<uint8_t, 3> digest = {'a', 0, 'b'};
  const uint64_t hash = Xxh64()(std::string("a\0b", 3));
  EXPECT_EQ(Xxh64()(Bytes(digest.data(), 3)), hash);
  EXPECT_EQ(Xxh64()(digest), hash);
  EXPECT_EQ(Xxh64()(absl::MakeSpan(digest)), hash);
  auto filter = Must(BloomFilter<>::WithShape(100001, 7));
  filter.InsertBatch(std::vector<Bytes>{{digest.data(), 3}});
  filter.InsertBatch(digest);  // Passed as a batch, the array is three integer keys.
  EXPECT_TRUE(filter.MayContainHash(hash) && filter.MayContain(0) && filter.MayContain('b'));
}

}  // namespace
}  // namespace wormhash
