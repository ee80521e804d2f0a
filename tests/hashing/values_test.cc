// Dates, timestamps, decimals and 128-bit integers as keys.

#include <chrono>
#include <cstdint>
#include <set>
#include <vector>

#include "absl/numeric/int128.h"
#include "absl/time/time.h"
#include "gtest/gtest.h"
#include "wormhash/hashing/decimals.h"
#include "wormhash/split_block_filter.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {
namespace {

// Expects that row i of `column` has the hash of key_at(i) as a single key. It tries the whole
// column, a slice and a selection, under three hashers and on each instruction set.
template <typename KeyAt>
void ExpectHashesOfSingleKeys(const KeyColumn& column, KeyAt key_at) {
  const auto expect = [&](const auto& typed) {
    const AnyHasher hasher(typed);
    std::vector<uint64_t> expected;
    std::vector<uint32_t> backwards;
    for (size_t row = 0; row < column.rows(); ++row) {
      expected.push_back(typed(key_at(row)));
      backwards.push_back(static_cast<uint32_t>(column.rows() - 1 - row));
      ASSERT_EQ(Must(hasher.Hash(key_at(row))), expected.back());
    }
    ForEachTarget([&] {
      for (const KeyColumn& rows : {column, column.WithSelection(backwards)}) {
        std::vector<uint64_t> hashes(column.rows());
        ASSERT_EQ(hasher.HashColumn(rows, absl::MakeSpan(hashes)), absl::OkStatus());
        ASSERT_EQ(hashes, expected);
      }
      uint64_t third = 0;
      ASSERT_EQ(hasher.HashColumn(column.Slice(2, 1), {&third, 1}), absl::OkStatus());
      ASSERT_EQ(third, expected[2]);
    });
  };
  expect(Xxh64());
  expect(Xxh3(7));
  expect(Mixed<Moremur>(1));
}

// Returns integers of every length up to `bits`, with both signs, some of which end in zeros.
std::vector<absl::int128> IntegersUpTo(int bits) {
  const std::vector<uint64_t> words = RandomWords(1500, 3);
  const absl::int128 least = absl::Int128Min() >> (128 - bits);
  std::vector<absl::int128> integers = {0, 1, -1, least, -(least + 1)};
  // The neighbours of 2^64 and of multiples of the prime take the rare carries of its arithmetic.
  for (int near = -20; near < 20 && bits == 128; ++near) {
    integers.push_back(absl::MakeInt128(1, 0) + near);
    integers.push_back(absl::int128(internal::kPrime) * (near % 2 == 0 ? 1 : 3) + 1001 * near);
  }
  for (size_t i = 0; i + 1 < words.size(); ++i) {
    absl::int128 integer = absl::MakeInt128(static_cast<int64_t>(words[i]), words[i + 1]) >>
                           (127 - static_cast<int>(words[i] % static_cast<uint64_t>(bits)));
    absl::int128 unit = 1;
    for (uint64_t zeros = words[i + 1] % 24; zeros > 0; --zeros) unit *= 10;
    integers.push_back(i % 2 == 0 ? integer : integer / unit * unit);
  }
  return integers;
}

TEST(Values, ADateIsItsDayAndNoOtherKey) {
  const Xxh64 hash;
  const absl::CivilDay day(2026, 3, 1);
  using Days = std::chrono::duration<int, std::ratio<86400>>;
  EXPECT_EQ(hash(day), hash(std::chrono::time_point<std::chrono::system_clock, Days>(Days(20513))));
  EXPECT_NE(hash(day), hash(20513));
  EXPECT_NE(hash(day), hash(absl::CivilSecond(day)));

  std::vector<int32_t> days;
  std::vector<int64_t> milliseconds;
  for (int32_t count = -300; count < 301; ++count) {
    days.push_back(count * 997);
    milliseconds.push_back(int64_t{days.back()} * 86'400'000 + (count % 97 != 0 ? 0 : 86'399'999));
  }
  const auto date_at = [&](size_t row) { return absl::CivilDay(1970, 1, 1) + days[row]; };
  ExpectHashesOfSingleKeys(KeyColumn::OfDates(days), date_at);
  ExpectHashesOfSingleKeys(KeyColumn::OfDatesInMilliseconds(milliseconds), date_at);
}

TEST(Values, ATimestampIsItsInstantInEveryUnit) {
  using std::chrono::system_clock;
  const Xxh64 hash;
  // The last of these is in the year 9999, whose nanoseconds do not fit 64 bits.
  for (const int64_t minutes : {int64_t{0}, int64_t{-5}, int64_t{4'223'371'679}}) {
    const uint64_t expected = hash(absl::FromUnixSeconds(60 * minutes));
    EXPECT_EQ(hash(absl::CivilSecond(1970) + 60 * minutes), expected);
    EXPECT_EQ(hash(std::chrono::time_point<system_clock, std::chrono::minutes>(
                  std::chrono::minutes(minutes))),
              expected);
    EXPECT_NE(hash(60 * minutes), expected);
  }
  using Picoseconds = std::chrono::duration<int64_t, std::pico>;
  EXPECT_EQ(hash(std::chrono::time_point<system_clock, Picoseconds>(Picoseconds(-1))),
            hash(absl::FromUnixNanos(-1)));
  EXPECT_EQ(hash(absl::UnixEpoch() - absl::Nanoseconds(0.25)), hash(absl::FromUnixNanos(-1)));

  std::vector<int64_t> ticks;
  for (const absl::int128 integer : IntegersUpTo(64))
    ticks.push_back(static_cast<int64_t>(integer) / 2);
  for (const auto& [unit, length] : {std::pair(TimeUnit::kSeconds, absl::Seconds(1)),
                                     {TimeUnit::kMilliseconds, absl::Milliseconds(1)},
                                     {TimeUnit::kMicroseconds, absl::Microseconds(1)},
                                     {TimeUnit::kNanoseconds, absl::Nanoseconds(1)}}) {
    ExpectHashesOfSingleKeys(KeyColumn::OfTimestamps(ticks, unit), [&, tick = length](size_t row) {
      return absl::UnixEpoch() + tick * ticks[row];
    });
  }
}

TEST(Values, AWideIntegerThatFitsIsThatInteger) {
  const Xxh64 hash;
  for (const int64_t number : {int64_t{0}, int64_t{-1}, INT64_MIN, INT64_MAX}) {
    EXPECT_EQ(hash(absl::int128(number)), hash(number));
    EXPECT_EQ(hash(__int128_t{number}), hash(number));
  }
  EXPECT_EQ(hash(absl::int128(UINT64_MAX)), hash(UINT64_MAX));
  EXPECT_EQ(hash(absl::uint128(absl::Int128Max())), hash(absl::Int128Max()));

  // These differ from each other in only one half, or in only their sign.
  std::set<uint64_t> hashes = {hash(absl::Uint128Max()), hash(absl::uint128(1) << 127),
                               hash(absl::Int128Min())};
  for (int64_t high = -20; high < 20; ++high) {
    for (uint64_t low = 0; low < 50; ++low) hashes.insert(hash(absl::MakeInt128(high, low)));
  }
  hashes.insert(hash(-1));
  EXPECT_EQ(hashes.size(), 3 + 40 * 50 + 1);

  const std::vector<absl::int128> integers = IntegersUpTo(128);
  const std::vector<absl::uint128> naturals(integers.begin(), integers.end());
  ExpectHashesOfSingleKeys(KeyColumn::Of(integers), [&](size_t row) { return integers[row]; });
  ExpectHashesOfSingleKeys(KeyColumn::Of(naturals), [&](size_t row) { return naturals[row]; });
}

TEST(Values, ADecimalIsItsNumberAtEveryScale) {
  const Xxh3 hash(5);
  std::set<std::pair<absl::int128, int>> numbers;
  std::set<uint64_t> hashes;
  for (absl::int128 integer : IntegersUpTo(128)) {
    while (integer != 0 && integer % 10 == 0) integer /= 10;
    for (const int least_scale : {-45, -3, 0, 1, 2, 18, 37, 60}) {
      const uint64_t expected = hash(Decimal(integer, least_scale));
      // Numbers that are one key by design are not counted: -1 is 2^64 - 1, and the prime is 0.
      if (integer > 0 && (integer < internal::kPrime / 2 ||
                          (integer % internal::kPrime + 99'999) % internal::kPrime > 199'999)) {
        numbers.emplace(integer, least_scale);
        hashes.insert(expected);
      }
      absl::int128 unscaled = integer;
      for (int scale = least_scale; scale < 70; ++scale, unscaled *= 10) {
        ASSERT_EQ(hash(Decimal(unscaled, scale)), expected) << unscaled << " at " << scale;
        if (scale == 0) {
          ASSERT_EQ(hash(unscaled), expected);
        }
        if (unscaled > absl::Int128Max() / 10 || unscaled < absl::Int128Min() / 10) break;
      }
    }
  }
  EXPECT_EQ(hashes.size(), numbers.size());
  EXPECT_EQ(hash(Decimal(-4200, 2)), hash(-42));
  EXPECT_NE(hash(Decimal(-15, 1)), hash(Decimal(15, 1)));
  EXPECT_NE(hash(Decimal(15, 1)), hash(1.5));
  EXPECT_NE(hash(Decimal(1, INT32_MIN)), hash(Decimal(1, INT32_MAX)));
}

TEST(Values, AColumnOfDecimalsHasEveryWidthOfArrow) {
  for (const size_t width : {4U, 8U, 16U, 32U}) {
    const std::vector<absl::int128> integers =
        IntegersUpTo(std::min(8 * static_cast<int>(width), 128));
    std::string bytes = "?";  // The values then start at an odd address.
    for (const absl::int128 integer : integers) {
      const absl::int128 extended[] = {integer, integer < 0 ? -1 : 0};
      bytes.append(reinterpret_cast<const char*>(extended), width);
    }
    for (const int scale : {-2, 0, 1, 2, 9, 18, 19, 20, 38, 39}) {
      ExpectHashesOfSingleKeys(KeyColumn::OfDecimals(&bytes[1], width, integers.size(), scale),
                               [&](size_t row) { return Decimal(integers[row], scale); });
    }
  }
  const std::vector<Decimal> objects = {{150, 2}, {-7, 0}, {absl::Uint128Max(), 3}};
  ExpectHashesOfSingleKeys(KeyColumn::Of(objects), [&](size_t row) { return objects[row]; });
}

TEST(Values, ADecimalOf256BitsMayHaveMoreThan128IfItEndsInZeros) {
  const std::vector<absl::int128> integers = IntegersUpTo(128);
  std::vector<uint64_t> words;
  for (const absl::int128 integer : integers) {
    // Multiplies the sign-extended integer by 10^30, modulo 2^256.
    const uint64_t sign = integer < 0 ? UINT64_MAX : 0;
    uint64_t wide[] = {absl::Int128Low64(integer),
                       static_cast<uint64_t>(absl::Int128High64(integer)), sign, sign};
    for (int zeros = 0; zeros < 30; ++zeros) {
      absl::uint128 carry = 0;
      for (uint64_t& word : wide) {
        carry = (carry >> 64) + absl::uint128(word) * 10;
        word = absl::Uint128Low64(carry);
      }
    }
    words.insert(words.end(), std::begin(wide), std::end(wide));
  }
  for (const int scale : {0, 30, 38}) {
    ExpectHashesOfSingleKeys(KeyColumn::OfDecimals(words.data(), 32, integers.size(), scale),
                             [&](size_t row) { return Decimal(integers[row], scale - 30); });
  }
  const uint64_t long_digits[] = {1, 0, 1, 0};
  uint64_t hash = 0;
  EXPECT_TRUE(
      Invalid(AnyHasher().HashColumn(KeyColumn::OfDecimals(long_digits, 32, 1, 0), {&hash, 1}),
              "more than 128 bits"));
}

// These are the vectors of docs/file-format.md, which were computed without the library.
TEST(Values, TheHashesAreThoseOfTheFileFormat) {
  const Xxh64 hash;
  EXPECT_EQ(hash(absl::CivilDay(2026, 3, 1)), 0x112b68f4d4420589U);
  EXPECT_EQ(hash(absl::CivilDay(1969, 12, 31)), 0xfafbefa319f58d25U);
  EXPECT_EQ(hash(absl::FromUnixMillis(1'772'366'400'250)), 0x744b4f62dc2771f1U);
  EXPECT_EQ(hash(absl::CivilSecond(9999, 12, 31, 23, 59, 59)), 0x670a858d7c78a4cfU);
  EXPECT_EQ(hash(Decimal(4200, 2)), 0xb556806fb6d14353U);
  EXPECT_EQ(hash(Decimal(150, 2)), 0x14df64aa1979d1ccU);
  EXPECT_EQ(hash(Decimal(-1, 3)), 0x579d584d1ad5f5d8U);
  EXPECT_EQ(hash(absl::MakeUint128(1, 0)), 0xc31e61c94739a586U);
  EXPECT_EQ(hash(absl::MakeInt128(-1, 0)), 0xd5285d7867e7ab65U);
  EXPECT_EQ(hash(Decimal(1, -50)), 0x4286d273e7ca9c7bU);
  EXPECT_EQ(hash(std::pair(1, 2)), 0xf8267a07762feea2U);
  EXPECT_EQ(hash(std::pair(2, 1)), 0x2cf1a7d19cd9267cU);
  EXPECT_EQ(hash(std::pair("ab", "c")), 0x7d4967e8e6cf3749U);
  EXPECT_EQ(hash(std::tuple("acme", 42, absl::CivilDay(2026, 3, 1))), 0x007dc3618ed64af6U);
}

TEST(Values, AColumnThatCannotBeReadIsRefused) {
  const int64_t words[8] = {1, 0, 0, 0, 1, 0, 1, 0};
  uint64_t hashes[8];
  const auto hash = [&](const KeyColumn& column) { return AnyHasher().HashColumn(column, hashes); };
  EXPECT_TRUE(Invalid(hash(KeyColumn::OfDecimals(words, 32, 2, 0)), "row 1 holds a decimal whose"));
  const uint8_t only_first = 1;
  EXPECT_EQ(hash(KeyColumn::OfDecimals(words, 32, 2, 0).WithValidity(&only_first)),
            absl::OkStatus());
  EXPECT_TRUE(Invalid(hash(KeyColumn::OfDecimals(words, 12, 2, 0)), "and not 12"));
  EXPECT_TRUE(Invalid(hash(KeyColumn::OfTimestamps(words, TimeUnit{4})), "unknown unit"));
}

TEST(Values, ParquetTakesADateAsItsDaysAndRefusesTheRest) {
  const auto days = Must(SplitBlockFilter<int32_t>::ForCapacity(10, 0.01)).hasher();
  EXPECT_EQ(days(absl::CivilDay(1969, 12, 30)), days(-2));
  EXPECT_EQ(Must(AnyHasher(days).Hash(absl::CivilDay(1969, 12, 30))), days(-2));
  const AnyHasher words = Must(AnyHasher::Named("parquet-int64"));
  EXPECT_TRUE(Invalid(words.Hash(absl::CivilDay()), "a date in an int32 column"));
  EXPECT_TRUE(Invalid(words.Hash(absl::UnixEpoch()), "in that column's unit"));
  EXPECT_TRUE(Invalid(words.Hash(Decimal(1, 2)), "the unscaled integers"));
  EXPECT_TRUE(Invalid(words.Hash(std::pair(1, 2)), "holds one column"));
}

}  // namespace
}  // namespace wormhash::testing
