// The program that scripts/bench runs by default. It compares worm hashing with fastrange double
// hashing, and prints one table.

#include <algorithm>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "wormhash/base/status.h"
#include "wormhash/bench/loops.h"
#include "wormhash/bench/versus/race.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

constexpr FilterKind kKind = FilterKind::kStandard;

struct Setting {
  uint64_t keys;
  Shape shape;
};

absl::StatusOr<Setting> ForCapacity(uint64_t keys, double fp_rate) {
  WORMHASH_ASSIGN_OR_RETURN(const Shape shape, ShapeForCapacity(kKind, keys, fp_rate));
  return Setting{keys, shape};
}

// Returns `count` with a comma between each three digits.
std::string WithCommas(uint64_t count) {
  std::string text = std::to_string(count);
  for (size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, ",");
  return text;
}

std::string Describe(const Setting& setting, double expected_rate) {
  return absl::StrFormat("%s %s in %s bytes, with k = %d, for a rate of %.2g",
                         WithCommas(setting.keys), setting.keys == 1 ? "key" : "keys",
                         WithCommas((setting.shape.bits + 7) / 8), setting.shape.probes,
                         expected_rate);
}

std::string Line(const std::string& name, const std::vector<std::string>& cells,
                 const std::string& last) {
  std::string line = absl::StrFormat("%-26s", name);
  for (const std::string& cell : cells) absl::StrAppendFormat(&line, "%21s", cell);
  absl::StrAppendFormat(&line, "%12s", last);
  return absl::StrCat(absl::StripTrailingAsciiWhitespace(line), "\n");
}

std::string Row(const Result& result, bool is_baseline, uint64_t absent_keys) {
  std::vector<std::string> cells;
  for (const std::optional<Timing>& timing : result.timings) {
    std::string& cell = cells.emplace_back();
    if (!timing) continue;
    cell = absl::StrFormat("%.1f %6.2f %6s", timing->nanoseconds, timing->speed,
                           is_baseline ? "" : absl::StrFormat("%.2f", timing->spread));
  }
  std::string rate;
  if (result.false_positives) {
    // If there was no false positive, the cell gives the rate that a single one would have shown.
    const uint64_t count = *result.false_positives;
    rate = absl::StrFormat(
        "%s%.2e", count == 0 ? "<" : "",
        static_cast<double>(std::max<uint64_t>(count, 1)) / static_cast<double>(absent_keys));
  }
  return Line("  " + result.name, cells, rate);
}

class Versus final : public cli::Command {
 public:
  void Declare(cli::Flags& flags) override {
    flags.Count("--keys", "The number of random keys to insert, such as 10M", 1, cli::kAnyCount,
                key_count_, "is not a number of keys; to use a file of keys, give just its name");
    flags.Bytes("--memory", "The size of each filter, such as 8MB or 8MiB", memory_);
    flags.Fraction("--fp", "The false-positive rate to size for; 0.01 by default", fp_rate_);
    input_.Declare(flags, "Files of keys, one a line, compressed or not; - for standard input");
  }

  absl::StatusOr<cli::Exit> Run() override {
    UseAllowedLevel();
    WORMHASH_RETURN_IF_ERROR(ReadKeyFiles());
    WORMHASH_ASSIGN_OR_RETURN(const std::vector<Setting> settings, Settings());
    std::string table = absl::StrCat(
        "\nwormhash ", LinkedVersion(), ", with its ", KernelsInUse(), " kernels, on ",
        ProcessorName(), "\nStandard Bloom filters of ", keys_.empty() ? "random 64-bit" : "your",
        " keys, hashed by XXH64\n\n", Line("", {kCalls.begin(), kCalls.end()}, "measured"),
        Line("", {kCalls.size(), "ns  ratio spread"}, "fp rate"));
    for (size_t i = 0; i < settings.size(); ++i) {
      WORMHASH_ASSIGN_OR_RETURN(const std::string rows, Measure(settings, i));
      table += rows;
    }
    return cli::Done(cli::WriteOut(table + R"(
A ratio above 1 is faster than the row "double hashing", which runs the worm's own code with other
bit positions; if the ratio differs from 1 by less than the spread, it is a tie. The schemes take
turns for many rounds. "ns" is the median time for one key, "ratio" is the median of each round's
ratio, and "spread" is half the range of the middle half of those ratios. On a busy machine, trust
the ratio over the times. Half of the queried keys are present, and the textbook query stops at the
first clear bit. A false-positive (fp) rate several times that of its heading is lost accuracy.
)"));
  }

 private:
  absl::Status ReadKeyFiles() {
    if (input_.paths.empty()) {
      if (!input_.HasFlags()) return absl::OkStatus();
      return absl::InvalidArgumentError(
          "a flag says how to read keys, but there is no file of keys; give - for standard input");
    }
    if (key_count_) return absl::InvalidArgumentError("give --keys or a file of keys, not both");
    DistinctKeys distinct{Xxh64()};
    WORMHASH_RETURN_IF_ERROR(cli::ReadKeys(input_, [&](const cli::KeyBatch& batch) {
      keys_.insert(keys_.end(), batch.cells.begin(), batch.cells.end());
      return distinct.AddColumn(KeyColumn::Of(batch.cells));
    }));
    if (keys_.empty()) return absl::InvalidArgumentError("the input has no keys");
    key_count_ = distinct.hashes().size();
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Setting>> Settings() const {
    if (key_count_ || memory_ || fp_rate_) {
      WORMHASH_ASSIGN_OR_RETURN(const Setting setting, ChosenSetting());
      return std::vector{setting};
    }
    // Double hashing loses accuracy in the first filter. The second fits in the L2 cache of most
    // processors, and the third does not.
    std::vector<Setting> settings;
    for (const auto& [keys, rate] :
         {std::pair{1000U, 1e-6}, {100'000U, 0.01}, {10'000'000U, 0.01}}) {
      WORMHASH_ASSIGN_OR_RETURN(const Setting setting, ForCapacity(keys, rate));
      settings.push_back(setting);
    }
    return settings;
  }

  // Any two of the number of keys, the memory and the rate determine the third.
  absl::StatusOr<Setting> ChosenSetting() const {
    constexpr uint64_t kUsualKeys = 1'000'000;
    const double rate = fp_rate_.value_or(0.01);
    if (!memory_) return ForCapacity(key_count_.value_or(kUsualKeys), rate);
    if (key_count_ && fp_rate_)
      return absl::InvalidArgumentError("with the keys known, give --fp or --memory, not both");
    uint64_t keys = key_count_.value_or(0);
    if (!key_count_) {
      WORMHASH_ASSIGN_OR_RETURN(const Setting usual, ForCapacity(kUsualKeys, rate));
      const double bits_a_key = static_cast<double>(usual.shape.bits) / kUsualKeys;
      keys = static_cast<uint64_t>(
          std::clamp(8 * static_cast<double>(*memory_) / bits_a_key, 1.0, 0x1p63));
    }
    WORMHASH_ASSIGN_OR_RETURN(const Shape shape, ShapeForMemory(kKind, keys, *memory_));
    return Setting{keys, shape};
  }

  // Returns the table's rows for `settings[index]`.
  absl::StatusOr<std::string> Measure(const std::vector<Setting>& settings, size_t index) const {
    const Setting& setting = settings[index];
    WORMHASH_ASSIGN_OR_RETURN(const double rate,
                              ExpectedFpRateWithHash(kKind, setting.shape, setting.keys));
    if (rate > 0.9) cli::Warn("the filter is so full that nearly every absent key will pass");
    const std::string heading = Describe(setting, rate);
    std::cerr << "measuring " << index + 1 << " of " << settings.size() << ": " << heading << '\n';
    // If time allows, there are enough absent keys to measure the rate to about 1%.
    const auto absent_keys = static_cast<uint64_t>(std::min(1e4 / rate, 2e8));
    cli::ProgressLine line("measuring");
    WORMHASH_ASSIGN_OR_RETURN(const std::vector<Result> results,
                              bench::Run({setting.shape, setting.keys, keys_, absent_keys,
                                          [&line](double done) { line.Show(done); }}));
    std::string rows = heading + "\n";
    for (const Result& result : results)
      rows += Row(result, &result == results.data(), absent_keys);
    return rows;
  }

  std::optional<uint64_t> key_count_;
  std::optional<uint64_t> memory_;
  std::optional<double> fp_rate_;
  cli::KeyInput input_;
  std::vector<std::string> keys_;
};

cli::CommandInfo Program() {
  return {"scripts/bench", "Time worm hashing against fastrange double hashing",
          "Without INPUT, the keys are random 64-bit integers.\n\n"
          "Examples:\n"
          "  scripts/bench\n"
          "  scripts/bench --keys 50M --fp 0.001\n"
          "  scripts/bench --memory 64MB\n"
          "  scripts/bench urls.txt",
          std::make_shared<Versus>()};
}

}  // namespace
}  // namespace wormhash::bench

int main(int argc, char** argv) {
  return wormhash::cli::Main(wormhash::bench::Program, argc, argv);
}
