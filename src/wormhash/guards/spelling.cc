#include "wormhash/spelling.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/no_memory.h"
#include "wormhash/hashing/decimals.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/kind_traits.h"

namespace wormhash {
namespace {

using internal::Access;
using internal::KeyArray;

enum Spelling {
  kAsInteger,
  kAsFloat,
  kAsExactNumber,
  kAsUuidBytes,
  kAsHexBytes,
  kAsDigits,
  kAsDecimal,
  kAsUuidText,
  kAsHexText
};

constexpr struct {
  const char* name;
  std::optional<KeyForm::Type> type;
  bool is_common;  // Whether a short unbroken run of hits is enough to report this spelling.
} kSpellingRows[] = {{"integers", KeyForm::kInt64, true},
                     {"floats", KeyForm::kDouble, true},
                     {"decimals or 128-bit integers", KeyForm::kDecimal, true},
                     {"the 16 bytes of UUIDs", KeyForm::kUuid, true},
                     {"the bytes that their hex digits spell", KeyForm::kHex, false},
                     {"text", KeyForm::kString, true},
                     {"text that ends in .0", std::nullopt, false},
                     {"the text of UUIDs", KeyForm::kString, true},
                     {"hex digits", KeyForm::kString, false}};

constexpr int64_t kFirstSamples = 64;
// A "hit" is a sampled key that the filter reports as present in another spelling. A hit can
// trigger this many extra samples, which helps when few of the queried keys are in the filter.
constexpr int64_t kSamplesForAPass = 32;
// A spelling is abandoned if this many hits have not been enough to report it. The hits are then
// just the filter's ordinary false positives.
constexpr size_t kMostPasses = 256;
constexpr int64_t kNeverDue = INT64_MAX;

// Returns the number of rows to skip before the next sample. The gap starts at 16 rows, and doubles
// after every sixteen samples, up to 16,384 rows.
int64_t RowsToWait(int64_t earlier_waits) {
  return int64_t{16} << std::min<int64_t>(earlier_waits / 16, 10);
}

// Returns whether `passed` hits among `sampled` keys are far more than a filter with the
// false-positive rate `rate` would give by chance.
//
// This is a likelihood-ratio test. It divides the probability of the hits, averaged over all
// possible rates, by their probability under `rate`. By Ville's inequality, false positives push
// that ratio above `odds` with probability at most `1 / odds`, however often the test is repeated.
bool IsEvidence(uint64_t passed, uint64_t sampled, double rate, double odds) {
  const auto hits = static_cast<double>(passed);
  const auto all = static_cast<double>(sampled);
  if (passed < 2 || hits < 2 * rate * all) return false;
  double log_odds = -std::log(all + 1) - hits * std::log(rate) - (all - hits) * std::log1p(-rate);
  for (uint64_t i = 0; i < passed; ++i)
    log_odds -= std::log(static_cast<double>(sampled - i) / static_cast<double>(i + 1));
  return log_odds > std::log(odds);
}

// A spelling is reported if it passes either of two tests. The first is IsEvidence() with the odds
// kOddsToTell. The second works with fewer keys: every sample was a hit, and the chance of such a
// streak is below kChanceOfAStreak. A key has at most six spellings, and at most four use the
// second test, so the total chance of a false alarm is below one in a million.
constexpr double kOddsToTell = 5e7;
constexpr double kChanceOfAStreak = 2.1e-7;
constexpr double kOddsToLookCloser = 1e3;

// Converts a key to its other spellings, such as the text "1" to the integer 1. Calls use(spelling,
// hash) for each spelling that the hasher accepts.
template <typename Use>
class Speller {
 public:
  Speller(const AnyHasher& hasher, bool takes_numbers, Use use)
      : hasher_(hasher), takes_numbers_(takes_numbers), use_(use) {}

  // Tries the other spellings of `text`. It checks the characters and the length before parsing,
  // because most text would fail to parse, and building the parser's error is slow.
  void Spell(std::string_view text) {
    const auto all_are = [&](auto is_wanted) {
      return std::all_of(text.begin(), text.end(), is_wanted);
    };
    if (text.empty()) return;
    if (takes_numbers_ && all_are([](char c) {
          return absl::ascii_isdigit(static_cast<unsigned char>(c)) || c == '-' || c == '.';
        })) {
      if (!Parse(kAsInteger, integers_, text)) Parse(kAsExactNumber, decimals_, text);
      Parse(kAsFloat, floats_, text);
    }
    const bool is_hex = text.size() >= 16 && text.size() % 2 == 0 && all_are(absl::ascii_isxdigit);
    if (is_hex) Parse(kAsHexBytes, hex_, text);
    if (text.size() == 36 && text[8] == '-') Parse(kAsUuidBytes, uuids_, text);
    // Text of 16, 20 or 32 bytes may be a raw UUID or digest, so try those bytes as hex digits.
    if (is_hex || (text.size() != 16 && text.size() != 20 && text.size() != 32)) return;
    std::string digits = absl::BytesToHexString({text.data(), text.size()});
    Give(kAsHexText, digits);
    if (text.size() != 16) return;
    for (const size_t at : {20U, 16U, 12U, 8U}) digits.insert(at, "-");
    Give(kAsUuidText, digits);
  }

  template <typename Number>
  void Spell(Number number) {
    if constexpr (std::is_integral_v<Number>) {
      Give(kAsFloat, static_cast<double>(number));
      GiveDigits(number);
    } else if (std::fabs(number) < 0x1p63 && number == std::trunc(number)) {
      Give(kAsInteger, static_cast<int64_t>(number));
      GiveDigits(static_cast<int64_t>(number));
    } else if (hasher_.takes_strings()) {
      char text[32];
      std::snprintf(text, sizeof(text), "%.*g", std::numeric_limits<Number>::digits10,
                    double{number});
      Give(kAsDigits, std::string_view(text));
    }
  }

  // Tries a decimal as text with all the places of its scale, and as a float.
  void Spell(const Decimal& number) {
    if (number.scale() < 0 || number.scale() > internal::kLargestWideScale) return;
    const auto places = static_cast<size_t>(number.scale());
    std::string text;
    for (auto rest = static_cast<__uint128_t>(number.magnitude());
         rest != 0 || text.size() <= places; rest /= 10)
      text.insert(text.begin(), static_cast<char>('0' + rest % 10));
    if (places != 0) text.insert(text.size() - places, ".");
    if (number.is_negative()) text.insert(0, "-");
    Give(kAsDigits, text);
    Parse(kAsFloat, floats_, text);
  }

 private:
  template <typename Key>
  void Give(Spelling spelling, const Key& key) {
    if (const absl::StatusOr<uint64_t> hash = hasher_.Hash(key); hash.ok()) use_(spelling, *hash);
  }

  template <typename Integer>
  void GiveDigits(Integer number) {
    if (!hasher_.takes_strings()) return;
    const std::string decimal = absl::StrCat(number, ".0");
    Give(kAsDigits, std::string_view(decimal).substr(0, decimal.size() - 2));
    Give(kAsDecimal, decimal);
  }

  // Returns whether `text` has that spelling.
  bool Parse(Spelling spelling, KeyParser& parser, std::string_view text) {
    const absl::StatusOr<KeyColumn> key = parser.Parse({&text, 1});
    uint64_t hash = 0;
    if (key.ok() && hasher_.HashColumn(*key, {&hash, 1}).ok()) use_(spelling, hash);
    return key.ok();
  }

  const AnyHasher hasher_;
  const bool takes_numbers_;
  Use use_;
  KeyParser integers_{{KeyForm::kInt64}};
  KeyParser floats_{{KeyForm::kDouble}};
  KeyParser decimals_{{KeyForm::kDecimal}};
  KeyParser uuids_{{KeyForm::kUuid}};
  KeyParser hex_{{KeyForm::kHex}};
};

// Returns `row` of a column of decimals or 128-bit integers, or nullopt if the column is invalid.
std::optional<Decimal> ValueAt(const KeyArray& keys, size_t row) {
  using internal::KeyType;
  if (!CheckKeys(SliceOf(keys, row, 1), internal::HasherId::kXxh64).ok()) return std::nullopt;
  if (keys.type == KeyType::kDecimalObjects) return static_cast<const Decimal*>(keys.values)[row];
  if (keys.type == KeyType::kUint128)
    return Decimal(internal::NumberAt<__uint128_t>(keys.values, row), 0);
  if (keys.type == KeyType::kInt128)
    return Decimal(internal::NumberAt<__int128_t>(keys.values, row), 0);
  return DecimalAt(keys, row);
}

// Returns a step such that `i * step % count` visits every position below `count` once. The step is
// close to `count` divided by the golden ratio, so that the first visits are spread evenly.
size_t SpreadingStep(size_t count) {
  auto step = static_cast<size_t>(0.618 * static_cast<double>(count));
  while (std::gcd(step, count) != 1) ++step;
  return step;
}

}  // namespace

std::string OtherSpelling::ToString() const {
  return absl::StrCat(passed, " of ", sampled, " sampled keys that are absent as ", given,
                      " are in the filter as ", found, ", which are other keys");
}

SpellingWatch::SpellingWatch(AnyFilterView filter) : filter_(std::move(filter)) {
  // Estimate the false-positive rate. In a full filter, each probe or fingerprint bit about halves
  // it.
  const Shape shape = Access::HandleOf(filter_).spec().shape;
  assumed_rate_ = std::ldexp(1, -std::max(shape.probes, shape.fingerprint_bits));
  // A small filter may be far from full, so assume a much lower rate. Hits then look significant
  // sooner, which makes Try() measure the real rate. Measuring is cheap for a small filter.
  if (shape.bits < 8192) assumed_rate_ /= 1000;
  const bool takes_one_type =
      HasTrait(filter_.kind(), Trait::kHasParquetForm) && !filter_.hasher().takes_strings();
  const bool is_watched = !filter_.type().records_key_form() && !takes_one_type;
  schedules_.fill({is_watched ? 0 : kNeverDue, kFirstSamples});
  schedules_[kHashes].rows_to_go = kNeverDue;
}

bool SpellingWatch::Try(Sort sort, size_t spelling, uint64_t hash) {
  Tally& tally = tallies_[sort][spelling];
  std::vector<uint64_t>& passed = tally.passed;
  if (passed.size() == kMostPasses) return false;
  const bool passes = filter_.MayContainHash(hash);
  // A repeated key gives the same answer again, so it adds no evidence.
  if (passes && std::find(passed.begin(), passed.end(), hash) != passed.end()) return false;
  if (passes) passed.push_back(hash);
  ++tally.sampled;
  if (!passes) return false;
  // Take extra samples if there are far more hits than false positives explain, or if two hits came
  // close together. The second condition matters because a long run of early misses can keep the
  // overall share of hits low.
  const uint64_t since_last_pass =
      tally.sampled - std::exchange(tally.sampled_at_last_pass, tally.sampled);
  if (static_cast<double>(passed.size()) > 4 * assumed_rate_ * static_cast<double>(tally.sampled) ||
      static_cast<double>(since_last_pass) * assumed_rate_ < 0.05)
    schedules_[sort].free_samples += kSamplesForAPass;
  if (!IsEvidence(passed.size(), tally.sampled, assumed_rate_, kOddsToLookCloser)) return false;
  // The filter may have changed since the first samples, so drop the hits that are no longer in it.
  passed.erase(std::remove_if(passed.begin(), passed.end(),
                              [&](uint64_t earlier) { return !filter_.MayContainHash(earlier); }),
               passed.end());
  assumed_rate_ = filter_.CurrentFpRate();
  const bool is_streak =
      kSpellingRows[spelling].is_common && passed.size() >= 2 && passed.size() == tally.sampled;
  return (is_streak && std::pow(assumed_rate_, passed.size()) < kChanceOfAStreak) ||
         IsEvidence(passed.size(), tally.sampled, assumed_rate_, kOddsToTell);
}

std::optional<OtherSpelling> SpellingWatch::Check(const KeyColumn& keys) WORMHASH_TRY {
  const KeyArray& array = Access::ArrayOf(keys);
  const Sort sort = SortOf(array.type);
  const size_t count = SelectedRows(array);
  Schedule& schedule = schedules_[sort];
  if (schedule.rows_to_go > 0 || count == 0 || sort == kHashes) return std::nullopt;
  std::optional<OtherSpelling> result;
  const auto use = [&](Spelling spelling, uint64_t hash) {
    if (result || !Try(sort, spelling, hash)) return;
    const Tally& tally = tallies_[sort][spelling];
    const char* const given = HoldsValues(array.type)   ? "decimals"
                              : sort == kIntegers       ? "integers"
                              : sort == kFloats         ? "floats"
                              : spelling >= kAsUuidText ? "bytes"
                                                        : "text";
    result = {tally.sampled, tally.passed.size(), given, kSpellingRows[spelling].name,
              kSpellingRows[spelling].type};
  };
  Speller speller(filter_.hasher(), !HasTrait(filter_.kind(), Trait::kHasParquetForm), use);
  const auto sample = [&](auto key) {
    if (!filter_.MayContain(key)) speller.Spell(key);
  };
  const size_t step = SpreadingStep(count);
  for (size_t i = 0, place = 0;
       i < count && (schedule.free_samples > 0 || schedule.rows_to_go <= 0) && !result;
       ++i, place = (place + step) % count) {
    if (schedule.free_samples > 0) {
      --schedule.free_samples;
    } else {
      schedule.rows_to_go += RowsToWait(schedule.waits++);
    }
    const size_t row = array.selected == KeyArray::kEveryRow ? place : array.selection[place];
    if (row >= array.rows || keys.IsNull(row)) continue;
    if (HoldsValues(array.type)) {
      if (const std::optional<Decimal> number = ValueAt(array, row)) sample(*number);
    } else if (sort != kStrings) {
      WithNumberType(array.type, [&](auto zero) {
        sample(+internal::NumberAt<decltype(zero)>(array.values, row));
      });
    } else if (const std::optional<std::string_view> text = keys.StringAt(row)) {
      sample(*text);
    }
  }
  if (schedule.free_samples > 0) schedule.rows_to_go = 0;
  if (result) schedules_.fill({kNeverDue});
  return result;
}
WORMHASH_CATCH_AND_RETURN(std::nullopt)

}  // namespace wormhash
