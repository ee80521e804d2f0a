#include <optional>
#include <string>

#include "base/status.h"
#include "cli/command.h"
#include "cli/distinct_keys.h"
#include "cli/filter_files.h"
#include "cli/promise.h"

namespace wormhash::cli {
namespace {

using internal::Table;

class Add final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The filter to add to", path_);
    input_.Declare(flags);
    flags.Fraction("--fp", "The rate to warn above; by default, inferred from the shape", fp_rate_);
    DeclareType(flags, kTypeOfExistingKeys, type_);
  }

  // Reads all the input before it takes its turn at the file, so that a slow
  // pipe keeps no other writer waiting.
  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const internal::Spec spec, PeekSpec(path_));
    WORMHASH_ASSIGN_OR_RETURN(const KeyHasher hasher, KeyHasher::For(spec, type_));
    WORMHASH_ASSIGN_OR_RETURN(Table added, Table::Create(spec));
    WORMHASH_RETURN_IF_ERROR(InsertInput(input_, hasher, added));
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, spec, [&](Table& table) {
      absl::Status status = table.UnionWith(added);
      added = table;
      return status;
    }));
    WarnIfOverfilled(path_, added, fp_rate_);
    return Exit::kDone;
  }

 private:
  std::string path_;
  KeyInput input_;
  std::optional<double> fp_rate_;
  std::string type_;
};

}  // namespace

CommandInfo AddCommand() {
  return {"add", "Add keys to a filter",
          "Several may run on one file at once. After an error, the file is unchanged.\n\n"
          "Example:\n  wormhash add seen.worm today.txt",
          std::make_shared<Add>()};
}

}  // namespace wormhash::cli
