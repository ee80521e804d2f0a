#include <memory>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/read_filter.h"
#include "cli/input/byte_source.h"
#include "cli/input/key_flags.h"
#include "cli/output/output.h"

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
    keys_.Declare(flags);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    if (path_ == "-" && absl::c_linear_search(input_.Paths(), "-"))
      return absl::InvalidArgumentError(
          "the filter and the keys cannot both come from standard input");
    WORMHASH_RETURN_IF_ERROR(count_only_ ? absl::OkStatus() : input_.RefuseOwnOutput());
    WORMHASH_RETURN_IF_ERROR(IsAlsoOutput(path_) ? Refuse(path_ + ": the filter is also the output")
                                                 : absl::OkStatus());
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView filter, Open());
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormFor(filter.type()));
    WORMHASH_RETURN_IF_ERROR(ReadColumns(
        input_, form,
        [&](const KeyBatch& batch, const KeyColumn& keys) { return Answer(filter, batch, keys); }));
    WORMHASH_RETURN_IF_ERROR(WriteOut(count_only_ ? absl::StrCat(selected_, "\n") : ""));
    return selected_ > 0 ? Exit::kDone : Exit::kNegative;
  }

 private:
  absl::StatusOr<AnyFilterView> Open() {
    if (mapped_) {
      WORMHASH_ASSIGN_OR_RETURN(mapping_, MappedFilter::Open(path_));
      return mapping_->view();
    }
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilter filter, ReadFilter(path_, keys_.ParquetColumn()));
    return AnyFilterView(filter);
  }

  absl::Status Answer(const AnyFilterView& filter, const KeyBatch& batch, const KeyColumn& keys) {
    if (keys.rows() == 0) return absl::OkStatus();
    const auto answers = std::make_unique<bool[]>(keys.rows());
    WORMHASH_RETURN_IF_ERROR(
        filter.MayContainColumn(keys, Answers::Bools({answers.get(), keys.rows()})).status());
    WORMHASH_RETURN_IF_ERROR(mapping_ ? mapping_->CheckUnchanged() : absl::OkStatus());
    // Picks without a branch, which would be a coin toss.
    picked_.resize(keys.rows());
    size_t count = 0;
    for (size_t i = 0; i < keys.rows(); ++i) {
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
  KeyFlags keys_;
  std::optional<MappedFilter> mapping_;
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
