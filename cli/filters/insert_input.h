// Reads a command's input and inserts its keys into a filter.

#ifndef WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
#define WORMHASH_CLI_FILTERS_INSERT_INPUT_H_

#include <string>

#include "wormhash/any_filter.h"
#include "wormhash/cli/input/batch_parser.h"
#include "wormhash/spelling.h"

namespace wormhash::cli {

// Inserts the keys of `input` into `filter`, which warnings call `name`. Memory use is fixed,
// except that a cuckoo filter's keys are remembered so that repeats can be skipped. If `filter`
// will be merged into an existing filter, pass a `spelling` that watches the existing one. This
// function then warns if the existing filter holds the keys as another type, such as 1 for "1".
absl::Status InsertInput(const KeyInput& input, BatchParser parser, const std::string& name,
                         AnyFilter& filter, int threads, SpellingWatch* spelling = nullptr);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_INSERT_INPUT_H_
