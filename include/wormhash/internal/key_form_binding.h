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

// The compiler looks for this function in the namespace of KeyForm.
template <size_t Index, typename Form,
          std::enable_if_t<std::is_same_v<std::decay_t<Form>, KeyForm>, int> = 0>
// NOLINTNEXTLINE(readability-identifier-naming): the language fixes the name.
WORMHASH_INLINE constexpr auto&& get(Form&& form) {
  if constexpr (Index == 0) {
    return std::forward<Form>(form).type;
  } else if constexpr (Index == 1) {
    return std::forward<Form>(form).trim;
  } else {
    return std::forward<Form>(form).ignore_case;
  }
}

}  // namespace wormhash

template <>
struct std::tuple_size<wormhash::KeyForm> : std::integral_constant<size_t, 3> {};
template <size_t Index>
struct std::tuple_element<Index, wormhash::KeyForm>
    : std::decay<decltype(wormhash::get<Index>(std::declval<wormhash::KeyForm>()))> {};

#endif  // WORMHASH_INTERNAL_KEY_FORM_BINDING_H_
