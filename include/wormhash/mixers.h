// Nine published mixers. A mixer is a fast bijection of 64-bit words, which serves as a hash
// function for integers. Each has the static constexpr members Mix() and its inverse, Unmix().
//
//   constexpr uint64_t kHash = wormhash::Moremur::Mix(42);
//   static_assert(wormhash::Moremur::Unmix(kHash) == 42);
//
// Moremur is the usual choice, and docs/mixers.md compares them all. This header needs only the
// standard library.

#ifndef WORMHASH_MIXERS_H_
#define WORMHASH_MIXERS_H_

#include "wormhash/internal/mixer_table.h"

namespace wormhash {

using Murmur3 = internal::TableMixer<0>;
using Variant13 = internal::TableMixer<1>;
using Moremur = internal::TableMixer<2>;
using Xmxmx = internal::TableMixer<3>;
using Rrmxmx = internal::TableMixer<4>;
using Rrxmrrxmsx0 = internal::TableMixer<5>;
using Ettinger = internal::TableMixer<6>;
using Nasam = internal::TableMixer<7>;
using Mx3 = internal::TableMixer<8>;

}  // namespace wormhash

#endif  // WORMHASH_MIXERS_H_
