#include "wormhash/mixer_lab/speed.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <iterator>
#include <utility>

#include "wormhash/internal/mixer_table.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::lab {
namespace {

template <typename MixAll>
double MedianNanoseconds(MixAll mix_all) {
  constexpr int kPasses = 256;
  std::vector<uint64_t> words(2048, 1);
  std::array<double, 15> times{};
  for (double& time : times) {
    const auto start = std::chrono::steady_clock::now();
    for (int pass = 0; pass < kPasses; ++pass) mix_all(words);
    time =
        std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2] / kPasses / static_cast<double>(words.size());
}

template <size_t Row>
MixerSpeed Measure() {
  const Mixer mixer = Mixer::Parse(internal::kMixers[Row].name).value();
  const auto scalar = [](std::vector<uint64_t>& words) {
    for (uint64_t& word : words) {
      uint64_t mixed = internal::TableMixer<Row>::Mix(word);
      // The empty asm stops the compiler from removing or vectorising the loop.
      asm volatile("" : "+r"(mixed));
      word = mixed;
    }
  };
  return {internal::kMixers[Row].name, internal::kMixers[Row].author, MedianNanoseconds(scalar),
          MedianNanoseconds(
              [&](std::vector<uint64_t>& words) { mixer.MixAll(absl::MakeSpan(words)); })};
}

template <size_t... Row>
std::vector<MixerSpeed> MeasureRows(std::index_sequence<Row...> /*rows*/) {
  return {Measure<Row>()...};
}

}  // namespace

std::vector<MixerSpeed> MeasureBuiltInMixers() {
  return MeasureRows(std::make_index_sequence<std::size(internal::kMixers)>());
}

}  // namespace wormhash::lab
