// The members that AnyFilter and AnyFilterView share, beyond those of FilterBase. Use them through
// those two classes, which make them public.

#ifndef WORMHASH_ANY_FILTER_BASE_H_
#define WORMHASH_ANY_FILTER_BASE_H_

#include <string_view>

#include "wormhash/any_hasher.h"
#include "wormhash/filter_base.h"
#include "wormhash/filter_type.h"

namespace wormhash {

template <typename Filter>
class AnyFilterBase : public FilterBase<Filter, internal::AnyLayout, AnyHasher> {
  using Base = FilterBase<Filter, internal::AnyLayout, AnyHasher>;

 protected:
  using Base::Base;

  // These three members parse text into keys according to the filter's key_form(), as the wormhash
  // command does, and then query the keys. If the text is not a valid key, MayContainText() returns
  // true, and the other two return an error.
  bool MayContainText(std::string_view text) const { return this->handle_.ContainsText(text); }
  absl::StatusOr<size_t> MayContainTextColumn(const KeyColumn& texts, Answers answers) const {
    return this->handle_.AnswerText(texts, internal::Access::ArrayOf(answers));
  }
  absl::StatusOr<uint64_t> CountText(std::string_view text) const {
    return this->handle_.CountText(text);
  }

  // Returns the form that a KeyParser needs to convert `values` to this filter's keys. It is
  // key_form(), unless the filter is empty and inserting `values` would record another form.
  KeyForm KeyFormFor(const KeyColumn& values) const {
    return this->handle_.KeyFormFor(internal::Access::ArrayOf(values));
  }

  // Returns the number of bytes that Save() would write.
  uint64_t file_size() const { return this->handle_.file_size(); }

  FilterType type() const { return internal::TypeOfSpec(this->handle_.spec()); }
  FilterKind kind() const { return this->handle_.spec().kind; }
  AnyHasher hasher() const { return this->hasher_; }
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_BASE_H_
