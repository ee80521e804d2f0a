// Macros with which a filter class declares the members that it does not have. A call to such a
// member is a compile error of one line, which says what to use instead. Code that tests for the
// member with SFINAE or a concept still finds that it is absent.

#ifndef WORMHASH_INTERNAL_LACKS_H_
#define WORMHASH_INTERNAL_LACKS_H_

namespace wormhash::internal {

// This type converts from and to any other, so a refused call causes no further errors.
struct Anything {
  // NOLINTBEGIN(google-explicit-constructor)
  template <typename... Values>
  Anything(const Values&... /*values*/) {}
  template <typename Value>
  operator Value() const;
  // NOLINTEND(google-explicit-constructor)
};

// The name of each of these types is advice for an error message.
// NOLINTBEGIN(readability-identifier-naming)
struct to_erase_keys_use_CuckooFilter_or_CountingFilter;
struct to_count_keys_use_CountingFilter;
struct to_expire_keys_use_ExpiringFilter;
struct a_view_is_read_only_so_use_Load_to_get_a_filter;
struct a_ribbon_is_built_once_so_use_FromKeys_or_FilterBuilder;
struct this_filter_grows_so_use_ForRate_or_WithCeiling;
struct an_expiring_filter_needs_a_window_so_use_ForWindow;
struct this_filter_has_a_fixed_size_so_use_ForCapacity_or_GrowingFilter;
struct this_filter_stores_every_insert_so_use_MayContain_and_then_Insert;
struct use_Erase_on_each_key;
// NOLINTEND(readability-identifier-naming)

}  // namespace wormhash::internal

// Declares that the class has no member `Name`. C++17 cannot attach a message to a deleted
// function, so GCC is given the advice as the return type, which its error prints. Clang's error
// does not print that type, but Clang has an attribute for the message. GCC's attribute of the same
// name cannot serve, because it makes a SFINAE test an error. GCC gets a second overload, which no
// call matches, because it lets a SFINAE test take the address of a lone deleted function.
// NOLINTBEGIN(bugprone-macro-parentheses): a type's name cannot be put in parentheses.
#if defined(__clang__)
#define WORMHASH_LACKS(Name, advice)                                             \
  __attribute__((unavailable(#advice))) static internal::Anything Name(          \
      internal::Anything = {}, internal::Anything = {}, internal::Anything = {}, \
      internal::Anything = {});
#else
#define WORMHASH_LACKS(Name, advice)          \
  static internal::advice Name(...) = delete; \
  template <typename NeverDeduced>            \
  static internal::advice Name() = delete;
#endif
// NOLINTEND(bugprone-macro-parentheses)

// Declares that the class has none of the forms of `Name`, such as Erase() and EraseBatch().
#define WORMHASH_LACKS_EVERY(Name, advice) \
  WORMHASH_LACKS(Name, advice)             \
  WORMHASH_LACKS(Name##Hash, advice)       \
  WORMHASH_LACKS(Name##Batch, advice)      \
  WORMHASH_LACKS(Name##Column, advice)

#define WORMHASH_LACKS_ERASES \
  WORMHASH_LACKS_EVERY(Erase, to_erase_keys_use_CuckooFilter_or_CountingFilter)
#define WORMHASH_LACKS_COUNTS WORMHASH_LACKS_EVERY(Count, to_count_keys_use_CountingFilter)
#define WORMHASH_LACKS_CLOCK                                   \
  WORMHASH_LACKS(AdvanceTo, to_expire_keys_use_ExpiringFilter) \
  WORMHASH_LACKS(FollowClock, to_expire_keys_use_ExpiringFilter)
#define WORMHASH_LACKS_IF_NEW(advice)     \
  WORMHASH_LACKS(InsertIfNew, advice)     \
  WORMHASH_LACKS(InsertHashIfNew, advice) \
  WORMHASH_LACKS(InsertColumnIfNew, advice)
#define WORMHASH_LACKS_INSERTS(advice)    \
  WORMHASH_LACKS_EVERY(Insert, advice)    \
  WORMHASH_LACKS(InsertHashBatch, advice) \
  WORMHASH_LACKS_IF_NEW(advice)

#endif  // WORMHASH_INTERNAL_LACKS_H_
