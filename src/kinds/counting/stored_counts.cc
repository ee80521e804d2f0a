// Counts as docs/file-format.md lays them out: the set of codes, then the codes whose counts are
// large, those counts, and their number.

#include <algorithm>
#include <utility>

#include "base/status.h"
#include "src/kinds/counting/counts.h"
#include "wormhash/sizing.h"

namespace wormhash::internal::counting {
namespace {

// Returns the words that follow the set of codes, if so many counts are large.
uint64_t WordsAfterCodes(uint64_t large) { return large + (large + 1) / 2 + kTrailerWords; }

}  // namespace

absl::StatusOr<std::shared_ptr<StoredCounts>> StoredCounts::Open(const Spec& spec,
                                                                 Payload payload) {
  const uint64_t large = LoadWord(payload.words + payload.size - 1);
  if (large > payload.size) return growing::Damaged();
  WORMHASH_ASSIGN_OR_RETURN(
      const growing::Stored stored,
      growing::OpenStored(payload, spec.shape.fingerprint_bits, kTagBits, WordsAfterCodes(large)));
  return std::make_shared<StoredCounts>(spec, std::move(payload), stored, large);
}

StoredCounts::StoredCounts(const Spec& spec, Payload payload, const growing::Stored& stored,
                           uint64_t large)
    : CountStore(spec, std::move(payload), stored.ceiling),
      codes_(stored.codes),
      large_size_(large),
      large_codes_(payload_.words + payload_.size - WordsAfterCodes(large)) {}

uint32_t StoredCounts::LargeRepeats(uint64_t index) const {
  return NumberAt<uint32_t>(large_codes_ + large_size_, index);
}

uint64_t StoredCounts::LargeCountOf(uint64_t code) const {
  code >>= kTagBits;
  uint64_t at = 0;
  for (uint64_t left = large_size_; left > 1; left -= left / 2)
    at += LargeCode(at + left / 2) <= code ? left / 2 : 0;
  // Only a damaged list lacks the code, and then the safe answer is the largest.
  return large_size_ != 0 && LargeCode(at) == code ? LargeRepeats(at) + uint64_t{1} : kMaxCount;
}

absl::Status LiveCounts::Load(const StoredCounts& stored) {
  WORMHASH_RETURN_IF_ERROR(growing::LoadStored(stored.codes(), stored.payload(), set_));
  const uint64_t large = stored.large_size();
  for (uint64_t i = 0; i < large; ++i) {
    const uint64_t code = stored.LargeCode(i);
    if ((i > 0 && code <= stored.LargeCode(i - 1)) || code >> spec_.shape.fingerprint_bits != 0 ||
        stored.LargeRepeats(i) < kLarge || growing::FindTag(codes(), code << kTagBits) != kLarge)
      return growing::Damaged();
    WORMHASH_RETURN_IF_ERROR(large_.Add(code << kTagBits, stored.LargeRepeats(i)));
  }
  uint64_t large_tags = 0;
  WORMHASH_RETURN_IF_ERROR(codes().ForEach([&](growing::Codes some) {
    for (const uint64_t code : some) large_tags += (code & codes().tag_mask()) == kLarge ? 1U : 0U;
    return absl::OkStatus();
  }));
  const bool is_padded = large % 2 == 0 || stored.LargeRepeats(large) == 0;
  return large_tags == large && is_padded ? absl::OkStatus() : growing::Damaged();
}

Shape LiveCounts::shape() const {
  return ShapeOfWords(growing::StoredWords(codes()).value_or(1) + WordsAfterCodes(large_.size()));
}

absl::Status LiveCounts::WritePayload(const ByteSink& sink) const {
  const uint64_t large = large_.size();
  Buffer<uint64_t> words;
  WORMHASH_RETURN_IF_ERROR(words.Resize(WordsAfterCodes(large)));
  std::fill(words.begin(), words.end(), 0);
  uint64_t* end = words.begin();
  for (const LargeCounts::Slot& slot : large_.slots()) {
    if (slot.repeats != 0) *end++ = slot.code >> kTagBits;
  }
  std::sort(words.begin(), end);
  for (uint64_t i = 0; i < large; ++i)
    end[i / 2] |= uint64_t{large_.At(words[i] << kTagBits).repeats} << 32 * (i % 2);
  words[words.size() - 1] = large;
  WORMHASH_RETURN_IF_ERROR(growing::WriteStored({codes(), spec_.ceiling}, sink));
  return sink({reinterpret_cast<const char*>(words.data()), 8 * words.size()});
}

}  // namespace wormhash::internal::counting
