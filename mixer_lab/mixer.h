// A mixer (a bijective 64-bit hash function) that is chosen at run time. It is either a built-in
// mixer or a sequence of steps that the user gives.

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
  // Parses the name of a built-in mixer, or a list of these steps, separated by spaces:
  //
  //   xs:a  xs:a,b   x ^= (x >> a) ^ (x >> b)
  //   xr:a,b         the same with right rotations
  //   mul:HEX        x *= HEX
  //   xor:HEX        x ^= HEX
  //
  // If a step is not a bijection, returns an error that names the step.
  static absl::StatusOr<Mixer> Parse(const std::string& text);
  // Returns whether Parse() takes `text` as steps, and not as a name.
  static bool AreSteps(const std::string& text) { return text.find(':') != std::string::npos; }

  std::string Notation() const;
  uint64_t Mix(uint64_t x) const;
  uint64_t Unmix(uint64_t y) const;
  void MixAll(absl::Span<uint64_t> words) const;  // Mixes each word in place, using SIMD.
  // Replaces each word with the hash that Mixed<> would give it, with this mixer and `seed`.
  void HashAll(uint64_t seed, absl::Span<uint64_t> words) const;

  std::vector<MixStep> steps;
};

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_MIXER_H_
