// Reads a command's input and inserts its keys into a filter.

#ifndef WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
#define WORMHASH_CLI_FILTERS_INSERT_INPUT_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/key_form.h"
#include "wormhash/spelling.h"

namespace wormhash::cli {

// Inserts the keys of `input` into `filter`, which warnings refer to as `name`. Uses a fixed amount
// of extra memory, except that for a cuckoo filter it remembers the keys in order to skip repeats.
// If `spelling` is not null, it watches the existing filter that the keys will be merged into, and
// a warning is printed if that filter holds them as another type.
absl::Status InsertInput(const KeyInput& input, KeyForm form, const std::string& name,
                         AnyFilter& filter, int threads, SpellingWatch* spelling = nullptr);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
