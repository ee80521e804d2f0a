#include <array>
#include <cstring>
#include <limits>
#include <map>
#include <string>
#include <string_view>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Fails;
using testing::Invalid;
using testing::Must;

using namespace std::string_literals;

std::string Header(const std::string& size, const std::string& last_union = "\x1c\x1c\0\0"s) {
  return "\x15" + size + "\x1c\x1c\0\0\x1c\x1c\0\0"s + last_union + '\0';
}

// Rebuilds bloom_filter.xxhash.bin, from apache/parquet-testing, out of its non-zero blocks.
std::string ParquetTestingFilter() {
  const std::map<size_t, std::array<uint64_t, 4>> blocks = {
      {4, {0x20000100000, 0x8000000400, 0x8000000000000200, 0x800000010000000}},
      {5, {0x1000000000800000, 0x1000000000000001, 0x20000000000020, 0x8000040000000}},
      {7, {0x40000000000004, 0x8000000400000, 0x200004000000, 0x200000010}},
      {10, {0x80000200000, 0x2000000000000100, 0x800000000800000, 0x100000000100}},
  };
  std::string bitset(1024, '\0');
  for (const auto& [block, words] : blocks) std::memcpy(&bitset[32 * block], words.data(), 32);
  return Header("\x80\x10") + bitset;
}

TEST(SplitBlockFilter, ReproducesParquetsTestFile) {
  auto filter = Must(SplitBlockFilter<>::WithShape(8192));
  filter.InsertBatch(std::array{"hello", "parquet", "bloom", "filter"});
  EXPECT_EQ(Must(filter.ToParquet()), ParquetTestingFilter());
  EXPECT_EQ(Must(SplitBlockFilter<>::FromParquet(ParquetTestingFilter() + "the rest of a file")),
            filter);
}

TEST(SplitBlockFilter, HashesThePhysicalBytes) {
  EXPECT_EQ(Must(SplitBlockFilter<int32_t>::WithShape(256)).hasher()(-2),
            Xxh64()("\xfe\xff\xff\xff"));
  EXPECT_EQ(Must(SplitBlockFilter<int64_t>::WithShape(256)).hasher()(int64_t{-2}), Xxh64()(-2));
  EXPECT_EQ(Must(SplitBlockFilter<float>::WithShape(256)).hasher()(-0.0F), Xxh64()("\0\0\0\x80"s));
  EXPECT_EQ(Must(SplitBlockFilter<double>::WithShape(256)).hasher()(-0.0),
            Xxh64()(uint64_t{1} << 63));
}

TEST(SplitBlockFilter, RatesMatchTheSpecificationsExamples) {
  const Shape shape{262144, 8};
  EXPECT_NEAR(Must(ExpectedFpRate(FilterKind::kSplitBlock, shape, 26214)), 0.0126, 0.0001);
  EXPECT_NEAR(Must(ExpectedFpRate(FilterKind::kSplitBlock, shape, 52428)), 0.18, 0.005);
  EXPECT_NEAR(Must(ExpectedFpRate(FilterKind::kSplitBlock, shape, 13107)), 0.0004, 0.00005);
}

TEST(SplitBlockFilter, DefaultSizesAreArrows) {
  EXPECT_EQ(Must(SplitBlockFilter<>::ForCapacity(0, 0.01)).bit_count(), 256U);
  EXPECT_EQ(Must(SplitBlockFilter<>::ForCapacity(1000, 0.01)).bit_count(), 16384U);
  EXPECT_EQ(Must(SplitBlockFilter<>::ForCapacity(1000, 0.01, ParquetSizes::kAny)).bit_count(),
            10752U);
  EXPECT_TRUE(Invalid(SplitBlockFilter<>::ForCapacity(200'000'000, 0.01), "128 MiB"));
}

TEST(SplitBlockFilter, RefusesEveryTruncation) {
  const std::string bytes = ParquetTestingFilter();
  for (size_t size = 0; size < bytes.size(); ++size) {
    ASSERT_TRUE(Fails(SplitBlockFilter<>::FromParquet(bytes.substr(0, size)),
                      absl::StatusCode::kDataLoss, "truncated"));
  }
}

TEST(SplitBlockFilter, RefusesBadHeadersAndSkipsNewFields) {
  const auto read = [](const std::string& header) {
    return SplitBlockFilter<>::FromParquet(header + std::string(32, 'x'));
  };
  EXPECT_TRUE(Fails(read(Header("\x42")), absl::StatusCode::kDataLoss, "claims 33 bytes"));
  EXPECT_TRUE(Fails(read(Header("\x3f")), absl::StatusCode::kDataLoss, "claims -32 bytes"));
  EXPECT_TRUE(Fails(read(Header("\x40", "\x1c\x2c\0\0"s)), absl::StatusCode::kUnimplemented,
                    "compression"));
  EXPECT_TRUE(Fails(read(Header("\x40", "")), absl::StatusCode::kDataLoss, "malformed"));
  EXPECT_TRUE(Fails(read(std::string(100000, '\x1c')), absl::StatusCode::kDataLoss, "malformed"));
  // The reader must skip three unknown Thrift fields: a string, a list of two integers and a bool.
  EXPECT_EQ(Must(read(Header("\x40", "\x1c\x1c\0\0\x18\x02hi\x19\x25\x02\x04\x11"s))),
            Must(read(Header("\x40"))));
}

TEST(SplitBlock, BytesBeyondTheLastWholeBlockAreUnused) {
  auto filter = Must(SplitBlockFilter<>::WithShape(8 * 49984));
  filter.Insert("key");
  std::string bytes = Must(filter.ToParquet()) + std::string(16, '\0');
  bytes.replace(1, 3, "\xa0\x8d\x06");  // 50,000 as a zigzag varint.
  EXPECT_EQ(Must(SplitBlockFilter<>::FromParquet(bytes)), filter);
}

template <typename Float>
void ExpectEqualValuesAreFound() {
  const Float nan = std::numeric_limits<Float>::quiet_NaN();
  auto filter = Must(SplitBlockFilter<Float>::WithShape(4096));
  const std::vector<Float> queries = {0, nan, 1};
  EXPECT_EQ(testing::BatchAnswers(filter, queries), (std::vector<bool>{false, false, false}));
  filter.InsertBatch(std::vector<Float>{-Float{0}, -nan});
  EXPECT_FALSE(filter.MayContainHash(filter.hasher()(Float{0})))
      << "inserts must stay as Parquet's";
  const std::vector<bool> expected = {true, true, false};
  EXPECT_EQ(testing::SingleAnswers(filter, queries), expected);
  EXPECT_EQ(testing::BatchAnswers(filter, queries), expected);
  EXPECT_EQ(testing::SingleAnswers(AnyFilter(filter), queries), expected);
  EXPECT_EQ(testing::SingleAnswers(ConcurrentFilter(filter), queries), expected);
}

TEST(SplitBlock, AQueryTriesBothZerosAndTheUsualNans) {
  ExpectEqualValuesAreFound<float>();
  ExpectEqualValuesAreFound<double>();
}

}  // namespace
}  // namespace wormhash
