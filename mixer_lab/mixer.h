// A mixer chosen at run time: a built-in one, or the user's own steps.

#ifndef WORMHASH_MIXER_LAB_MIXER_H_
#define WORMHASH_MIXER_LAB_MIXER_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/mix_steps.h"

namespace wormhash::lab {

using internal::MixStep;

struct Mixer {
  // Takes a name, or steps apart by spaces:
  //
  //   xs:a  xs:a,b   x ^= (x >> a) ^ (x >> b)
  //   xr:a,b         the same with right rotations
  //   mul:HEX        x *= HEX
  //   xor:HEX        x ^= HEX
  //
  // Refuses what is not a bijection, and points at the step.
  static absl::StatusOr<Mixer> Parse(const std::string& text);

  std::string Notation() const;
  uint64_t Mix(uint64_t x) const;
  uint64_t Unmix(uint64_t y) const;
  void MixAll(absl::Span<uint64_t> words) const;  // In vectors.

  std::vector<MixStep> steps;
};

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_MIXER_H_
