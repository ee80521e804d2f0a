// A filter that Python threads may share.
//
// A long operation releases the GIL and takes the filter's lock. A short operation keeps the GIL,
// and needs the lock only while a long one is running. `long_jobs_`, guarded by the GIL, counts the
// long operations. No thread waits for the GIL while it holds a filter's lock.

#ifndef WORMHASH_PYTHON_SRC_SHARED_FILTER_H_
#define WORMHASH_PYTHON_SRC_SHARED_FILTER_H_

#include <atomic>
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

  // The key_form of type() may be out of date, because an empty filter takes the form of its first
  // keys. Use Read() to get the present one.
  const FilterType& type() const { return type_; }
  bool is_mapped() const { return !owned_; }
  Advisor& advisor() const { return advisor_; }
  // Returns a parser used only to ask whether keys need conversion. Batches use their own parsers.
  // Call this after ViewIfIdle() or FilterIfIdle().
  const KeyParser& parser() const { return parser_; }
  // Returns the filter's KeyFormFor(values). Call this only from the `work` of Read() or Change().
  KeyForm KeyFormFor(const KeyColumn& values) const;

  // These give access to the filter without locking. The pointer is valid while the caller holds
  // the GIL and calls no Python code. If it is null, the caller must use Read() or Change().
  const AnyFilterView* ViewIfIdle() const { return StartIfIdle() ? &view_ : nullptr; }
  AnyFilter* FilterIfIdle() {
    if (!owned_ || !StartIfIdle()) return nullptr;
    is_known_to_be_empty_.store(false, std::memory_order_relaxed);
    return &*owned_;
  }

  // Returns true if the filter expires keys by the system clock. Every operation on such a filter
  // first advances it to the current time.
  bool follows_clock() const { return type_.window.unit == Window::kUnixMilliseconds; }
  // Advances an expiring filter's clock to `time`. This works on a read-only mapped filter too.
  void AdvanceTo(uint64_t time);

  // Issues any warnings about the filter's clock, and the warnings that the advisor has queued.
  void Warn() const;
  // Like Warn(), but returns the warnings instead of issuing them.
  std::vector<std::string> TakeWarnings() const;

  // Samples `keys` to detect whether the filter holds them as another type, such as 1 for "1". Call
  // this only from the `work` callback of Read() or Change().
  std::optional<OtherSpelling> WatchSpelling(const KeyColumn& keys) const;
  // Returns true if it is time to sample a key, so that the caller must pass `key` to
  // WatchSpelling(). The single-key fast paths call this after ViewIfIdle() or FilterIfIdle().
  bool IsSpellingDue(const KeyColumn& key) const {
    return advisor_.MayHoldAnySort() && spelling_.Count(key);
  }

  // These call `work` with the filter protected from other threads. `work` may throw. It may run
  // without the GIL, so it must not touch a Python object.
  void Read(Length length, absl::FunctionRef<void(const AnyFilterView&)> work) const;
  void Change(Length length, absl::FunctionRef<void(AnyFilter&)> work);
  // Like Read() and Change(), but also lock `other`, which must be a different filter, for reading.
  void ReadWith(const SharedFilter& other,
                absl::FunctionRef<void(const AnyFilterView&, const AnyFilterView&)> work) const;
  void ChangeWith(const SharedFilter& other,
                  absl::FunctionRef<void(AnyFilter&, const AnyFilterView&)> work);

  // Throws TypeError if the filter is memory-mapped, and therefore read-only.
  void CheckChangeable() const;

  // Makes every later fork() wait until no filter has a long operation running. The child process
  // would otherwise inherit a lock that no thread will release, and a half-changed filter.
  static void GuardForks();

 private:
  class Hold;

  // Returns true if a short operation may run now without the lock.
  bool StartIfIdle() const {
    if (long_jobs_ != 0) return false;
    if (parser_may_be_stale_) RenewParser();
    return !follows_clock() || FollowQuietly();
  }
  void RenewParser() const;
  // Calls `work`, which may add keys, and then clears `is_known_to_be_empty_`.
  void RunChange(absl::FunctionRef<void()> work);
  // Advances the filter to the system's time. Returns false if there is an error or a warning. The
  // caller must then use the locked path, which reports the problem.
  bool FollowQuietly() const;
  absl::Status Follow(SystemTime now) const;
  // Queues the clock's warnings in the advisor, and returns whether there were any.
  bool QueueClockWarnings() const;
  void RunLong(bool changes, const SharedFilter* other, absl::FunctionRef<void()> work) const;

  mutable std::optional<AnyFilter> owned_;  // Mutable because a query can advance its clock.
  mutable AnyFilterView view_;
  const FilterType type_ = view_.type();
  mutable Advisor advisor_;
  mutable KeyParser parser_{type_.key_form, type_.hasher};
  mutable bool parser_may_be_stale_ = false;
  // Finding that a Bloom filter is empty reads all of it, which is too slow to do for each query.
  mutable std::atomic<bool> is_known_to_be_empty_{false};
  mutable SpellingWatch spelling_{view_};
  mutable std::mutex spelling_lock_;  // Guards `spelling_` among concurrent readers.
  mutable uint64_t quietly_followed_at_ = UINT64_MAX;
  mutable int long_jobs_ = 0;
  mutable std::mutex queue_;  // Held while waiting for `lock_`, so readers cannot starve a writer.
  mutable std::shared_mutex lock_;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_SHARED_FILTER_H_
