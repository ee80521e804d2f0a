// The serialized form of a counting filter, as docs/file-format.md specifies it. The set of codes
// comes first. It is followed by a sorted list of the codes whose counts are large (4 or more),
// then by their counts, and last by the length of the list.
//
// StoredCounts finds a code in that list by interpolation search. Codes are uniformly distributed,
// so in a list of m codes, a code's value predicts its position to within about sqrt(m) places.
// Comparing with the code at the guessed position corrects the guess, and cuts an error of e places
// to about sqrt(e). After three corrections, a binary search near the guess nearly always succeeds.
// If it fails, because the codes are clustered or damaged, the whole list is binary searched.

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/kinds/counting/counts.h"
#include "wormhash/sizing.h"

namespace wormhash::internal::counting {
namespace {

// Returns the number of words that follow the set of codes in a file with `large` large counts.
uint64_t WordsAfterCodes(uint64_t large) { return large + (large + 1) / 2 + kTrailerWords; }

constexpr int kCorrections = 3;
constexpr uint64_t kNeighbours = 16;

}  // namespace

absl::StatusOr<std::shared_ptr<StoredCounts>> StoredCounts::Open(const Spec& spec,
                                                                 Payload payload) {
  const uint64_t large = LoadWord(payload.words + payload.size - 1);
  if (large > payload.size) return codes::Damaged();
  WORMHASH_ASSIGN_OR_RETURN(
      const codes::Stored stored,
      codes::OpenStored(payload, spec.shape.fingerprint_bits, kTagBits, WordsAfterCodes(large)));
  return std::make_shared<StoredCounts>(spec, std::move(payload), stored, large);
}

StoredCounts::StoredCounts(const Spec& spec, Payload payload, const codes::Stored& stored,
                           uint64_t large)
    : CountStore(spec, std::move(payload), stored.ceiling),
      codes_(stored.codes),
      large_size_(large),
      large_codes_(payload_.words + payload_.size - WordsAfterCodes(large)) {}

uint32_t StoredCounts::LargeRepeats(uint64_t index) const {
  return NumberAt<uint32_t>(large_codes_ + large_size_, index);
}

// Predicts the position of `code` in the list from its value. The shift drops any excess bits of a
// damaged code, so the result is always within the list.
inline uint64_t StoredCounts::FirstGuess(uint64_t code) const {
  const uint64_t fraction = code << (64 - spec_.shape.fingerprint_bits);
  return static_cast<uint64_t>(__uint128_t{fraction} * large_size_ >> 64);
}

inline uint64_t StoredCounts::BetterGuess(uint64_t code, uint64_t guess) const {
  const auto better = static_cast<int64_t>(guess + FirstGuess(code) - FirstGuess(LargeCode(guess)));
  return std::min(static_cast<uint64_t>(std::max<int64_t>(better, 0)), large_size_ - 1);
}

inline uint64_t StoredCounts::FirstNeighbour(uint64_t guess) const {
  return std::min(guess - std::min(guess, kNeighbours / 2),
                  large_size_ - std::min(large_size_, kNeighbours));
}

// For each i, finds the last list entry that is at most codes[i], and sets indexes[i] to its index.
// The binary search covers `span` entries, starting at the given indexes[i]. All the searches
// advance in lockstep, so that their cache misses overlap.
inline void StoredCounts::Bisect(codes::Codes codes, uint64_t span, uint64_t* indexes) const {
  for (uint64_t left = span; left > 1; left -= left / 2) {
    for (size_t i = 0; i < codes.size(); ++i)
      indexes[i] += left / 2 * uint64_t{LargeCode(indexes[i] + left / 2) <= codes[i]};
  }
}

// Returns the count at `index` if `code` is there. Otherwise the list is damaged, and the function
// returns kMaxCount, which is safe because it is never an undercount.
inline uint64_t StoredCounts::CountAt(uint64_t index, uint64_t code) const {
  return LargeCode(index) == code ? LargeRepeats(index) + uint64_t{1} : kMaxCount;
}

inline void StoredCounts::PrefetchCode(uint64_t index) const {
  __builtin_prefetch(large_codes_ + index);
}

inline void StoredCounts::PrefetchRepeats(uint64_t index) const {
  __builtin_prefetch(large_codes_ + large_size_ + index / 2);
}

uint64_t StoredCounts::LargeCountOf(uint64_t code) const {
  if (large_size_ == 0) return kMaxCount;
  code >>= kTagBits;
  uint64_t index = BetterGuess(code, FirstGuess(code));
  // A single search cannot overlap its cache misses with other searches, so prefetch all the
  // entries near the guess at once.
  if (constexpr uint64_t kReach = 48; index >= kReach && index + kReach < large_size_) {
    for (uint64_t i = 0; i <= 2 * kReach; i += 8) PrefetchCode(index - kReach + i);
    for (uint64_t i = 0; i <= 2 * kReach; i += 16) PrefetchRepeats(index - kReach + i);
  }
  for (int i = 1; i < kCorrections; ++i) index = BetterGuess(code, index);
  index = FirstNeighbour(index);
  Bisect({&code, 1}, std::min(large_size_, kNeighbours), &index);
  if (LargeCode(index) != code) {
    index = 0;
    Bisect({&code, 1}, large_size_, &index);
  }
  return CountAt(index, code);
}

// Runs each step of the search for all the codes before the next step, so that the prefetches for
// one code complete while the other codes are processed.
void StoredCounts::LookUpLargeCounts(absl::Span<uint64_t> codes) const {
  if (large_size_ == 0) return std::fill(codes.begin(), codes.end(), kMaxCount);
  uint64_t indexes[codes::kMostAtOnce];
  for (size_t i = 0; i < codes.size(); ++i) {
    codes[i] >>= kTagBits;
    indexes[i] = FirstGuess(codes[i]);
    PrefetchCode(indexes[i]);
  }
  for (int round = 1; round < kCorrections; ++round) {
    for (size_t i = 0; i < codes.size(); ++i) {
      indexes[i] = BetterGuess(codes[i], indexes[i]);
      PrefetchCode(indexes[i]);
    }
  }
  for (size_t i = 0; i < codes.size(); ++i) {
    const uint64_t guess = BetterGuess(codes[i], indexes[i]);
    PrefetchCode(guess);
    PrefetchRepeats(guess);
    indexes[i] = FirstNeighbour(guess);
  }
  Bisect(codes, std::min(large_size_, kNeighbours), indexes);

  uint64_t missed[codes::kMostAtOnce];
  uint16_t rows[codes::kMostAtOnce];
  size_t misses = 0;
  for (size_t i = 0; i < codes.size(); ++i) {
    if (LargeCode(indexes[i]) != codes[i]) {
      missed[misses] = codes[i];
      rows[misses++] = static_cast<uint16_t>(i);
    }
    codes[i] = CountAt(indexes[i], codes[i]);
  }
  if (misses == 0) return;
  std::fill_n(indexes, misses, 0);
  Bisect({missed, misses}, large_size_, indexes);
  for (size_t i = 0; i < misses; ++i) codes[rows[i]] = CountAt(indexes[i], missed[i]);
}

absl::Status MutableCounts::Load(const StoredCounts& stored) {
  WORMHASH_RETURN_IF_ERROR(codes::LoadStored(stored.codes(), stored.payload(), set_));
  const uint64_t large = stored.large_size();
  for (uint64_t i = 0; i < large; ++i) {
    const uint64_t code = stored.LargeCode(i);
    if ((i > 0 && code <= stored.LargeCode(i - 1)) || code >> spec_.shape.fingerprint_bits != 0 ||
        stored.LargeRepeats(i) < kLarge || codes::FindTag(codes(), code << kTagBits) != kLarge)
      return codes::Damaged();
    WORMHASH_RETURN_IF_ERROR(large_.Add(code << kTagBits, stored.LargeRepeats(i)));
    largest_count_ = std::max(largest_count_, stored.LargeRepeats(i) + uint64_t{1});
  }
  uint64_t large_tags = 0;
  WORMHASH_RETURN_IF_ERROR(codes().ForEach([&](codes::Codes some) {
    for (const uint64_t code : some) large_tags += (code & codes().tag_mask()) == kLarge ? 1U : 0U;
    return absl::OkStatus();
  }));
  const bool is_padded = large % 2 == 0 || stored.LargeRepeats(large) == 0;
  return large_tags == large && is_padded ? absl::OkStatus() : codes::Damaged();
}

Shape MutableCounts::shape() const {
  return ShapeOfWords(codes::StoredWords(codes()) + WordsAfterCodes(large_.size()));
}

absl::Status MutableCounts::WritePayload(const ByteSink& sink) const {
  const uint64_t large = large_.size();
  Buffer<uint64_t> words;
  WORMHASH_RETURN_IF_ERROR(words.Resize(WordsAfterCodes(large)));
  std::fill(words.begin(), words.end(), 0);
  uint64_t* end = words.begin();
  large_.ForEachTable([&](absl::Span<const LargeCounts::Slot> slots) {
    for (const LargeCounts::Slot& slot : slots) {
      if (slot.repeats != 0) *end++ = slot.code >> kTagBits;
    }
  });
  std::sort(words.begin(), end);
  for (uint64_t i = 0; i < large; ++i)
    end[i / 2] |= uint64_t{large_.At(words[i] << kTagBits).repeats} << 32 * (i % 2);
  words[words.size() - 1] = large;
  WORMHASH_RETURN_IF_ERROR(codes::WriteStored({codes(), spec_.ceiling}, sink));
  return sink({reinterpret_cast<const char*>(words.data()), 8 * words.size()});
}

}  // namespace wormhash::internal::counting
