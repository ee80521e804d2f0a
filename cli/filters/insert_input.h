// The keys of the input, into a filter.

#ifndef WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
#define WORMHASH_CLI_FILTERS_INSERT_INPUT_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/input/key_reader.h"
#include "wormhash/any_filter.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {

// The hash of each distinct key, in the order of the input. Keys with one hash
// are one key to any other filter, but a cuckoo filter must hold each, or removing
// one would lose the other. So this tells them apart by a second hash.
absl::StatusOr<std::vector<uint64_t>> ReadCuckooKeys(const KeyInput& input, KeyForm form,
                                                     const AnyHasher& hasher,
                                                     uint64_t slots = kAnyCount);

// Except for a cuckoo filter, this takes a fixed buffer.
absl::Status InsertInput(const KeyInput& input, KeyForm form, AnyFilter& filter, int threads);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
