#include "wormhash/mixer_lab/mixer.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "wormhash/base/status.h"
#include "wormhash/hashers.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/mixer_table.h"
#include "wormhash/support/named.h"

namespace wormhash::lab {
namespace {

absl::StatusOr<MixStep> ParseConstantStep(bool multiplies, const std::string& argument) {
  uint64_t constant = 0;
  if (!absl::SimpleHexAtoi(argument, &constant))
    return absl::InvalidArgumentError("the constant must be 1 to 16 hex digits");
  if (!multiplies) return internal::Xor(constant);
  if (constant % 2 == 0) return absl::InvalidArgumentError("an even multiplier is not a bijection");
  return internal::Mul(constant);
}

absl::StatusOr<MixStep> ParseDistanceStep(bool rotates, const std::string& argument) {
  std::vector<int> distances;
  for (const absl::string_view part : absl::StrSplit(argument, ',')) {
    int& distance = distances.emplace_back();
    if (!absl::SimpleAtoi(part, &distance) || distance < 1 || distance > 63) {
      return absl::InvalidArgumentError("each distance must be a number from 1 to 63");
    }
  }
  if (distances.size() > 2) return absl::InvalidArgumentError("a step takes at most two distances");
  if (distances.size() == 1) {
    if (rotates)
      return absl::InvalidArgumentError(
          "a single xor-rotation is not a bijection; give two distances");
    return internal::Xs(distances[0]);
  }
  if (distances[0] == distances[1]) return absl::InvalidArgumentError("equal distances cancel out");
  return rotates ? internal::Xr(distances[0], distances[1])
                 : internal::Xs(distances[0], distances[1]);
}

absl::StatusOr<MixStep> ParseStep(const std::string& text) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits(':', 1));
  const auto& [op, argument] = parts;
  if (op == "mul" || op == "xor") return ParseConstantStep(op == "mul", argument);
  if (op == "xs" || op == "xr") return ParseDistanceStep(op == "xr", argument);
  return absl::InvalidArgumentError("a step is xs:A, xs:A,B, xr:A,B, mul:HEX or xor:HEX");
}

std::string Format(const MixStep& step) {
  if (step.op == MixStep::kMultiply) return absl::StrFormat("mul:%016x", step.constant);
  if (step.op == MixStep::kXor) return absl::StrFormat("xor:%016x", step.constant);
  return absl::StrCat(step.op == MixStep::kXorShift ? "xs:" : "xr:", step.a,
                      step.b == 0 ? "" : absl::StrCat(",", step.b));
}

}  // namespace

absl::StatusOr<Mixer> Mixer::Parse(const std::string& text) {
  if (!AreSteps(text)) {
    const auto known = support::FindNamed(internal::kMixers, text, "mixer");
    if (!known.ok())
      return absl::InvalidArgumentError(absl::StrCat(
          known.status().message(), ", or give steps such as 'xs:33 mul:ff51afd7ed558ccd'"));
    return Mixer{{(*known)->steps, (*known)->steps + (*known)->step_count}};
  }
  Mixer mixer;
  const std::vector<std::string> words =
      absl::StrSplit(text, absl::ByAnyChar(" \t\r\n"), absl::SkipEmpty());
  for (const std::string& word : words) {
    const absl::StatusOr<MixStep> step = ParseStep(word);
    WORMHASH_RETURN_IF_ERROR(
        base::About(absl::StrCat("step ", mixer.steps.size() + 1, " of the mixer, '", word, "'"),
                    step.status()));
    mixer.steps.push_back(*step);
  }
  return mixer;
}

std::string Mixer::Notation() const {
  return absl::StrJoin(steps, " ",
                       [](std::string* out, const MixStep& step) { *out += Format(step); });
}

uint64_t Mixer::Mix(uint64_t x) const {
  for (const MixStep& step : steps) x = internal::ApplyStep(step, x);
  return x;
}

uint64_t Mixer::Unmix(uint64_t y) const {
  return internal::UndoSteps(steps.data(), steps.size(), y);
}

void Mixer::MixAll(absl::Span<uint64_t> words) const {
  internal::MixWords(steps, 0, words.data(), words.size(), words.data());
}

void Mixer::HashAll(uint64_t seed, absl::Span<uint64_t> words) const {
  internal::MixWords(steps, Mix(seed + internal::kSeedOffset), words.data(), words.size(),
                     words.data());
}

}  // namespace wormhash::lab
