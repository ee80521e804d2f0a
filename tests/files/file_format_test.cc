#include <cstdio>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::CountPassing;
using testing::Fails;
using testing::FilterOf;
using testing::InsertAll;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

using Blocked = BlockedBloomFilter<>;
constexpr auto kDataLoss = absl::StatusCode::kDataLoss;

std::string Contents(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

// Checks that the golden (checked-in) file `name` holds the same filter as inserting `keys` into
// `fresh` gives. Most golden files hold the keys 0 to 199, as integers or as decimal strings.
template <typename Filter, typename Keys>
void ExpectGolden(const std::string& name, Filter fresh, const Keys& keys) {
  SCOPED_TRACE(name);
  const std::string path = "tests/golden/" + name;
  const Filter loaded = Must(Filter::Load(path));
  EXPECT_EQ(CountPassing(loaded, keys), keys.size());
  EXPECT_EQ(Must(loaded.ToBytes()), Contents(path));
  InsertAll(fresh, keys);
  if constexpr (std::is_same_v<Filter, CuckooFilter<>>) {
    // A cuckoo filter may put a key in any of several slots, so only the answers are compared.
    const auto probes = RandomWords(20000, 1);
    EXPECT_EQ(SingleAnswers(loaded, probes), SingleAnswers(fresh, probes));
  } else {
    EXPECT_EQ(loaded, fresh);
  }
}

TEST(FileFormat, Version1GoldenFilesOpen) {
  std::vector<std::string> strings;
  std::vector<int32_t> integers;
  for (int i = 0; i < 200; ++i) {
    strings.push_back(absl::StrCat(i));
    integers.push_back(i);
  }
  ExpectGolden("v1-standard.worm", Must(BloomFilter<Xxh3>::WithShape(1921, 7, Xxh3(7))), strings);
  ExpectGolden("v1-blocked.worm", Must(Blocked::WithShape(2560, 3)), strings);
  ExpectGolden("v1-blocked-moremur.worm",
               Must(BlockedBloomFilter<Mixed<Moremur>>::WithShape(2560, 3, Mixed<Moremur>(42))),
               integers);
  ExpectGolden("v1-parquet-int32.worm", Must(SplitBlockFilter<int32_t>::WithShape(4096)), integers);
  ExpectGolden("v1-cuckoo.worm", Must(CuckooFilter<>::WithShape(2916, 9)), strings);
}

std::vector<std::string> Decimals(int count) {
  std::vector<std::string> strings;
  strings.reserve(static_cast<size_t>(count));
  for (int i = 0; i < count; ++i) strings.push_back(absl::StrCat(i));
  return strings;
}

TEST(FileFormat, GrowingGoldenFilesOpen) {
  for (const int count : {0, 200, 2000}) {
    ExpectGolden(absl::StrCat("v2-growing-", count, ".worm"), Must(GrowingFilter<>::ForRate(0.01)),
                 Decimals(count));
  }
  // The first 1100 of these 2000 keys are chosen so that their stored hash bits start with four
  // zeros, which overfills the filter's first page.
  std::vector<std::string> keys;
  for (const std::string& key : Decimals(30000)) {
    const bool crowds = Xxh64()(key) * 0x9e3779b97f4a7c15 >> 60 == 0;
    if (keys.size() < 2000 && (crowds || keys.size() >= 1100)) keys.push_back(key);
  }
  ExpectGolden("v2-growing-crowded.worm", Must(GrowingFilter<>::ForRate(0.01)), keys);
}

TEST(FileFormat, ACountingGoldenFileOpens) {
  std::vector<std::string> keys;  // The key i is inserted i % 7 times.
  for (int i = 0; i < 500; ++i)
    keys.insert(keys.end(), static_cast<size_t>(i % 7), absl::StrCat(i));
  ExpectGolden("v2-counting-500.worm", Must(CountingFilter<>::ForRate(0.01)), keys);
  const auto view = Must(FilterView<CountingFilter<>>::Map("tests/golden/v2-counting-500.worm"));
  for (uint64_t i = 0; i < 500; ++i) EXPECT_EQ(view.Count(absl::StrCat(i)), i % 7);
}

// The file was made by inserting the keys 0 to 999 in order, with a window of 500 inserts.
TEST(FileFormat, AnExpiringGoldenFileOpens) {
  const std::string path = "tests/golden/v2-expiring-1000.worm";
  auto loaded = Must(ExpiringFilter<>::Load(path));
  auto fresh = Must(ExpiringFilter<>::ForWindow({500, Window::kInserts}, 0.01));
  InsertAll(fresh, Decimals(1000));
  EXPECT_EQ(loaded, fresh);
  EXPECT_EQ(Must(fresh.ToBytes()), Contents(path));
  EXPECT_EQ(loaded.now(), 1000U);
  // Key i was inserted at time i + 1, and keys expire in groups (epochs) of 63 time units. The
  // window starts at time 500, in the epoch that began at time 441, so keys from 440 on remain.
  for (int i = 0; i < 1000; ++i) EXPECT_EQ(loaded.MayContain(absl::StrCat(i)), i >= 440) << i;
}

TEST(FileFormat, AGoldenFileKeepsItsFormOfKeys) {
  const std::string path = "tests/golden/v2-blocked-trim-ignore-case.worm";
  const Blocked loaded = Must(Blocked::Load(path));
  EXPECT_EQ(loaded.key_form(), (KeyForm{KeyForm::kString, /*trim=*/true, /*ignore_case=*/true}));
  EXPECT_EQ(CountPassing(loaded, Decimals(200)), 200U);
  EXPECT_EQ(Must(loaded.ToBytes()), Contents(path));
  AnyFilter plain = Must(Blocked::WithShape(loaded.bit_count(), loaded.probe_count()));
  EXPECT_TRUE(testing::Invalid(plain.UnionWith(loaded), "form of keys"));
  ASSERT_EQ(plain.SetKeyForm(loaded.key_form()), absl::OkStatus());
  EXPECT_EQ(plain.UnionWith(loaded), absl::OkStatus());
  EXPECT_EQ(Must(plain.ToBytes()), Contents(path));
}

TEST(FileFormat, GoldenFilesOfDatesAndOfPartsOpen) {
  std::vector<absl::CivilDay> days;
  std::vector<std::tuple<std::string, int, absl::CivilDay, absl::Time, Decimal, absl::int128>> rows;
  for (int i = 0; i < 200; ++i) {
    days.push_back(absl::CivilDay(2026, 1, 1) + i);
    rows.emplace_back(absl::StrCat(i), i, days.back(), absl::FromUnixMillis(i), Decimal(i, 2),
                      absl::MakeInt128(i - 100, 7));
  }
  ExpectGolden("v2-blocked-date.worm", Must(Blocked::WithShape(2560, 3)), days);
  ExpectGolden("v3-blocked-parts.worm", Must(Blocked::WithShape(2560, 3)), rows);

  const std::string bytes = Contents("tests/golden/v3-blocked-parts.worm");
  EXPECT_EQ(Must(AnyFilter::FromBytes(bytes)).key_form().ToString(),
            "string,int64,date,timestamp,decimal,decimal");
  for (size_t byte = 64; byte < 128; ++byte) {
    EXPECT_TRUE(Fails(Blocked::FromBytes(bytes.substr(0, byte)), kDataLoss, "truncated"));
    std::string damaged = bytes;
    damaged[byte] ^= 1;
    EXPECT_TRUE(Fails(Blocked::FromBytes(damaged), kDataLoss, "damaged"));
  }
}

// A ribbon filter's equations have many solutions, and the format allows any of them. So these
// files are only loaded and queried, and not compared with a fresh build.
TEST(FileFormat, RibbonGoldenFilesOpen) {
  for (const int count : {0, 200, 40000}) {
    const std::string path = absl::StrCat("tests/golden/v2-ribbon-", count, ".worm");
    const auto loaded = Must(RibbonFilter<>::Load(path));
    EXPECT_EQ(BatchAnswers(loaded, Decimals(count)),
              std::vector<bool>(static_cast<size_t>(count), true));
    EXPECT_LE(CountPassing(loaded, RandomWords(10000, 1)), count == 0 ? 0U : 1100U);
    EXPECT_EQ(Must(loaded.ToBytes()), Contents(path));
  }
}

TEST(FileFormat, SectorizedGoldenFilesOpen) {
  const auto strings = Decimals(200);
  for (const auto& [probes, rate] : {std::pair{4, 0.1}, {8, 0.01}, {16, 1e-5}}) {
    ExpectGolden(absl::StrCat("v2-sectorized-", probes, ".worm"),
                 Must(SectorizedBloomFilter<>::ForCapacity(200, rate)), strings);
  }
}

template <typename Filter>
class Stored : public ::testing::Test {};
using StoredFilters =
    ::testing::Types<Blocked, BloomFilter<Xxh3>, SplitBlockFilter<int64_t>,
                     CuckooFilter<Mixed<Mx3>>, SectorizedBloomFilter<>, RibbonFilter<>,
                     GrowingFilter<>, CountingFilter<>, ExpiringFilter<>>;
TYPED_TEST_SUITE(Stored, StoredFilters);

TEST(EveryStoredKind, IsInTheList) { EXPECT_EQ(testing::KindsIn(StoredFilters()), FilterKinds()); }

TYPED_TEST(Stored, RoundTripsThroughBytesFilesAndViews) {
  const std::string path = testing::TemporaryPath("round-trip");
  for (uint64_t seed = 0; seed < 8; ++seed) {
    const uint64_t keys = 100 * seed * seed;
    const auto filter = FilterOf<TypeParam>(RandomWords(keys, seed), keys,
                                            0.3 / static_cast<double>(1 << (2 * seed)));
    const std::string bytes = Must(filter.ToBytes());
    ASSERT_EQ(filter.Save(path), absl::OkStatus());
    ASSERT_EQ(Contents(path), bytes);
    ASSERT_EQ(Must(TypeParam::FromBytes(bytes)), filter);
    ASSERT_EQ(Must(TypeParam::Load(path)), filter);

    const auto queries = RandomWords(200 * seed * seed + 1, seed);
    for (const auto& view :
         {Must(FilterView<TypeParam>::FromBytes(bytes)), Must(FilterView<TypeParam>::Map(path))}) {
      ASSERT_EQ(view.Verify(), absl::OkStatus());
      ASSERT_EQ(SingleAnswers(view, queries), SingleAnswers(filter, queries));
      ASSERT_EQ(BatchAnswers(view, queries), SingleAnswers(filter, queries));
    }
  }
  std::remove(path.c_str());
}

TYPED_TEST(Stored, EveryTruncationAndEveryFlippedBitIsRefused) {
  const auto filter = FilterOf<TypeParam>(RandomWords(30, 1), 30, 0.01);
  const std::string bytes = Must(filter.ToBytes());
  const std::string path = testing::TemporaryPath("damaged");
  const auto load = [&](const std::string& damaged) {
    std::remove(path.c_str());
    std::ofstream(path, std::ios::binary) << damaged;
    const auto view = FilterView<TypeParam>::FromBytes(damaged);
    EXPECT_FALSE(view.ok() && view->Verify().ok());
    EXPECT_FALSE(TypeParam::FromBytes(damaged).ok());
    return TypeParam::Load(path).status();
  };
  for (size_t size = 0; size < bytes.size(); ++size)
    ASSERT_TRUE(Fails(load(bytes.substr(0, size)), kDataLoss, "truncated"));
  ASSERT_TRUE(Fails(load(bytes + "x"), kDataLoss, "data follows"));
  for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    std::string damaged = bytes;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ (1 << (bit % 8)));
    const absl::Status status = load(damaged);
    ASSERT_NE(status.message().find(bit < 64 ? "magic" : "damaged"), std::string::npos)
        << bit << status;
  }
  std::remove(path.c_str());
}

// Returns the file `bytes` with the header field at `offset` set to `value`, and the header's
// checksum recomputed so that it still matches.
template <typename Field>
std::string WithField(std::string bytes, size_t offset, Field value) {
  std::memcpy(&bytes[offset], &value, sizeof(value));
  const uint64_t checksum = Xxh3()(bytes.substr(0, 56));
  std::memcpy(&bytes[56], &checksum, 8);
  return bytes;
}

TEST(FileFormat, ForgedHeadersAreRefusedBeforeAllocating) {
  const std::string bytes = Must(Must(Blocked::WithShape(512, 3)).ToBytes());
  const uint64_t huge = (uint64_t{1} << 59) + 512;
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(WithField(bytes, 16, huge), 32, huge / 8)),
                    kDataLoss, "truncated"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 16, huge)), kDataLoss, "not a size"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 16, UINT64_MAX)), kDataLoss, "too many"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 13, uint8_t{65})), kDataLoss, "probes"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 40, uint8_t{1})), kDataLoss, "reserved"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 8, uint16_t{4})),
                    absl::StatusCode::kUnimplemented, "version 4 is newer"));
  EXPECT_TRUE(Fails(Blocked::FromBytes(WithField(bytes, 12, uint8_t{77})),
                    absl::StatusCode::kUnimplemented, "kind 77"));
}

TEST(FileFormat, TheWrongTypeIsAnErrorThatNamesBoth) {
  const std::string bytes = Must(Must(Blocked::WithShape(512, 3, Xxh64(99))).ToBytes());
  EXPECT_EQ(Must(Blocked::FromBytes(bytes)).hasher().seed(), 99U);
  EXPECT_TRUE(Fails(BloomFilter<Xxh3>::FromBytes(bytes), absl::StatusCode::kFailedPrecondition,
                    "holds a blocked filter with hasher xxh64, but was opened as a standard filter "
                    "with hasher xxh3"));
  EXPECT_TRUE(Fails(SplitBlockFilter<int64_t>::Load("tests/golden/v1-parquet-int32.worm"),
                    absl::StatusCode::kFailedPrecondition, "parquet-int32"));
}

TYPED_TEST(Stored, AViewCopiesNothingAndLiesAtAnyAddress) {
  const auto filter = FilterOf<TypeParam>(RandomWords(300, 1), 300, 0.01);
  const auto queries = RandomWords(900, 1);
  for (size_t offset = 0; offset < 8; ++offset) {
    const std::string block = std::string(offset, 'x') + Must(filter.ToBytes());
    const auto view =
        Must(FilterView<TypeParam>::FromBytes(std::string_view(block).substr(offset)));
    if (offset != 0 || !HasTrait(AnyFilterView(view).kind(), Trait::kGrows)) {
      EXPECT_EQ(static_cast<const void*>(view.words().data()),
                offset == 0 ? block.data() + 64 : nullptr);
    }
    EXPECT_EQ(SingleAnswers(view, queries), SingleAnswers(filter, queries));
    testing::ForEachTarget(
        [&] { EXPECT_EQ(BatchAnswers(view, queries), SingleAnswers(filter, queries)); });
    EXPECT_EQ(view.CurrentFpRate(), filter.CurrentFpRate());
    if constexpr (testing::kTakesInserts<TypeParam>) {
      auto united = FilterOf<TypeParam>({}, 300, 0.01);
      EXPECT_EQ(united.UnionWith(view), absl::OkStatus());
      EXPECT_EQ(SingleAnswers(united, queries), SingleAnswers(filter, queries));
    }
  }
}

TYPED_TEST(Stored, ADamagedViewIsNeverCombinedIntoAFilter) {
  auto filter = FilterOf<TypeParam>(RandomWords(100, 1), 300, 0.01);
  std::string bytes = Must(filter.ToBytes());
  bytes[(64 + bytes.size()) / 2] ^= 1;
  const auto view = Must(FilterView<TypeParam>::FromBytes(bytes));
  AnyFilter any = filter;
  if constexpr (testing::kTakesInserts<TypeParam>) {
    EXPECT_TRUE(Fails(filter.UnionWith(view), kDataLoss, "damaged"));
    EXPECT_TRUE(Fails(any.IntersectWith(view), kDataLoss, "damaged"));
  }
  EXPECT_TRUE(Fails(any.Includes(view), kDataLoss, "damaged"));
  EXPECT_EQ(any, filter);
}

}  // namespace
}  // namespace wormhash
