// Fuzzes the splitters that extract keys from lines and from CSV tables. The keys must be the same
// however the text is divided into reads, and a table's output must parse to the same keys again.

#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "wormhash/cli/input/splitter.h"

namespace {

namespace cli = wormhash::cli;

struct Result {
  std::vector<std::string> keys;
  std::vector<uint64_t> lines;
  std::string records;
};

std::optional<Result> SplitInSteps(cli::Splitter& splitter, std::string_view input, size_t step) {
  Result result;
  std::string text;
  for (bool ended = false; !ended; input.remove_prefix(std::min(step, input.size()))) {
    ended = input.empty();
    text += input.substr(0, step);
    cli::KeyBatch batch;
    const absl::StatusOr<size_t> used = splitter.Split(text, ended, nullptr, batch);
    if (!used.ok()) return std::nullopt;
    if (batch.header != nullptr && result.records.empty())
      result.records = batch.header->text + "\n";
    result.keys.insert(result.keys.end(), batch.keys.begin(), batch.keys.end());
    result.lines.insert(result.lines.end(), batch.line_numbers.begin(), batch.line_numbers.end());
    for (const std::string_view record : batch.records())
      result.records += std::string(record) + "\n";
    text.erase(0, *used);
  }
  return result;
}

template <typename Make>
std::optional<Result> SplitBothWays(Make make, std::string_view input) {
  auto whole = SplitInSteps(*make(), input, input.size() + 1);
  const auto pieces = SplitInSteps(*make(), input, 3);
  if (whole.has_value() != pieces.has_value()) std::abort();
  if (whole && (whole->keys != pieces->keys || whole->lines != pieces->lines)) std::abort();
  return whole;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data,
                                      size_t size) {  // NOLINT(readability-identifier-naming)
  const std::string input(data, data + size);
  SplitBothWays([] { return cli::SplitLines(false, std::nullopt, "\t"); }, input);
  SplitBothWays([] { return cli::SplitLines(false, 2, ","); }, input);
  SplitBothWays([] { return cli::SplitTable("k", ';'); }, input);
  for (const cli::Dialect dialect : {cli::Dialect{false, false, 1}, cli::Dialect{true, true}}) {
    SplitBothWays([&] { return cli::SplitLines(false, 2, ",", dialect); }, input);
    SplitBothWays([&] { return cli::SplitTable("k", ',', dialect); }, input);
  }
  SplitInSteps(*cli::SplitTable("k", std::nullopt), input, 5);

  const auto table = [] { return cli::SplitTable("k", std::nullopt); };
  if (const auto first = SplitBothWays(table, "a,k\n" + input)) {
    const auto again = SplitBothWays(table, first->records);
    if (!again || again->keys != first->keys) std::abort();
  }
  return 0;
}
