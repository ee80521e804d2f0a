#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/filter_set.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/cli/output/record_printer.h"

namespace wormhash::cli {
namespace {

class Query final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter, in our format or Parquet's own", path_);
    input_.DeclareForFilters(flags);
    keys_.Declare(flags);
    flags.Switch("-v,--invert", "Select the lines that are certainly absent", invert_);
    flags.Switch("-c,--count", "Print only the number of selected lines", count_only_);
    flags.Switch("--counts", "Start each line with its count in a counting filter, as uniq -c does",
                 says_counts_);
    flags.Repeated("--also", "Another filter to ask; a line is present if any has it", paths_);
    flags.Switch("--which", "Start each line, or each count, with the filters that matched",
                 says_which_);
    flags.Switch("--mmap", "Map the file: starts at once, but does not check its bits", mapped_);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    paths_.insert(paths_.begin(), path_);
    if (absl::c_count(paths_, "-") + (absl::c_linear_search(input_.Paths(), "-") ? 1 : 0) > 1)
      return absl::InvalidArgumentError(
          "the filter and the keys cannot both come from standard input");
    if (says_which_ && invert_)
      return absl::InvalidArgumentError("no filter matches what -v selects; leave out --which");
    if (says_counts_ && (says_which_ || count_only_))
      return absl::InvalidArgumentError("--counts cannot go with --which or --count");
    WORMHASH_RETURN_IF_ERROR(count_only_ ? absl::OkStatus() : input_.RefuseOwnOutput());
    for (const std::string& path : paths_)
      WORMHASH_RETURN_IF_ERROR(
          filters_.Add(path, mapped_, says_counts_, input_.MayHaveParts(), keys_));
    input_.blank_is_no_key = filters_.all_trim();
    matches_.resize(filters_.size());
    RecordPrinter printer(input_.nul_separated, says_which_    ? "filters"
                                                : says_counts_ ? "count"
                                                               : "");
    WORMHASH_RETURN_IF_ERROR(
        ReadKeys(input_, [&](KeyBatch& batch) { return Answer(batch, printer); }));
    WORMHASH_RETURN_IF_ERROR(WriteOut(count_only_ ? Counts() : ""));
    return selected_ > 0 ? Exit::kDone : Exit::kNegative;
  }

 private:
  absl::Status Answer(KeyBatch& batch, RecordPrinter& printer) {
    const size_t count = batch.records().size();
    WORMHASH_RETURN_IF_ERROR(count == 0 ? absl::OkStatus() : filters_.Ask(batch));
    const auto in_any = std::make_unique<bool[]>(count);
    for (size_t filter = 0; filter < filters_.size(); ++filter) {
      const bool* answers = filters_.answers(filter);
      std::transform(answers, answers + count, in_any.get(), in_any.get(), std::bit_or<>());
      if (says_which_)
        matches_[filter] += static_cast<uint64_t>(std::count(answers, answers + count, true));
    }
    bool* const picks = in_any.get();
    batch.Pick(picks, /*wanted=*/!invert_);
    selected_ += *batch.printed;
    if (count_only_) return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(printer.Start(batch));
    if (!says_which_ && !says_counts_) printer.AddEach(batch, picks);
    for (size_t i = 0; says_counts_ && i < count; ++i) {
      if (picks[i]) printer.AddCounted(filters_.count(i), batch.records()[i]);
    }
    for (size_t i = 0; says_which_ && i < count; ++i) {
      if (picks[i]) printer.AddLabelled(Matching(i), batch.records()[i]);
    }
    return WriteOut(printer.text());
  }

  std::string Matching(size_t record) const {
    std::string names;
    for (size_t filter = 0; filter < filters_.size(); ++filter) {
      if (filters_.answers(filter)[record])
        absl::StrAppend(&names, names.empty() ? "" : ",", paths_[filter]);
    }
    return names;
  }

  std::string Counts() const {
    if (!says_which_) return absl::StrCat(selected_, "\n");
    std::string counts;
    for (size_t filter = 0; filter < filters_.size(); ++filter)
      absl::StrAppend(&counts, paths_[filter], "\t", matches_[filter], "\n");
    return counts;
  }

  std::string path_;
  std::vector<std::string> paths_;
  KeyInput input_;
  KeyFlags keys_;
  bool invert_ = false;
  bool count_only_ = false;
  bool says_which_ = false;
  bool says_counts_ = false;
  bool mapped_ = false;
  FilterSet filters_;
  uint64_t selected_ = 0;
  std::vector<uint64_t> matches_;
};

}  // namespace

CommandInfo QueryCommand() {
  return {"query", "Print the lines that may be in a filter",
          "Exit status 1 if no line is selected, as with grep.\n\n"
          "Examples:\n"
          "  wormhash query seen.worm candidates.txt\n"
          "  wormhash query members.worm orders.csv --column email\n"
          "  wormhash query spam.worm --also malware.worm --which hosts.txt\n"
          "  wormhash query visits.worm --counts urls.txt\n"
          "  tail -f log | wormhash query -v seen.worm",
          std::make_shared<Query>()};
}

}  // namespace wormhash::cli
