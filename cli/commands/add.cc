#include <optional>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/insert_input.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/promise.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/support/parallel.h"

namespace wormhash::cli {
namespace {

class Add final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter to add to", path_);
    input_.DeclareForFilters(flags);
    input_.DeclareTime(flags);
    input_.DeclareEachField(flags);
    flags.Fraction("--fp", "The rate to warn above; by default, inferred from the shape", fp_rate_);
    keys_.Declare(flags);
    DeclareForce(flags);
  }

  // Reads all the input before locking the file, so that slow input does not block other writers.
  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView earlier, PeekFilter(path_));
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(path_, earlier.kind(), Trait::kInserts));
    WORMHASH_RETURN_IF_ERROR(CheckTimeFlag(path_, input_, earlier.type()));
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormForAdding(path_, earlier.type()));
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter added,
                              AnyFilter::WithShape(earlier.shape(), earlier.type()));
    if (HasTrait(added.kind(), Trait::kExpires))
      WORMHASH_RETURN_IF_ERROR(added.ResetClock(earlier.now()));
    SpellingWatch spelling(earlier);
    WORMHASH_RETURN_IF_ERROR(InsertInput(input_, BatchParser(earlier, form), path_, added,
                                         support::AvailableCores(), &spelling));
    std::optional<PromiseWatch> watch;
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, /*removes_keys=*/false, [&](AnyFilter& filter) {
      WORMHASH_RETURN_IF_ERROR(CheckNotRebuilt(earlier, filter));
      watch.emplace(filter, fp_rate_);
      absl::Status status = filter.AppendInsertsOf(added, /*since=*/earlier.now());
      WarnOfClock(path_, filter);
      return status;
    }));
    WarnIfOverfilled(path_, *watch, fp_rate_.has_value());
    return Exit::kDone;
  }

 private:
  std::string path_;
  KeyInput input_;
  std::optional<double> fp_rate_;
  KeyFlags keys_;
};

}  // namespace

CommandInfo AddCommand() {
  return {"add", "Add keys to a filter",
          "Several may run on one file at once. After an error, the file is unchanged.\n\n"
          "Example:\n  wormhash add seen.worm today.txt",
          std::make_shared<Add>()};
}

}  // namespace wormhash::cli
