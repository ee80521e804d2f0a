// A read-only filter whose kind and hasher are known only at run time, queried
// where it lies: in a buffer, a mapped file or another filter.
//
//   absl::StatusOr<AnyFilterView> view = AnyFilterView::Map("users.worm");
//   if (view.ok() && view->MayContain("ada")) ...

#ifndef WORMHASH_ANY_FILTER_VIEW_H_
#define WORMHASH_ANY_FILTER_VIEW_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_hasher.h"
#include "wormhash/filter_type.h"
#include "wormhash/filter_view.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/batches.h"
#include "wormhash/key_column.h"

namespace wormhash {

class AnyFilter;

// Opening checks the header and the length, in constant time. Damaged bits give
// wrong answers, but never a bad read; Verify() finds them. Copies are cheap and
// share the bytes.
class AnyFilterView {
 public:
  // `bytes` must outlive the view. They may lie at any address; 64-byte alignment is fastest.
  static absl::StatusOr<AnyFilterView> FromBytes(std::string_view bytes);

  // The view keeps the old contents if Save() replaces the file. Overwriting or
  // truncating the file in place can crash the reader, as with any mapping.
  static absl::StatusOr<AnyFilterView> Map(const std::string& path);

  // These share the filter's memory and keep it alive. They see every later change to the
  // filter, which must not run during a query. A shrink ends the life of earlier words().
  // NOLINTBEGIN(google-explicit-constructor)
  AnyFilterView(const AnyFilter& filter);
  template <typename Filter, typename = internal::IfBuiltIn<Filter>>
  AnyFilterView(const Filter& filter_or_view)
      : handle_(internal::Access::HandleOf(filter_or_view).Share()) {}
  // NOLINTEND(google-explicit-constructor)

  // The same bytes as a typed view. FailedPrecondition if they hold another class.
  template <typename Filter>
  absl::StatusOr<FilterView<Filter>> As() const {
    absl::Status status = handle_.CheckClass(internal::Access::Parts<Filter>::kClass);
    if (!status.ok()) return status;
    return internal::Access::Stored<FilterView<Filter>>(handle_);
  }

  // Reads all the bits and compares them with their checksum.
  absl::Status Verify() const { return handle_.Verify(); }

  // A filter with its own copy of the bits, which are verified first.
  absl::StatusOr<AnyFilter> Clone() const;

  // As AnyFilter's. They verify the bits first.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }
  absl::Status Write(const std::function<absl::Status(std::string_view)>& write) const {
    return handle_.Write(write);
  }

  // False means that the key was never inserted. A key that the hasher cannot
  // take gives true; the batch calls report it as an error.
  template <typename Key>
  bool MayContain(const Key& key) const {
    return handle_.ContainsKey(internal::OneKey(internal::PlainKey(key)));
  }
  bool MayContainHash(uint64_t hash) const { return handle_.Contains(hash); }

  // Starts to fetch what MayContainHash(hash) will read.
  void PrefetchHash(uint64_t hash) const { handle_.Prefetch(hash); }

  // Sets answers[i] to MayContain(keys[i]), for any contiguous range of keys. On
  // failure, every answer is true.
  template <typename Keys>
  absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return internal::QueryKeys(handle_, hasher(), keys, answers);
  }
  absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                   absl::Span<bool> answers) const;

  // Returns the number of rows that may be present.
  absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys, Answers answers) const;

  // These two turn text into keys in the filter's key_form(), as the command does. Text that spells
  // no key gives true, and is an error in a column.
  bool MayContainText(std::string_view text) const { return handle_.ContainsText(text); }
  absl::StatusOr<size_t> MayContainTextColumn(const KeyColumn& texts, Answers answers) const {
    return handle_.AnswerText(texts, internal::Access::ArrayOf(answers));
  }

  // The distinct keys, judged from the bits, and the chance that an absent key
  // passes now. Each may read the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  FilterType type() const { return internal::TypeOfSpec(handle_.spec()); }
  FilterKind kind() const { return handle_.spec().kind; }
  AnyHasher hasher() const { return internal::Access::HasherFrom(handle_.spec().hasher); }
  KeyForm key_form() const { return handle_.spec().key_form; }
  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }

  // Empty if the bytes are not aligned to 8.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  // Equal views have the same type, shape and bits.
  friend bool operator==(const AnyFilterView& a, const AnyFilterView& b) {
    return a.handle_.Equals(b.handle_);
  }
  friend bool operator!=(const AnyFilterView& a, const AnyFilterView& b) { return !(a == b); }

 private:
  friend struct internal::Access;

  explicit AnyFilterView(internal::Handle handle) : handle_(std::move(handle)) {}

  internal::Handle handle_;
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_VIEW_H_
