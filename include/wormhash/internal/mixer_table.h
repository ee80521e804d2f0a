// The definitions of the built-in mixers, which are invertible hash functions on 64-bit integers.

#ifndef WORMHASH_INTERNAL_MIXER_TABLE_H_
#define WORMHASH_INTERNAL_MIXER_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "wormhash/internal/inline.h"
#include "wormhash/internal/mix_steps.h"

namespace wormhash::internal {

struct MixerDefinition {
  const char* name;
  const char* author;
  size_t step_count;
  MixStep steps[7];
};

// A saved filter identifies its mixer by the index in this table, so add new rows only at the end.
inline constexpr MixerDefinition kMixers[] = {
    {"murmur3",
     "Austin Appleby",
     5,
     {Xs(33), Mul(0xff51afd7ed558ccd), Xs(33), Mul(0xc4ceb9fe1a85ec53), Xs(33)}},
    {"variant13",
     "David Stafford",
     5,
     {Xs(30), Mul(0xbf58476d1ce4e5b9), Xs(27), Mul(0x94d049bb133111eb), Xs(31)}},
    {"moremur",
     "Pelle Evensen",
     5,
     {Xs(27), Mul(0x3c79ac492ba7b653), Xs(33), Mul(0x1c69b3f74ac4ae35), Xs(27)}},
    {"xmxmx",
     "Jon Maiga",
     5,
     {Xs(27), Mul(0x0e9846af9b1a615d), Xs(25), Mul(0x0e9846af9b1a615d), Xs(27)}},
    {"rrmxmx",
     "Pelle Evensen",
     5,
     {Xr(49, 24), Mul(0x9fb21c651e98df25), Xs(28), Mul(0x9fb21c651e98df25), Xs(28)}},
    {"rrxmrrxmsx0",
     "Pelle Evensen",
     5,
     {Xr(25, 50), Mul(0xa24baed4963ee407), Xr(24, 49), Mul(0x9fb21c651e98df25), Xs(28)}},
    {"ettinger",
     "Tommy Ettinger",
     6,
     {Xor(0xdb4f0b9175ae2165), Mul(0x4823a80b2006e21b), Xr(12, 43), Xor(0x9e3779b97f4a7c15),
      Mul(0x0000000081383173), Xs(28)}},
    {"nasam",
     "Pelle Evensen",
     5,
     {Xr(25, 47), Mul(0x9e6c63d0676a9a99), Xs(23, 51), Mul(0x9e6d62d06f6a9a9b), Xs(23, 51)}},
    {"mx3",
     "Jon Maiga",
     7,
     {Xs(32), Mul(0xbea225f9eb34556d), Xs(29), Mul(0xbea225f9eb34556d), Xs(32),
      Mul(0xbea225f9eb34556d), Xs(29)}},
};

template <size_t Row>
class TableMixer {
 public:
  WORMHASH_ENTRY static constexpr uint64_t Mix(uint64_t x) {
    return Unrolled(x, std::make_index_sequence<kMixers[Row].step_count>());
  }

  static constexpr uint64_t Unmix(uint64_t y) {
    return UndoSteps(kMixers[Row].steps, kMixers[Row].step_count, y);
  }

 private:
  template <size_t... Step>
  WORMHASH_INLINE static constexpr uint64_t Unrolled(uint64_t x,
                                                     std::index_sequence<Step...> /*steps*/) {
    ((x = ApplyStep(kMixers[Row].steps[Step], x)), ...);
    return x;
  }
};

// kMixerRow<Mixer> is the index of a built-in mixer in kMixers. It is -1 for any other type, even a
// class derived from a built-in mixer.
template <typename Mixer>
inline constexpr int kMixerRow = -1;
template <size_t Row>
inline constexpr int kMixerRow<TableMixer<Row>> = Row;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_MIXER_TABLE_H_
