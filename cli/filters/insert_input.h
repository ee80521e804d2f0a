// The keys of the input, into a filter.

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

// Takes a fixed buffer, unless the kind stores repeats: an Insertion then skips them.
// Warnings call the filter `name`. `spelling` watches the filter that these keys will join.
absl::Status InsertInput(const KeyInput& input, KeyForm form, const std::string& name,
                         AnyFilter& filter, int threads, SpellingWatch* spelling = nullptr);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
