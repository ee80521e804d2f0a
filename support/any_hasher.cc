#include "support/any_hasher.h"

#include "wormhash/hashers.h"
#include "wormhash/internal/hash_stream.h"

namespace wormhash::support {

using internal::HasherId;

std::vector<std::string> HasherNames() {
  std::vector<std::string> names = {internal::HasherName(HasherId::kXxh64),
                                    internal::HasherName(HasherId::kXxh3)};
  for (const auto& mixer : internal::kMixers) names.emplace_back(mixer.name);
  return names;
}

void HashNumbers(HasherId id, uint64_t seed, absl::Span<uint64_t> numbers) {
  uint64_t key = seed;
  if (internal::MixerRowOf(id) >= 0) {
    key += internal::kSeedOffset;
    internal::HashWords(id, 0, &key, 1, &key);
  }
  internal::HashWords(id, key, numbers.data(), numbers.size(), numbers.data());
}

void HashStrings(HasherId id, uint64_t seed, absl::Span<const std::string_view> strings,
                 uint64_t* hashes) {
  const auto hash = id == HasherId::kXxh3 ? internal::Xxh3OfBytes : internal::Xxh64OfBytes;
  for (const std::string_view string : strings) *hashes++ = hash(string, seed);
}

}  // namespace wormhash::support
