// The one friend of the public classes. It makes them from handles and takes them
// apart, so that none of them needs a public member for that.

#ifndef WORMHASH_INTERNAL_ACCESS_H_
#define WORMHASH_INTERNAL_ACCESS_H_

#include <cstdint>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/any_hasher.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/inline.h"
#include "wormhash/key_column.h"

namespace wormhash {
template <typename Filter>
class FilterView;
}

namespace wormhash::internal {

template <typename Hasher, typename = void>
inline constexpr bool kHasSeed = false;
template <typename Hasher>
inline constexpr bool
    kHasSeed<Hasher, std::void_t<decltype(std::declval<const Hasher&>().seed())>> = true;

template <typename Hasher>
constexpr bool IsHasher() {
  static_assert(
      kHasSeed<Hasher>,
      "not a wormhash hasher: wrap std::hash, absl::Hash or your own in wormhash::Rehashed<>");
  return true;
}

template <typename Filter>
inline constexpr bool kIsView = false;
template <typename Filter>
inline constexpr bool kIsView<FilterView<Filter>> = true;

struct Access {
  // What a typed filter or view is made of.
  template <typename Filter, typename = void>
  struct Parts {};
  template <typename Filter>
  struct Parts<Filter, std::void_t<typename Filter::Layout>> {
    using Layout = typename Filter::Layout;
    using Hasher = decltype(Filter::hasher_);
    static constexpr ClassId kClass{Layout::kKind, kHasherId<Hasher>};
  };
  template <typename Filter>
  using LayoutOf = typename Parts<Filter>::Layout;
  template <typename Filter>
  using HasherOf = typename Parts<Filter>::Hasher;

  template <typename Filter>
  WORMHASH_INLINE static auto& HandleOf(Filter& filter) {
    return filter.handle_;
  }
  WORMHASH_INLINE static const KeyArray& ArrayOf(const KeyColumn& column) { return column.keys_; }
  static KeyColumn ColumnOf(const KeyArray& keys) { return KeyColumn(keys); }
  WORMHASH_INLINE static const AnswerArray& ArrayOf(const Answers& answers) {
    return answers.answers_;
  }
  static const HasherSpec& SpecOf(const AnyHasher& hasher) { return hasher.spec_; }
  static absl::StatusOr<uint64_t> HashOne(const HasherSpec& spec, const KeyArray& key) {
    return AnyHasher(spec).HashOne(key);
  }
  static AnyHasher HasherFrom(const HasherSpec& spec) { return AnyHasher(spec); }

  template <typename Filter, typename Hasher>
  static Spec SpecOf(Shape shape, const Hasher& hasher) {
    return {LayoutOf<Filter>::kKind, shape, MakeHasherSpec(kHasherId<Hasher>, hasher.seed())};
  }

  // The arguments after the handle are the hasher, if the class keeps one.
  template <typename Filter, typename... Hasher>
  static absl::StatusOr<Filter> Wrap(absl::StatusOr<Handle> handle, Hasher... hasher) {
    if (!handle.ok()) return handle.status();
    return Filter(*std::move(handle), std::move(hasher)...);
  }

  template <typename Filter, typename Hasher>
  static absl::StatusOr<Filter> Create(const absl::StatusOr<Shape>& shape, Hasher hasher) {
    if (!shape.ok()) return shape.status();
    absl::StatusOr<Handle> handle = Handle::Create(SpecOf<Filter>(*shape, hasher));
    return Wrap<Filter>(std::move(handle), std::move(hasher));
  }

  template <typename Filter, typename Hasher>
  static absl::StatusOr<Filter> Over(absl::Span<uint64_t> words, Shape shape, Hasher hasher) {
    absl::StatusOr<Handle> handle = Handle::Over(SpecOf<Filter>(shape, hasher), words);
    return Wrap<Filter>(std::move(handle), std::move(hasher));
  }

  // The hasher's seed comes from the handle.
  template <typename Filter>
  static absl::StatusOr<Filter> Stored(absl::StatusOr<Handle> handle) {
    const uint64_t seed = handle.ok() ? handle->spec().hasher.seed : 0;
    return Wrap<Filter>(std::move(handle), HasherOf<Filter>(seed));
  }

  // Beyond the id and the seed, which a handle compares itself.
  template <typename Hasher>
  static bool IsSame(const Hasher& a, const Hasher& b) {
    if constexpr (kIsComparable<Hasher>) return a == b;
    return true;
  }
  template <typename Hash>
  static bool IsSame(const Rehashed<Hash>& a, const Rehashed<Hash>& b) {
    return a.IsSameAs(b);
  }

  template <typename Filter>
  static bool Equal(const Filter& a, const Filter& b) {
    return a.handle_.Equals(b.handle_) && IsSame(a.hasher_, b.hasher_);
  }
};

// A parameter that takes a `Filter`, or a FilterView of one.
template <typename Filter>
class FilterOrView {
  using Hasher = Access::HasherOf<Filter>;

 public:
  // NOLINTBEGIN(google-explicit-constructor)
  FilterOrView(const Filter& filter)
      : handle_(Access::HandleOf(filter)), hasher_(filter.hasher()) {}
  template <typename Viewed, typename = std::enable_if_t<std::is_base_of_v<Filter, Viewed>>>
  FilterOrView(const FilterView<Viewed>& view)
      : handle_(Access::HandleOf(view)), hasher_(view.hasher()) {}
  // NOLINTEND(google-explicit-constructor)

  absl::Status ApplyTo(Filter& filter, absl::Status (Handle::*operation)(const Handle&)) const {
    if (filter.hasher().seed() == hasher_.seed() && !Access::IsSame(filter.hasher(), hasher_)) {
      return absl::InvalidArgumentError(
          "the filters differ in the state of their hash functions, or nothing shows that they do "
          "not; give both a copy of one hasher, or give the function an operator==");
    }
    return (Access::HandleOf(filter).*operation)(handle_);
  }

 private:
  const Handle& handle_;
  const Hasher& hasher_;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ACCESS_H_
