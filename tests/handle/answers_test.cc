// Tests column queries with nulls and selection vectors, in each output format and instruction set.

#include <algorithm>
#include <memory>
#include <random>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;

bool BitOf(const std::vector<uint8_t>& bitmap, size_t bit) {
  return (bitmap[bit / 8] >> bit % 8 & 1) != 0;
}

// Every buffer has exactly the size that it needs, so that a sanitizer catches any overrun.
void CheckOneColumn(size_t rows, bool has_nulls, bool has_selection, std::mt19937_64& random) {
  const std::vector<uint64_t> keys = testing::RandomWords(rows, random());
  const size_t offset = random() % 19;
  const uint64_t eighths_valid = random() % 9;
  std::vector<uint8_t> validity((offset + rows + 7) / 8);
  for (size_t bit = 0; bit < 8 * validity.size(); ++bit)
    validity[bit / 8] |= static_cast<uint8_t>((random() % 8 < eighths_valid ? 1 : 0) << bit % 8);
  std::vector<uint32_t> selection(rows);
  for (size_t i = 0; i < rows; ++i)
    selection[i] = static_cast<uint32_t>(has_selection ? random() % rows : i);
  KeyColumn column = random() % 2 == 0 ? KeyColumn::Of(keys) : KeyColumn::OfHashes(keys);
  std::vector<uint64_t> hashes(rows);
  ASSERT_TRUE(AnyHasher().HashColumn(column, absl::MakeSpan(hashes)).ok());
  if (has_nulls) column = column.WithValidity(validity.data(), offset);
  if (has_selection) column = column.WithSelection(selection);

  auto filter = Must(SectorizedBloomFilter<>::ForCapacity(rows + 1, 0.001));
  auto from_column = filter;
  auto from_keys = filter;
  for (const uint64_t hash : hashes) {
    if (random() % 2 == 0) filter.InsertHash(hash);
  }
  std::vector<uint32_t> passing;
  std::vector<bool> passes(rows);
  for (const uint32_t row : selection) {
    if (has_nulls && !BitOf(validity, offset + row)) continue;
    from_keys.InsertHash(hashes[row]);
    passes[row] = filter.MayContainHash(hashes[row]);
    if (passes[row]) passing.push_back(row);
  }
  ASSERT_TRUE(from_column.InsertColumn(column).ok());
  ASSERT_EQ(from_column, from_keys);

  const auto bools = std::make_unique<bool[]>(rows);
  std::fill_n(bools.get(), rows, true);
  ASSERT_EQ(Must(filter.MayContainColumn(column, Answers::Bools({bools.get(), rows}))),
            passing.size());
  ASSERT_EQ(std::vector<bool>(bools.get(), bools.get() + rows), passes);

  const size_t first = random() % 19;
  std::vector<uint8_t> bitmap((first + rows + 7) / 8);
  for (uint8_t& byte : bitmap) byte = static_cast<uint8_t>(random());
  const std::vector<uint8_t> before = bitmap;
  ASSERT_EQ(Must(filter.MayContainColumn(column, Answers::Bitmap(absl::MakeSpan(bitmap), first))),
            passing.size());
  for (size_t bit = 0; bit < 8 * bitmap.size(); ++bit)
    ASSERT_EQ(BitOf(bitmap, bit), bit - first < rows ? passes[bit - first] : BitOf(before, bit))
        << bit;

  // The output overwrites the column's own selection vector, which the API allows.
  selection.resize(
      Must(filter.MayContainColumn(column, Answers::Selection(absl::MakeSpan(selection)))));
  ASSERT_EQ(selection, passing);
}

TEST(Answers, EveryFormEqualsSingleQueriesAtEveryBorder) {
  testing::ForEachTarget([] {
    std::mt19937_64 random(1);
    for (const size_t rows : {1U, 7U, 8U, 63U, 64U, 65U, 127U, 1000U, 4095U, 4096U, 4097U, 8257U}) {
      for (int way = 0; way < 12; ++way) {
        SCOPED_TRACE(::testing::Message() << rows << " rows, way " << way);
        CheckOneColumn(rows, way % 2 != 0, way / 2 % 2 != 0, random);
      }
    }
  });
}

}  // namespace
}  // namespace wormhash
