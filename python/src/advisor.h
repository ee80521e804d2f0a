// An Advisor decides which Python warnings one filter issues. It warns of queries that cannot
// match, such as strings in a filter of integers, and of a false-positive rate above the requested
// one. It warns once for each cause. Only a thread that holds the GIL may use it.

#ifndef WORMHASH_PYTHON_SRC_ADVISOR_H_
#define WORMHASH_PYTHON_SRC_ADVISOR_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "wormhash/promise.h"
#include "wormhash/python/src/piece.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

class Advisor {
 public:
  // What the advisor knows about the filter. A pickle stores these facts; a filter file does not.
  struct Facts {
    // A mask of the Python types of the inserted keys. For a loaded filter, every type is assumed.
    unsigned taken_sorts = kEverySort;
    std::optional<double> fp_rate = std::nullopt;
    bool type_was_given = false;
  };

  Advisor() = default;
  explicit Advisor(const Facts& facts) { Become(facts); }

  const Facts& facts() const { return facts_; }
  // Replaces the facts after a change such as clear() or shrink(). Discards `watch`, now outdated.
  void Become(const Facts& facts);

  // These two serve the single-key fast paths. They return true if querying (IsQuietAbout) or
  // inserting (CountQuietly) a key of the given Python type needs no warning and no overfill check.
  // CountQuietly() also counts the insert in `watch`.
  bool IsQuietAbout(Sort asked) const { return (quiet_sorts_ & asked) != 0; }
  bool CountQuietly(Sort taken) {
    return (facts_.taken_sorts & taken) != 0 && watch && !watch->Count(1);
  }

  // Returns true if the filter may hold keys of any Python type, as after loading it from a file.
  bool MayHoldAnySort() const { return (facts_.taken_sorts & kEverySort) == kEverySort; }

  // Records that keys of the Python types in the mask `sort` were inserted.
  void Took(unsigned sort);
  // Records a query for keys of the Python type `sort`, and queues a warning if no inserted type
  // can match them. With `only_twins`, warns only of easily confused types, such as int and float.
  void Asked(unsigned sort, bool only_twins);
  // Queues `message` as a warning, unless it is empty or `cause` has already had a warning.
  void Tell(std::string_view cause, std::string_view message);
  void Tell(std::string_view doubt) { Tell(doubt, doubt); }

  // Issues the queued warnings as FilterWarning. Throws if Python treats one as an error.
  void Warn();
  std::vector<std::string> TakeQueued() { return std::exchange(queued_, {}); }

  // Detects when the filter is overfilled. May be empty until the first insert.
  std::optional<PromiseWatch> watch;
  // The number of keys that callers have tried to erase, and how many of them were absent.
  uint64_t erases = 0;
  uint64_t missed_erases = 0;

 private:
  Facts facts_;
  unsigned quiet_sorts_ = kEverySort | kDecimals;
  unsigned told_sorts_ = kNoSort;
  std::vector<std::string> told_;
  std::vector<std::string> queued_;
};

// Returns the class wormhash.FilterWarning.
PyObject* WarningClass();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ADVISOR_H_
