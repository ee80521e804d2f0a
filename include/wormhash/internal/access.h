// Access is the only friend of the filter classes. The library uses it to call their private
// constructors and to reach their private members.

#ifndef WORMHASH_INTERNAL_ACCESS_H_
#define WORMHASH_INTERNAL_ACCESS_H_

#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/handle.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/key_access.h"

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

template <typename Filter>
inline constexpr bool kIsView = false;
template <typename Filter>
inline constexpr bool kIsView<FilterView<Filter>> = true;

struct Access : KeyAccess {
  // Parts<Filter> exposes the template arguments of the filter's FilterBase. If `Filter` is not a
  // filter class, Parts<Filter> is empty.
  template <typename Filter, typename = void>
  struct Parts {};
  template <typename Filter>
  struct Parts<Filter, std::void_t<typename Filter::OwnLayout>> {
    using Layout = typename Filter::OwnLayout;
    using Hasher = typename Filter::OwnHasher;
    static constexpr Expected kExpected = Filter::kExpected;
    static constexpr Sharing kSharing = Filter::kSharing;
  };
  template <typename Filter>
  using LayoutOf = typename Parts<Filter>::Layout;
  template <typename Filter>
  using HasherOf = typename Parts<Filter>::Hasher;

  template <typename Filter>
  WORMHASH_INLINE static auto& HandleOf(Filter& filter) {
    return filter.handle_;
  }

  template <typename Layout, typename Hasher>
  static Spec SpecOf(Shape shape, const Hasher& hasher) {
    return {Layout::kKind, &Layout::kFactory(), shape,
            MakeHasherSpec(kHasherId<Hasher>, hasher.seed())};
  }

  template <typename Filter>
  static absl::StatusOr<Filter> Wrap(absl::StatusOr<Handle> handle, HasherOf<Filter> hasher) {
    if (!handle.ok()) return handle.status();
    return Filter(*std::move(handle), std::move(hasher));
  }

  // Like Wrap(), but constructs the hasher from the id and seed that the handle records.
  template <typename Filter>
  static absl::StatusOr<Filter> Stored(absl::StatusOr<Handle> handle) {
    if (!handle.ok()) return handle.status();
    const HasherSpec spec = handle->spec().hasher;
    if constexpr (std::is_same_v<HasherOf<Filter>, AnyHasher>) {
      return Wrap<Filter>(std::move(handle), HasherFrom(spec));
    } else {
      return Wrap<Filter>(std::move(handle), HasherOf<Filter>(spec.seed));
    }
  }

  // Returns false if two hashers of one type are not known to be the same function. It may ignore
  // their seeds, which Handle compares separately.
  template <typename Hasher>
  static bool IsSame(const Hasher& a, const Hasher& b) {
    if constexpr (kIsComparable<Hasher>) return a == b;
    return true;
  }
  template <typename Hash>
  static bool IsSame(const Rehashed<Hash>& a, const Rehashed<Hash>& b) {
    return a.IsSameAs(b);
  }
};

// Returns the error for combining two filters whose hashers are not known to be the same.
WORMHASH_EXPORT absl::Status HashFunctionsDiffer();

// A parameter type that accepts either a `Filter` or a FilterView of that class.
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

  // Calls `(handle.*operation)(handle_, more...)`, such as a union of this object's filter into
  // `handle`. `hasher` belongs to `handle`'s filter. Fails first if `hasher` and `hasher_` may be
  // different functions. If their seeds differ, `operation` reports the error instead.
  template <typename Operation, typename... More>
  absl::Status ApplyTo(Handle& handle, const Hasher& hasher, Operation operation,
                       const More&... more) const {
    if (hasher.seed() == hasher_.seed() && !Access::IsSame(hasher, hasher_))
      return HashFunctionsDiffer();
    return (handle.*operation)(handle_, more...);
  }

 private:
  const Handle& handle_;
  const Hasher& hasher_;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ACCESS_H_
