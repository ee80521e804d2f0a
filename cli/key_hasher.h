// Hashes lines as a filter's hasher would hash the keys that they spell.

#ifndef WORMHASH_CLI_KEY_HASHER_H_
#define WORMHASH_CLI_KEY_HASHER_H_

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "cli/flags.h"
#include "cli/key_reader.h"
#include "wormhash/internal/table.h"

namespace wormhash::cli {

// --type: what a line spells. Empty if not given.
void DeclareType(Flags& flags, const char* help, std::string& type);

inline constexpr char kTypeOfExistingKeys[] =
    "What the lines spell, where the filter does not record it";

// The hasher of a Parquet column of a --type.
internal::HasherId ParquetHasherOf(const std::string& type);

class KeyHasher {
 public:
  // Without a `type`, takes the one that the hasher implies. Refuses one that
  // contradicts it, since that would give false negatives.
  static absl::StatusOr<KeyHasher> For(const internal::Spec& spec, const std::string& type);

  // The same keys under an unrelated hash, to tell apart those that collide.
  KeyHasher Second() const;

  // An error names the line.
  absl::Status Hash(const std::string& name, const KeyBatch& batch,
                    std::vector<uint64_t>& hashes) const;

  // ReadKeys(), with the hashes of each batch.
  absl::Status Read(
      const KeyInput& input,
      const std::function<absl::Status(const KeyBatch&, absl::Span<const uint64_t>)>& use) const;

 private:
  internal::HasherId id_{};
  uint64_t seed_ = 0;
  std::string type_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_KEY_HASHER_H_
