// A filter that Python's threads may share.
//
// Long work gives up the GIL, and takes the filter's lock instead. Short work keeps the
// GIL, and needs no lock unless long work is under way, which a count tells that only
// the GIL's holder touches. Nobody waits for the GIL while holding a lock.

#ifndef WORMHASH_PYTHON_SRC_SHARED_FILTER_H_
#define WORMHASH_PYTHON_SRC_SHARED_FILTER_H_

#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "wormhash/any_filter.h"
#include "wormhash/python/src/advisor.h"
#include "wormhash/spelling.h"

namespace wormhash::python {

class SharedFilter {
 public:
  enum Length { kShort, kLong };

  explicit SharedFilter(AnyFilter filter, Advisor advisor = {})
      : owned_(std::move(filter)), view_(*owned_), advisor_(std::move(advisor)) {}
  explicit SharedFilter(AnyFilterView mapped) : view_(std::move(mapped)) {}

  const FilterType& type() const { return type_; }
  bool is_mapped() const { return !owned_; }
  Advisor& advisor() const { return advisor_; }
  // This parser only answers questions about the form. A batch has one of its own.
  const KeyParser& parser() const { return parser_; }

  // For the GIL's holder, until it lets Python run. Null if it must take the slow way.
  const AnyFilterView* ViewIfIdle() const { return StartIfIdle() ? &view_ : nullptr; }
  AnyFilter* FilterIfIdle() { return owned_ && StartIfIdle() ? &*owned_ : nullptr; }

  // Every use of a filter whose window is in real time first advances it by the system's clock.
  bool follows_clock() const { return type_.window.unit == Window::kUnixMilliseconds; }
  // A mapped filter's clock can move too.
  void AdvanceTo(uint64_t time);

  // Issues the warnings of the filter's clock, and those that its advisor has queued.
  void Warn() const;
  // Returns those warnings instead.
  std::vector<std::string> TakeWarnings() const;

  // Shows keys to the watch for other spellings. Only the work of Read() or Change() may call this.
  std::optional<OtherSpelling> WatchSpelling(const KeyColumn& keys) const;
  // Counts an absent key after ViewIfIdle(), and returns true if it must take the slow way.
  bool IsSpellingDue(const KeyColumn& key) const {
    return advisor_.MayHoldAnySort() && spelling_.Count(key);
  }

  // The work may throw, but must not touch a Python object.
  void Read(Length length, absl::FunctionRef<void(const AnyFilterView&)> work) const;
  void Change(Length length, absl::FunctionRef<void(AnyFilter&)> work);
  // `other` is not this filter.
  void ReadWith(const SharedFilter& other,
                absl::FunctionRef<void(const AnyFilterView&, const AnyFilterView&)> work) const;
  void ChangeWith(const SharedFilter& other,
                  absl::FunctionRef<void(AnyFilter&, const AnyFilterView&)> work);

  // The number of changes that may have removed keys. Only a change's own work may use this.
  uint64_t removals = 0;

  // Throws for a mapped filter.
  void CheckChangeable() const;

  // From now on, fork() waits until no filter has long work under way. The child would otherwise
  // inherit a lock that no thread will release, and a filter that is half changed.
  static void GuardForks();

 private:
  class Hold;

  // Returns false if short work must take the lock too.
  bool StartIfIdle() const {
    if (long_jobs_ != 0) return false;
    return !follows_clock() || FollowQuietly();
  }
  // Follows the clock, and returns false if there is then a warning, which the slow way issues.
  bool FollowQuietly() const;
  absl::Status Follow(SystemTime now) const;
  // Gives the clock's warnings to the advisor, and returns whether there were any.
  bool QueueClockWarnings() const;
  void RunLong(bool changes, const SharedFilter* other, absl::FunctionRef<void()> work) const;

  mutable std::optional<AnyFilter> owned_;  // A query moves its clock.
  mutable AnyFilterView view_;
  const FilterType type_ = view_.type();
  mutable Advisor advisor_;
  const KeyParser parser_{type_.key_form, type_.hasher};
  mutable SpellingWatch spelling_{view_};
  mutable std::mutex spelling_lock_;  // Several readers may be at work.
  mutable uint64_t quietly_followed_at_ = UINT64_MAX;
  mutable int long_jobs_ = 0;
  mutable std::mutex queue_;  // Keeps a stream of readers from starving a writer.
  mutable std::shared_mutex lock_;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_SHARED_FILTER_H_
