#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/kinds.h"
#include "cli/filters/read_filter.h"
#include "cli/filters/write_filter.h"
#include "cli/input/key_flags.h"
#include "cli/output/output.h"
#include "wormhash/distinct_keys.h"

namespace wormhash::cli {
namespace {

// The keys that were seen to be absent tell how many more were absent and passed
// by chance. Each of those has taken a live key with it.
absl::Status CheckLiveKeysAreSafe(uint64_t missing, uint64_t keys, double fp_rate) {
  const double lost = static_cast<double>(missing) * fp_rate / (1 - fp_rate);
  if (lost < 0.5 || missing == keys) return absl::OkStatus();
  return Refuse(absl::StrFormat(
      "%d of the %d keys are not in the filter, so removing them would lose about %.0f live keys; "
      "nothing was changed. Remove only keys that were added",
      missing, keys, lost + 0.01));
}

class Remove final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The cuckoo or counting filter to remove from", path_);
    input_.Declare(flags);
    keys_.Declare(flags);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView earlier, PeekFilter(path_));
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(path_, earlier.kind(), Trait::kErases));
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormFor(earlier.type()));
    // A filter that counts took every repeat, and any other took each distinct key once.
    const bool counts = HasTrait(earlier.kind(), Trait::kCounts);
    DistinctKeys distinct(earlier.hasher());
    std::vector<uint64_t> all;
    WORMHASH_RETURN_IF_ERROR(
        ReadColumns(input_, form, [&](const KeyBatch& /*batch*/, const KeyColumn& column) {
          if (!counts) return distinct.AddColumn(column);
          all.resize(all.size() + column.rows());
          return earlier.hasher().HashColumn(column, absl::MakeSpan(all).last(column.rows()));
        }));
    const KeyColumn keys = KeyColumn::OfHashes(counts ? all : distinct.hashes());
    uint64_t missing = 0;
    const auto remove = [&](AnyFilter& filter) {
      WORMHASH_RETURN_IF_ERROR(CheckNotRebuilt(earlier, filter));
      const double fp_rate = filter.CurrentFpRate();
      WORMHASH_ASSIGN_OR_RETURN(const size_t found, filter.EraseColumn(keys));
      missing = keys.rows() - found;
      return CheckLiveKeysAreSafe(missing, keys.rows(), fp_rate);
    };
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, /*removes_keys=*/true, remove));
    if (missing == 0) return Exit::kDone;
    Warn(absl::StrCat(missing, " of ", keys.rows(), " keys were not in ", path_,
                      "; removing keys that were never added can remove others"));
    return missing == keys.rows() ? Exit::kNegative : Exit::kDone;
  }

 private:
  std::string path_;
  KeyInput input_;
  KeyFlags keys_;
};

}  // namespace

CommandInfo RemoveCommand() {
  return {"remove", "Remove keys from a cuckoo or counting filter",
          "In a cuckoo filter, each distinct line undoes one build or add of it. In a counting\n"
          "filter, every line takes one from its count. Remove only keys that were added.\n"
          "Exit status 1 if none of the keys was there.\n\n"
          "Example:\n  wormhash remove sessions.worm expired.txt",
          std::make_shared<Remove>()};
}

}  // namespace wormhash::cli
