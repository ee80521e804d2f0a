// Detects queries whose keys have a different representation, or "spelling", from the keys that
// were inserted. For example, the integer 1, the float 1.0 and the text "1" are three different
// keys, and a UUID's bytes differ from its text. A saved filter may not record its spelling.
//
//   wormhash::SpellingWatch watch(filter);
//   if (watch.Count(column)) {
//     if (auto other = watch.Check(column)) std::cerr << other->ToString();
//   }

#ifndef WORMHASH_SPELLING_H_
#define WORMHASH_SPELLING_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "wormhash/any_filter_view.h"
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"

namespace wormhash {

// Evidence that the filter holds the queried keys in a different representation, such as integers
// instead of text. Later releases may add members at the end.
struct OtherSpelling {
  // Returns a message such as "3 of 3 sampled keys that are absent as ...". It suggests no fix.
  WORMHASH_EXPORT std::string ToString() const;

  uint64_t sampled = 0;  // The number of absent keys that were retried in the other spelling.
  uint64_t passed = 0;   // The number of distinct sampled keys that the retry found.
  // `given` names the representation of the queried keys, such as "text", and `found` names the one
  // that the filter holds, such as "integers". The strings are never freed.
  const char* given = "";
  const char* found = "";
  // The KeyForm type that converts text to the keys that the filter holds. It is nullopt if the
  // filter holds text such as "1.0" where the queries have 1, because no KeyForm appends ".0".
  std::optional<KeyForm::Type> type;
};

// A SpellingWatch samples the queried keys that the filter reports as absent, and queries them
// again in their other representations, such as the integer 1 for the text "1". It reports a
// representation only if at least two keys are found in it, and the chance that they are merely
// false positives is below one in a million. It samples often at first, and eventually one key in
// 16,384. A filter that records a KeyForm is not watched, because the form converts all queries.
class SpellingWatch {
 public:
  // Starts to watch `filter`. The watch shares the filter's memory and does not copy it.
  WORMHASH_EXPORT explicit SpellingWatch(AnyFilterView filter);

  // Records that the caller is querying `keys`. Returns true if it is time to call Check(keys).
  bool Count(const KeyColumn& keys) {
    const internal::KeyArray& array = internal::Access::ArrayOf(keys);
    return (schedules_[SortOf(array.type)].rows_to_go -= static_cast<int64_t>(array.rows)) <= 0;
  }

  // Returns evidence if a sample of `keys` shows that the filter holds them in another
  // representation. If you will insert `keys`, call Check() first. After Check() has returned
  // evidence, Count() always returns false.
  WORMHASH_EXPORT std::optional<OtherSpelling> Check(const KeyColumn& keys);

 private:
  enum Sort { kStrings, kIntegers, kFloats, kHashes, kSorts };
  static constexpr size_t kSpellings = 9;

  // Decides when the next key of one Sort (strings, integers or floats) is sampled.
  struct Schedule {
    int64_t rows_to_go = 0;
    int64_t free_samples = 0;  // The number of samples to take without skipping any rows.
    int64_t waits = 0;
  };

  struct Tally {
    uint64_t sampled = 0;
    uint64_t sampled_at_last_pass = 0;
    std::vector<uint64_t> passed;  // The distinct sampled hashes that the filter reported present.
  };

  static constexpr Sort SortOf(internal::KeyType type) {
    using internal::KeyType;
    // A filter of dates, timestamps or parts records their form, so those are not sampled either.
    if (type == KeyType::kHashes || type == KeyType::kTimestamps || type == KeyType::kParts ||
        HoldsDates(type))
      return kHashes;
    if (type == KeyType::kFloat || type == KeyType::kDouble) return kFloats;
    return type >= KeyType::kStringViews && type <= KeyType::kFixedWidth ? kStrings : kIntegers;
  }

  // Queries `hash`, the hash of an absent key converted to the representation numbered `spelling`,
  // and updates `tallies_`. Returns true if there is now enough evidence for that representation.
  bool Try(Sort sort, size_t spelling, uint64_t hash);

  AnyFilterView filter_;
  double assumed_rate_;  // An estimate of filter_.CurrentFpRate(), which can be slow to compute.
  std::array<Schedule, kSorts> schedules_;
  std::array<std::array<Tally, kSpellings>, kHashes> tallies_;
};

}  // namespace wormhash

#endif  // WORMHASH_SPELLING_H_
