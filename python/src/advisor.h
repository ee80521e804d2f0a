// What a filter remembers in order to warn of keys that it will miss and of a rate that no longer
// holds. Each cause is told once. Only the holder of the GIL may use an advisor.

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
  // What is known of the filter beyond its file. A pickle carries these.
  struct Facts {
    // A stored filter may hold keys of any sort.
    unsigned taken_sorts = kEverySort;
    std::optional<double> fp_rate = std::nullopt;
    bool type_was_given = false;
  };

  Advisor() = default;
  explicit Advisor(const Facts& facts) { Become(facts); }

  const Facts& facts() const { return facts_; }
  // Also forgets the watch, since the filter has changed in some other way than by inserts.
  void Become(const Facts& facts);

  // For the fast paths: whether one key of this sort can be asked for, or added, with nothing to
  // note.
  bool IsQuietAbout(Sort asked) const { return (quiet_sorts_ & asked) != 0; }
  bool CountQuietly(Sort taken) {
    return (facts_.taken_sorts & taken) != 0 && watch && !watch->Count(1);
  }

  // Returns whether the sorts that the filter has taken are unknown, as for one that was stored.
  bool MayHoldAnySort() const { return (facts_.taken_sorts & kEverySort) == kEverySort; }

  void Took(unsigned sort);
  // With `only_twins`, tells only of a sort that is easily confused with one that was taken.
  void Asked(unsigned sort, bool only_twins);
  // Queues the warning, unless one with this cause has been told.
  void Tell(std::string_view cause, std::string_view message);
  void Tell(std::string_view doubt) { Tell(doubt, doubt); }

  // Issues the queued warnings as FilterWarning, and throws if Python makes one an error.
  void Warn();
  std::vector<std::string> TakeQueued() { return std::exchange(queued_, {}); }

  // Empty until the first insert.
  std::optional<PromiseWatch> watch;
  // These count the erases, and those that did not find their key.
  uint64_t erases = 0;
  uint64_t missed_erases = 0;

 private:
  Facts facts_;
  unsigned quiet_sorts_ = kEverySort;
  unsigned told_sorts_ = kNoSort;
  std::vector<std::string> told_;
  std::vector<std::string> queued_;
};

// Returns the class wormhash.FilterWarning.
PyObject* WarningClass();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_ADVISOR_H_
