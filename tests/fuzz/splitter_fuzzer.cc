// Fuzzes the splitters that extract keys from lines, JSON and CSV tables. The keys must be the same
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

std::optional<Result> SplitInSteps(cli::Splitter& splitter, std::string_view input, size_t step,
                                   cli::BadLines bad_lines = cli::BadLines::kError) {
  Result result;
  std::string text;
  for (bool ended = false; !ended; input.remove_prefix(std::min(step, input.size()))) {
    ended = input.empty();
    text += input.substr(0, step);
    cli::KeyBatch batch;
    batch.bad_lines = bad_lines;
    const absl::StatusOr<size_t> used = splitter.Split(text, ended, nullptr, batch);
    if (!used.ok()) return std::nullopt;
    if (batch.header != nullptr && result.records.empty())
      result.records = batch.header->text + "\n";
    for (size_t key = 0; key < batch.size(); ++key) {
      result.keys.insert(result.keys.end(), batch.PartsOf(key).begin(), batch.PartsOf(key).end());
      if (!batch.times.empty()) result.keys.emplace_back(batch.times.at(key));
    }
    result.lines.insert(result.lines.end(), batch.line_numbers.begin(), batch.line_numbers.end());
    for (const std::string_view record : batch.records())
      result.records += std::string(record) + "\n";
    text.erase(0, *used);
  }
  return result;
}

template <typename Make>
std::optional<Result> SplitBothWays(Make make, std::string_view input,
                                    cli::BadLines bad_lines = cli::BadLines::kError) {
  auto whole = SplitInSteps(*make(), input, input.size() + 1, bad_lines);
  const auto pieces = SplitInSteps(*make(), input, 3, bad_lines);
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
  SplitBothWays([] { return cli::SplitTable({{"k"}}, ';'); }, input);
  for (const cli::Dialect& dialect : {cli::Dialect{false, false, 1}, cli::Dialect{true, true}}) {
    SplitBothWays([&] { return cli::SplitLines(false, 2, ",", dialect); }, input);
    SplitBothWays([&] { return cli::SplitTable({{"k"}}, ',', dialect); }, input);
  }
  SplitInSteps(*cli::SplitTable({{"k"}}, std::nullopt), input, 5);

  // With this policy no record is an error, so the whole of any input is compared.
  constexpr cli::BadLines kKeep = cli::BadLines::kKeep;
  const cli::Dialect commented{true, false, std::nullopt, "//"};
  SplitBothWays(
      [&] {
        return cli::SplitTable({{"k", "a"}, "t"}, ',', commented);
      },
      "a,k,t\n" + input, kKeep);
  SplitInSteps(*cli::SplitTable({}, std::nullopt, commented), input, 5, kKeep);
  SplitBothWays(
      [] {
        return cli::SplitLines(false, cli::ReadFields({{{3}, 2}, false, {1, 2}, "", "#"}));
      },
      input, kKeep);
  SplitBothWays(
      [] {
        return cli::SplitLines(false, *cli::ReadJson({{"k", "a.b"}, "t", "#"}));
      },
      input, kKeep);

  const auto table = [] { return cli::SplitTable({{"k"}}, std::nullopt); };
  if (const auto first = SplitBothWays(table, "a,k\n" + input)) {
    const auto again = SplitBothWays(table, first->records);
    if (!again || again->keys != first->keys) std::abort();
  }
  return 0;
}
