#include <memory>
#include <string>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/command.h"
#include "cli/filter_files.h"
#include "cli/key_hasher.h"
#include "cli/output.h"
#include "wormhash/internal/table_io.h"

namespace wormhash::cli {
namespace {

class Query final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter, in our format or Parquet's own", path_);
    input_.Declare(flags);
    flags.Switch("-v,--invert", "Select the lines that are certainly absent", invert_);
    flags.Switch("-c,--count", "Print only the number of selected lines", count_only_);
    flags.Switch("--mmap", "Map the file: starts at once, but does not check its bits", mapped_);
    DeclareType(flags, kTypeOfExistingKeys, type_);
  }

  absl::StatusOr<Exit> Run() override {
    if (path_ == "-" && input_.reads_standard_input())
      return absl::InvalidArgumentError(
          "the filter and the keys cannot both come from standard input");
    WORMHASH_ASSIGN_OR_RETURN(const internal::Table table, Open());
    WORMHASH_ASSIGN_OR_RETURN(const KeyHasher hasher, KeyHasher::For(table.spec(), type_));
    WORMHASH_RETURN_IF_ERROR(
        hasher.Read(input_, [&](const KeyBatch& batch, absl::Span<const uint64_t> hashes) {
          return Answer(table, batch, hashes);
        }));
    WORMHASH_RETURN_IF_ERROR(WriteOut(count_only_ ? absl::StrCat(selected_, "\n") : ""));
    return selected_ > 0 ? Exit::kDone : Exit::kNegative;
  }

 private:
  absl::StatusOr<internal::Table> Open() const {
    if (!mapped_) return ReadFilter(path_, type_);
    WORMHASH_ASSIGN_OR_RETURN(const internal::StoredTable stored,
                              internal::MapTable(path_, std::nullopt));
    return stored.table;
  }

  absl::Status Answer(const internal::Table& table, const KeyBatch& batch,
                      absl::Span<const uint64_t> hashes) {
    const auto answers = std::make_unique<bool[]>(hashes.size());
    WORMHASH_RETURN_IF_ERROR(
        table.Query(internal::StreamOfHashes(hashes), {answers.get(), hashes.size()}));
    // Picks without a branch, which would be a coin toss.
    picked_.resize(hashes.size());
    size_t count = 0;
    for (size_t i = 0; i < hashes.size(); ++i) {
      picked_[count] = batch.keys[i];
      count += static_cast<size_t>(answers[i] != invert_);
    }
    selected_ += count;
    lines_.clear();
    for (size_t i = 0; i < count && !count_only_; ++i) {
      lines_ += picked_[i];
      lines_ += input_.nul_separated ? '\0' : '\n';
    }
    return WriteOut(lines_);
  }

  std::string path_;
  KeyInput input_;
  bool invert_ = false;
  bool count_only_ = false;
  bool mapped_ = false;
  std::string type_;
  uint64_t selected_ = 0;
  std::vector<std::string_view> picked_;
  std::string lines_;
};

}  // namespace

CommandInfo QueryCommand() {
  return {"query", "Print the lines that may be in a filter",
          "Exit status 1 if no line is selected, as with grep.\n\n"
          "Examples:\n"
          "  wormhash query seen.worm candidates.txt\n"
          "  tail -f log | wormhash query -v seen.worm",
          std::make_shared<Query>()};
}

}  // namespace wormhash::cli
