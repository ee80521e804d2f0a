#include <string>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/spelling.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/input/batch_parser.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/removal.h"

namespace wormhash::cli {
namespace {

class Remove final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The cuckoo or counting filter to remove from", path_);
    input_.DeclareForFilters(flags);
    input_.DeclareEachField(flags);
    keys_.Declare(flags);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView earlier, PeekFilter(path_));
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(path_, earlier.kind(), Trait::kErases));
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, keys_.FormFor(earlier.type()));
    BatchParser parser(earlier, form);
    Removal removal(earlier.type());
    SpellingWatch spelling(earlier);
    WORMHASH_RETURN_IF_ERROR(
        ReadColumns(input_, parser, [&](const KeyBatch& /*batch*/, const ParsedKeys& parsed) {
          WarnOfSpelling(path_, spelling, parsed.keys);
          return removal.AddColumn(parsed.keys);
        }));
    uint64_t found = 0;
    const auto remove = [&](AnyFilter& filter) {
      WORMHASH_RETURN_IF_ERROR(CheckNotRebuilt(earlier, filter));
      if (const absl::Status safe = removal.CheckSafeFor(filter); !safe.ok())
        WORMHASH_RETURN_IF_ERROR(Refuse(absl::StrCat("nothing was changed: ", safe.message())));
      WORMHASH_ASSIGN_OR_RETURN(found, removal.EraseFrom(filter));
      return absl::OkStatus();
    };
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, /*removes_keys=*/true, remove));
    if (found == removal.size()) return Exit::kDone;
    Warn(absl::StrCat(removal.size() - found, " of ", removal.size(), " keys were not in ", path_,
                      "; removing keys that were never added can remove others"));
    return found == 0 ? Exit::kNegative : Exit::kDone;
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
