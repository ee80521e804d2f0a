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
#include <utility>

#include "absl/functional/function_ref.h"
#include "python/src/column.h"
#include "wormhash/any_filter.h"

namespace wormhash::python {

class SharedFilter {
 public:
  enum Length { kShort, kLong };

  explicit SharedFilter(AnyFilter filter) : owned_(std::move(filter)), view_(*owned_) {}
  explicit SharedFilter(AnyFilterView mapped) : view_(std::move(mapped)) {}

  const FilterType& type() const { return type_; }
  bool is_mapped() const { return !owned_; }
  // For its facts alone. A batch has its own.
  const KeyMaker& key_maker() const { return key_maker_; }

  // For the GIL's holder, until it lets Python run. Null if it must take the slow way.
  const AnyFilterView* ViewIfIdle() const { return long_jobs_ == 0 ? &view_ : nullptr; }
  AnyFilter* FilterIfIdle() { return long_jobs_ == 0 && owned_ ? &*owned_ : nullptr; }

  // The work may throw, but must not touch a Python object.
  void Read(Length length, absl::FunctionRef<void(const AnyFilterView&)> work) const;
  void Change(Length length, absl::FunctionRef<void(AnyFilter&)> work);
  // `other` is not this filter.
  void ReadWith(const SharedFilter& other,
                absl::FunctionRef<void(const AnyFilterView&, const AnyFilterView&)> work) const;
  void ChangeWith(const SharedFilter& other,
                  absl::FunctionRef<void(AnyFilter&, const AnyFilterView&)> work);

  // Throws for a mapped filter.
  void CheckChangeable() const;

 private:
  class Hold;

  void RunLong(bool changes, const SharedFilter* other, absl::FunctionRef<void()> work) const;

  std::optional<AnyFilter> owned_;
  AnyFilterView view_;
  const FilterType type_ = view_.type();
  const KeyMaker key_maker_{type_};
  mutable int long_jobs_ = 0;
  mutable std::mutex queue_;  // Keeps a stream of readers from starving a writer.
  mutable std::shared_mutex lock_;
};

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_SHARED_FILTER_H_
