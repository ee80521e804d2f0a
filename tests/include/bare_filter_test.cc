#include "wormhash/bare_filter.h"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

// Returns a bare filter of exactly `size` bytes, so that a sanitizer catches any overrun.
std::vector<uint8_t> Built(const std::vector<uint64_t>& hashes, size_t size) {
  std::vector<uint8_t> bytes(size, 0x5a);
  BuildBareFilter(hashes.data(), hashes.size(), bytes.data(), size);
  return bytes;
}

bool Passes(const std::vector<uint8_t>& bytes, uint64_t hash) {
  return BareFilterMayContain(bytes.data(), bytes.size(), hash);
}

TEST(BareFilter, HasTheBitsAndTheAnswersOfAStandardFilter) {
  for (const size_t size : {9U, 10U, 44U, 1025U, 1026U}) {
    for (const size_t keys : {size_t{0}, size_t{1}, size_t{4}, size / 2, size}) {
      const std::vector<uint64_t> hashes = RandomWords(keys, size);
      const std::vector<uint8_t> bytes = Built(hashes, size);
      const BareShape shape = BareFilterShape(size, keys);
      auto standard = Must(BloomFilter<>::WithShape(shape.bits, shape.probes));
      standard.InsertHashBatch(hashes);
      ASSERT_EQ(std::memcmp(bytes.data(), standard.words().data(), size - 1), 0);
      for (const uint64_t hash : RandomWords(keys + 2000, size))
        ASSERT_EQ(Passes(bytes, hash), standard.MayContainHash(hash));
    }
  }
}

TEST(BareFilter, ItsProbesAreWithinOnePerCentOfTheBest) {
  EXPECT_EQ(BareFilterShape(9, 4).probes, 10);  // 4 keys in 63 bits need more than the usual 7.
  for (const size_t keys : {1U, 2U, 3U, 4U, 5U, 6U, 8U, 13U, 35U, 200U}) {
    for (unsigned bits_per_key = 1; bits_per_key <= 30; ++bits_per_key) {
      const BareShape shape = BareFilterShape(BareFilterSize(keys, bits_per_key), keys);
      const auto rate = [&](int probes) {
        return Must(ExpectedFpRate(FilterKind::kStandard, {shape.bits, probes}, keys));
      };
      double best = 1;
      for (int probes = 1; probes <= 40; ++probes) best = std::min(best, rate(probes));
      EXPECT_LT(rate(shape.probes), 1.01 * best) << keys << " keys in " << shape.bits;
    }
  }
}

TEST(BareFilter, RepeatsGiveTheFilterOfTheDistinctKeys) {
  const std::vector<uint64_t> distinct = RandomWords(5, 1);
  std::vector<uint64_t> repeated = distinct;
  for (int copies = 2; copies < 200; ++copies) {
    repeated.insert(repeated.end(), distinct.begin(), distinct.end());
    ASSERT_EQ(Built(repeated, 33), Built(distinct, 33)) << copies;
  }
}

TEST(BareFilter, LosesNoHashAtAnySize) {
  std::vector<uint64_t> hashes = {0, 1, uint64_t{1} << 63, UINT64_MAX};
  for (const uint64_t hash : RandomWords(60, 1)) {
    hashes.push_back(hash);
    for (size_t size = 0; size < 40; ++size) {
      const std::vector<uint8_t> bytes = Built(hashes, size);
      for (const uint64_t held : hashes) ASSERT_TRUE(Passes(bytes, held)) << size;
    }
  }
}

TEST(BareFilter, AvoidsTheRangesWithShortCycles) {
  EXPECT_EQ(BareFilterShape((size_t{1} << 30) + 1, 1).bits, (uint64_t{1} << 33) - 3);
}

TEST(BareFilter, BytesOfAnotherFormPassEveryKey) {
  for (int last = 0; last < 256; ++last) {
    const std::vector<uint8_t> bytes = {0, 0, 0, static_cast<uint8_t>(last)};
    EXPECT_EQ(Passes(bytes, 123456789), last <= 0x80 || last > 0xc0) << last;
  }
}

// The golden file is a bare filter of the XXH3 hashes of the keys "0" to "199", at 10 bits a key.
TEST(BareFilter, TheGoldenBytesStayTheSame) {
  std::ifstream file("tests/golden/bare-200.bin", std::ios::binary);
  const std::vector<uint8_t> golden(std::istreambuf_iterator<char>(file), {});
  std::vector<uint64_t> hashes(200);
  for (size_t key = 0; key < hashes.size(); ++key) hashes[key] = Xxh3()(std::to_string(key));
  EXPECT_EQ(Built(hashes, BareFilterSize(200, 10)), golden);
  for (const uint64_t hash : hashes) EXPECT_TRUE(Passes(golden, hash));
}

}  // namespace
}  // namespace wormhash
