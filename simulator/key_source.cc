#include "wormhash/simulator/key_source.h"

#include <algorithm>
#include <numeric>

#include "absl/algorithm/container.h"
#include "wormhash/base/status.h"
#include "wormhash/hashers.h"
#include "wormhash/support/named.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

constexpr char kNoHash[] = "none";

template <uint64_t (*Key)(uint64_t)>
void Each(absl::Span<uint64_t> counters) {
  for (uint64_t& counter : counters) counter = Key(counter);
}

void HashInPlace(const AnyHasher& hasher, absl::Span<uint64_t> numbers) {
  hasher.HashColumn(KeyColumn::Of(numbers), numbers).IgnoreError();
}

void Random(absl::Span<uint64_t> counters) { HashInPlace(Mixed<Nasam>(1), counters); }
uint64_t Sequential(uint64_t counter) { return counter; }
uint64_t Strided(uint64_t counter) { return counter * 4096; }
uint64_t Rotated(uint64_t counter) { return counter >> 16 | counter << 48; }
uint64_t Reversed(uint64_t counter) {
  constexpr uint64_t kLowOfEach[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
  for (int i = 0; i < 3; ++i)
    counter = (counter >> (1 << i) & kLowOfEach[i]) | (counter & kLowOfEach[i]) << (1 << i);
  return __builtin_bswap64(counter);
}

constexpr Pattern kPatterns[] = {
    {"random", Random},         {"sequential", Each<Sequential>}, {"strided", Each<Strided>},
    {"rotated", Each<Rotated>}, {"reversed", Each<Reversed>},
};

}  // namespace

absl::Span<const Pattern> Patterns() { return kPatterns; }

std::vector<std::string> HashNames() {
  std::vector<std::string> names = AnyHasher::Names();
  names.emplace_back(kNoHash);
  return names;
}

absl::Status KeySource::SetHasher(const std::string& hash, const SeededMixer& mixer) {
  hash_name_ = hash;
  mixer_ = mixer;
  if (mixer) return absl::OkStatus();
  if (!absl::c_linear_search(HashNames(), hash))
    return support::UnknownName("hash", hash, HashNames());
  if (hash != kNoHash) hasher_ = *AnyHasher::Named(hash);
  return absl::OkStatus();
}

absl::StatusOr<KeySource> KeySource::OfPattern(const std::string& pattern, const std::string& hash,
                                               const SeededMixer& mixer) {
  KeySource source;
  WORMHASH_ASSIGN_OR_RETURN(source.pattern_, support::FindNamed(kPatterns, pattern, "pattern"));
  WORMHASH_RETURN_IF_ERROR(source.SetHasher(hash, mixer));
  return source;
}

absl::StatusOr<KeySource> KeySource::OfLines(absl::Span<const std::string_view> lines,
                                             const std::string& hash, const SeededMixer& mixer) {
  KeySource source;
  source.lines_ = lines;
  WORMHASH_RETURN_IF_ERROR(source.SetHasher(hash, mixer));
  if (hash == kNoHash)
    return absl::InvalidArgumentError("the lines of a file need a hash other than 'none'");
  return source;
}

void KeySource::Fill(uint64_t seed, uint64_t first, absl::Span<uint64_t> hashes) const {
  first += support::RandomWord(seed, 0) % size();
  const AnyHasher hasher = hasher_ ? *AnyHasher::Named(hasher_->name(), seed) : AnyHasher();
  const auto hash_numbers = [&] {
    if (hasher_) HashInPlace(hasher, hashes);
    if (mixer_) mixer_(seed, hashes);
  };
  if (pattern_ != nullptr) {
    std::iota(hashes.begin(), hashes.end(), first);
    pattern_->apply(hashes);
    return hash_numbers();
  }
  for (size_t done = 0; done < hashes.size();) {
    const auto run = lines_.subspan((first + done) % lines_.size(), hashes.size() - done);
    (mixes_hashed_lines() ? Xxh64(seed) : hasher)
        .HashColumn(KeyColumn::Of(run), hashes.subspan(done))
        .IgnoreError();
    done += run.size();
  }
  if (mixes_hashed_lines()) hash_numbers();
}

}  // namespace wormhash::simulation
