#include "bloom_simulation_tests/key_source.h"

#include <algorithm>
#include <numeric>

#include "absl/algorithm/container.h"
#include "base/status.h"
#include "support/any_hasher.h"
#include "support/named.h"
#include "support/random.h"
#include "wormhash/hashers.h"

namespace wormhash::simulation {
namespace {

constexpr char kNoHash[] = "none";

template <uint64_t (*Key)(uint64_t)>
void Each(absl::Span<uint64_t> counters) {
  for (uint64_t& counter : counters) counter = Key(counter);
}

void Random(absl::Span<uint64_t> counters) {
  support::HashNumbers(internal::kHasherId<Mixed<Nasam>>, 1, counters);
}
uint64_t Sequential(uint64_t counter) { return counter; }
uint64_t Strided(uint64_t counter) { return counter * 4096; }
uint64_t Rotated(uint64_t counter) { return internal::RotateRight(counter, 16); }

constexpr Pattern kPatterns[] = {
    {"random", Random},
    {"sequential", Each<Sequential>},
    {"strided", Each<Strided>},
    {"rotated", Each<Rotated>},
    {"reversed", Each<internal::ReverseBits>},
};

}  // namespace

absl::Span<const Pattern> Patterns() { return kPatterns; }

std::vector<std::string> HashNames() {
  std::vector<std::string> names = support::HasherNames();
  names.emplace_back(kNoHash);
  return names;
}

absl::Status KeySource::SetHasher(const std::string& hash) {
  if (!absl::c_linear_search(HashNames(), hash))
    return support::UnknownName("hash", hash, HashNames());
  hasher_ = internal::FindHasher(hash);
  return absl::OkStatus();
}

absl::StatusOr<KeySource> KeySource::OfPattern(const std::string& pattern,
                                               const std::string& hash) {
  KeySource source;
  WORMHASH_ASSIGN_OR_RETURN(source.pattern_, support::FindNamed(kPatterns, pattern, "pattern"));
  WORMHASH_RETURN_IF_ERROR(source.SetHasher(hash));
  return source;
}

absl::StatusOr<KeySource> KeySource::OfLines(absl::Span<const std::string_view> lines,
                                             const std::string& hash) {
  KeySource source;
  source.lines_ = lines;
  WORMHASH_RETURN_IF_ERROR(source.SetHasher(hash));
  if (!source.is_hashed())
    return absl::InvalidArgumentError("the lines of a file need a hash other than 'none'");
  return source;
}

std::string KeySource::hash_name() const {
  return hasher_ ? internal::HasherName(*hasher_) : kNoHash;
}

void KeySource::Fill(uint64_t seed, uint64_t first, absl::Span<uint64_t> hashes) const {
  first += support::RandomWord(seed, 0) % size();
  if (pattern_ != nullptr) {
    std::iota(hashes.begin(), hashes.end(), first);
    pattern_->apply(hashes);
    if (hasher_) support::HashNumbers(*hasher_, seed, hashes);
    return;
  }
  for (size_t done = 0; done < hashes.size();) {
    const auto run = lines_.subspan((first + done) % lines_.size(), hashes.size() - done);
    support::HashStrings(*hasher_, seed, run, hashes.data() + done);
    done += run.size();
  }
  if (internal::MixerRowOf(*hasher_) >= 0) support::HashNumbers(*hasher_, seed, hashes);
}

}  // namespace wormhash::simulation
