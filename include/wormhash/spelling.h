// Tells when a filter is asked for its keys in another spelling than the one that it holds. The
// integer 1, the float 1.0 and the text "1" are three keys, as are a UUID's bytes and its text, and
// a file need not record which it has.
//
//   wormhash::SpellingWatch watch(filter);
//   if (watch.Count(keys)) {
//     if (auto other = watch.Check(keys)) std::cerr << other->ToString();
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
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"

namespace wormhash {

// An OtherSpelling is the evidence that keys were spelt another way. Later releases may add members
// at the end.
struct OtherSpelling {
  // Returns a sentence without its cure, such as "3 of 3 sampled keys that are absent as ...".
  std::string ToString() const;

  uint64_t sampled = 0;  // This many absent keys were tried in the other spelling.
  uint64_t passed = 0;   // This many distinct ones passed.
  // These name the two spellings, as in "text" and "integers". The strings are never freed.
  const char* given = "";
  const char* found = "";
  // Text that is read in this form has the found spelling. No form adds ".0" to digits.
  std::optional<KeyForm::Type> type;
};

// A SpellingWatch tries a sample of the absent keys in their other spellings. It tells if at least
// two pass, and so many that chance would do that less than once in a million queries. For each
// sort of key, the sample starts dense and thins out to one in 16,384. A filter that records a form
// is not watched, since text and numbers are converted for it.
class SpellingWatch {
 public:
  // Shares the filter's memory, as a view does.
  explicit SpellingWatch(AnyFilterView filter);

  // Counts keys that the filter is asked for, and returns true if Check() should see them.
  bool Count(const KeyColumn& keys) {
    const internal::KeyArray& array = internal::Access::ArrayOf(keys);
    return (schedules_[SortOf(array.type)].rows_to_go -= static_cast<int64_t>(array.rows)) <= 0;
  }

  // Queries the filter with a sample of the keys, so call it before they are inserted. Once it has
  // found another spelling, Count() no longer returns true.
  std::optional<OtherSpelling> Check(const KeyColumn& keys);

 private:
  enum Sort { kStrings, kIntegers, kFloats, kHashes, kSorts };
  static constexpr size_t kSpellings = 8;

  // A Schedule says when keys of one sort are sampled.
  struct Schedule {
    int64_t rows_to_go = 0;
    int64_t free_samples = 0;  // These are taken one after another, without a wait.
    int64_t waits = 0;
  };

  struct Tally {
    uint64_t sampled = 0;
    uint64_t sampled_at_last_pass = 0;
    std::vector<uint64_t> passed;  // These are the distinct hashes that passed.
  };

  static constexpr Sort SortOf(internal::KeyType type) {
    using internal::KeyType;
    if (type == KeyType::kHashes) return kHashes;
    if (type == KeyType::kFloat || type == KeyType::kDouble) return kFloats;
    return type >= KeyType::kStringViews && type <= KeyType::kFixedWidth ? kStrings : kIntegers;
  }

  // Adds one absent key's other hash to its tally, and returns whether the tally is now evidence.
  bool Try(Sort sort, size_t spelling, uint64_t hash);

  AnyFilterView filter_;
  double assumed_rate_;  // This stands for the filter's rate, which may take long to find.
  std::array<Schedule, kSorts> schedules_;
  std::array<std::array<Tally, kSpellings>, kHashes> tallies_;
};

}  // namespace wormhash

#endif  // WORMHASH_SPELLING_H_
