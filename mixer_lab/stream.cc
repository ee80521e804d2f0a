#include "wormhash/mixer_lab/stream.h"

namespace wormhash::lab {
namespace {

void ReverseEach(absl::Span<uint64_t> words) {
  for (uint64_t& word : words) word = internal::ReverseBits(word);
}

}  // namespace

void FillStream(const Mixer& mixer, const Stream& stream, uint64_t first,
                absl::Span<uint64_t> words) {
  const Stream local = stream;  // A local copy cannot alias `words`, so the loops vectorise.
  for (uint64_t& word : words) word = first++ * local.gamma;
  if (local.reverse) ReverseEach(words);
  for (uint64_t& word : words)
    word = internal::RotateRight(local.complement ? ~word : word, local.rotation);
  mixer.MixAll(words);
  if (local.reverse_output) ReverseEach(words);
}

}  // namespace wormhash::lab
