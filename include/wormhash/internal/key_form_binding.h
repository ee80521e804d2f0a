// Makes a structured binding of a KeyForm give `type`, `trim` and `ignore_case`, whatever other
// members it has.

#ifndef WORMHASH_INTERNAL_KEY_FORM_BINDING_H_
#define WORMHASH_INTERNAL_KEY_FORM_BINDING_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "wormhash/internal/inline.h"

namespace wormhash {
struct KeyForm;
}

template <>
struct std::tuple_size<wormhash::KeyForm> : std::integral_constant<size_t, 3> {};

namespace wormhash::internal {

// Returns member number `Index` of `form`, which is a KeyForm.
template <size_t Index, typename Form>
WORMHASH_INLINE constexpr auto&& MemberOfForm(Form&& form) {
  if constexpr (Index == 0) {
    return std::forward<Form>(form).type;
  } else if constexpr (Index == 1) {
    return std::forward<Form>(form).trim;
  } else {
    return std::forward<Form>(form).ignore_case;
  }
}

}  // namespace wormhash::internal

template <size_t Index>
struct std::tuple_element<Index, wormhash::KeyForm>
    : std::decay<decltype(wormhash::internal::MemberOfForm<Index>(
          std::declval<wormhash::KeyForm>()))> {};

// Declares, within KeyForm, the function that a structured binding calls. It is a friend, so that
// `using namespace wormhash` does not bring the name `get` into a program.
#define WORMHASH_BINDS_KEY_FORM                                                     \
  template <size_t Index, typename Form,                                            \
            std::enable_if_t<std::is_same_v<std::decay_t<Form>, KeyForm>, int> = 0> \
  WORMHASH_INLINE friend constexpr auto&& get(Form&& form) {                        \
    return internal::MemberOfForm<Index>(std::forward<Form>(form));                 \
  }

#endif  // WORMHASH_INTERNAL_KEY_FORM_BINDING_H_
