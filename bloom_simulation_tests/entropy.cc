#include "wormhash/bloom_simulation_tests/entropy.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/support/named.h"
#include "wormhash/support/random.h"
#include "wormhash/worm.h"

namespace wormhash::simulation {
namespace {

// A row sorts 16 bytes for each hash, so this many hashes take 1.6 GB.
constexpr uint64_t kMostHashes = 100'000'000;

// The next two structs have the interface of those in rival_probes.h.
struct LibraryWorm {
  static LibraryWorm Start(uint64_t hash, uint64_t /*bits*/) { return {Worm(hash)}; }
  uint64_t Next(uint64_t range) { return worm.Next(OddRange::AtMost(range)); }

  Worm worm;
};

struct AddingWorm32 {
  static AddingWorm32 Start(uint64_t hash, uint64_t bits) { return {Worm32::Start(hash, bits)}; }
  uint64_t Next(uint64_t range) {
    const uint64_t index = worm.Next(range);
    worm.product += index;
    return index;
  }

  Worm32 worm;
};

// Returns hash number `i` of a row. Different numbers below 2^32 give different hashes.
uint64_t HashOf(const EntropyRow& row, uint64_t start, uint64_t i) {
  // Random 64-bit hashes would not collide under any scheme. A worm's indices are the leading
  // digits of its hash, so consecutive hashes are the hardest ones for it to tell apart.
  if (row.word_bits == 64) return start + i;
  // Each step here is a bijection on 32 bits. The 32-bit schemes read the top half of a hash.
  auto word = static_cast<uint32_t>(start + i);
  for (int round = 0; round < 3; ++round) word = (word ^ word >> 16) * 0x9e3779b9;
  return uint64_t{word} << 32;
}

template <typename Probes>
uint64_t Collisions(const EntropyRow& row, uint64_t seed) {
  // The step whose index is thrown away has this range.
  constexpr uint64_t kSkippedRange = 17;
  const uint64_t start = support::RandomWord(seed, 0);
  std::vector<absl::uint128> lists(row.hashes);
  std::vector<uint64_t> indices(row.ranges.size());
  for (uint64_t i = 0; i < row.hashes; ++i) {
    Probes probes = Probes::Start(HashOf(row, start, i), 0);
    for (size_t j = 0; j < indices.size(); ++j) {
      indices[j] = probes.Next(row.ranges[j]);
      if (row.compared == Compared::kEveryOther) probes.Next(kSkippedRange);
    }
    if (row.compared == Compared::kUnordered) std::sort(indices.begin(), indices.end());
    // The indices are the digits of one number, so equal numbers mean equal lists.
    for (size_t j = 0; j < indices.size(); ++j) lists[i] = lists[i] * row.ranges[j] + indices[j];
  }
  std::sort(lists.begin(), lists.end());
  return static_cast<uint64_t>(lists.end() - std::unique(lists.begin(), lists.end()));
}

struct EntropyScheme {
  const char* name;
  uint64_t (*collisions)(const EntropyRow& row, uint64_t seed);
};

constexpr EntropyScheme kEntropySchemes[] = {{"worm", Collisions<LibraryWorm>},
                                             {"worm32", Collisions<Worm32>},
                                             {"worm32-add", Collisions<AddingWorm32>},
                                             {"independent32", Collisions<Independent32>}};

}  // namespace

std::vector<std::string> EntropySchemes() { return support::NamesOf(kEntropySchemes); }

double EntropyRow::index_bits() const {
  double bits = 0;
  for (const uint64_t range : ranges) bits += std::log2(static_cast<double>(range));
  return bits;
}

bool EntropyRow::must_be_distinct() const {
  const std::string_view name = scheme;
  return (name == "worm" || name == "worm32") && compared == Compared::kAll &&
         index_bits() >= word_bits;
}

absl::StatusOr<std::vector<EntropyRow>> EntropyRows(std::optional<uint64_t> hashes) {
  if (hashes > kMostHashes) {
    return absl::InvalidArgumentError(absl::StrCat(
        "this experiment keeps every hash in memory, so it takes at most ", kMostHashes));
  }
  using Ranges = std::vector<uint64_t>;
  std::vector<EntropyRow> rows;
  // The first list of ranges holds just under 64 bits, and the others just over.
  for (const Ranges& ranges : {Ranges(4, 65535), Ranges(4, 65537), Ranges(7, 567),
                               Ranges{3, 1'000'003, 6'148'896'244'549}})
    rows.push_back({"worm", 64, ranges, Compared::kAll, hashes.value_or(5'000'000)});

  // These ranges, and the numbers of hashes, are from the study's saved output.
  const auto add = [&](std::initializer_list<const char*> schemes, const Ranges& ranges,
                       Compared compared, uint64_t count) {
    for (const char* scheme : schemes)
      rows.push_back({scheme, 32, ranges, compared, hashes.value_or(count)});
  };
  for (const Ranges& ranges :
       {Ranges{1'973'713, 2177}, Ranges{210'913'057, 21}, Ranges{7, 192'199, 3193}})
    add({"worm32", "worm32-add", "independent32"}, ranges, Compared::kAll, 5'000'000);
  add({"worm32"}, {1'973'713, 2177}, Compared::kEveryOther, 5'000'000);
  for (const Ranges& ranges : {Ranges(6, 47), Ranges(4, 369), Ranges(3, 2567)})
    add({"worm32", "independent32"}, ranges, Compared::kUnordered, 1'000'000);
  return rows;
}

absl::Status CountCollisions(std::vector<EntropyRow>& rows, uint64_t seed,
                             const support::Control& control) {
  std::vector<std::optional<uint64_t>> counts(rows.size());
  WORMHASH_RETURN_IF_ERROR(support::OnThreadsThatFit(control, [&](const support::Control& fitting) {
    support::ParallelFor(fitting, rows.size(), [&](size_t /*thread*/, uint64_t i) {
      counts[i] = support::FindNamed(kEntropySchemes, rows[i].scheme, "scheme")
                      .value()
                      ->collisions(rows[i], seed);
    });
    return absl::OkStatus();
  }));
  std::vector<EntropyRow> finished;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (const std::optional<uint64_t> count = counts[i])
      finished.emplace_back(rows[i]).collisions = *count;
  }
  rows = std::move(finished);
  return absl::OkStatus();
}

}  // namespace wormhash::simulation
