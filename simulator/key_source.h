// Generates the keys of a simulation and returns their hashes.

#ifndef WORMHASH_SIMULATOR_KEY_SOURCE_H_
#define WORMHASH_SIMULATOR_KEY_SOURCE_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_hasher.h"

namespace wormhash::simulation {

struct Pattern {
  const char* name;
  // Turns counters below 2^48 into distinct keys.
  void (*apply)(absl::Span<uint64_t> counters);
};

absl::Span<const Pattern> Patterns();

// Returns the names of the library's hashers, and "none", which uses a key as its own hash.
std::vector<std::string> HashNames();

// Mixes each of `words` in place. Each seed gives another function.
using SeededMixer = std::function<void(uint64_t seed, absl::Span<uint64_t> words)>;

// Provides a sequence of distinct keys for each seed. A simulation inserts the first keys of a
// sequence and queries the later ones, so no queried key was inserted.
class KeySource {
 public:
  // `hash` is one of HashNames(). If `mixer` is given, it hashes the keys, and `hash` only names
  // it.
  static absl::StatusOr<KeySource> OfPattern(const std::string& pattern, const std::string& hash,
                                             const SeededMixer& mixer = nullptr);

  // Uses `lines` as the keys. They must be distinct and outlive the source. If the hash is an
  // integer mixer, which cannot take strings, each line is first hashed with XXH64.
  static absl::StatusOr<KeySource> OfLines(absl::Span<const std::string_view> lines,
                                           const std::string& hash,
                                           const SeededMixer& mixer = nullptr);

  // Returns the number of keys in each sequence.
  uint64_t size() const { return pattern_ != nullptr ? uint64_t{1} << 47 : lines_.size(); }
  bool has_library_hasher() const { return hasher_.has_value(); }
  bool mixes_hashed_lines() const {
    return pattern_ == nullptr && !(hasher_ && hasher_->takes_strings());
  }
  const char* pattern_name() const { return pattern_ != nullptr ? pattern_->name : "file"; }
  const std::string& hash_name() const { return hash_name_; }

  // Fills `hashes` with the hashes of consecutive keys, from key number `first` of the sequence.
  // `seed` picks where the sequence starts, and also seeds the hasher.
  void Fill(uint64_t seed, uint64_t first, absl::Span<uint64_t> hashes) const;

 private:
  absl::Status SetHasher(const std::string& hash, const SeededMixer& mixer);

  const Pattern* pattern_ = nullptr;
  absl::Span<const std::string_view> lines_;
  std::string hash_name_;
  // At most one of these two is set.
  std::optional<AnyHasher> hasher_;
  SeededMixer mixer_;
};

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_KEY_SOURCE_H_
