#include <string>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/command.h"
#include "cli/distinct_keys.h"
#include "cli/filter_files.h"
#include "cli/kinds.h"
#include "cli/output.h"
#include "wormhash/internal/cuckoo_table.h"

namespace wormhash::cli {
namespace {

class Remove final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The cuckoo filter to remove from", path_);
    input_.Declare(flags);
    DeclareType(flags, kTypeOfExistingKeys, type_);
  }

  absl::StatusOr<Exit> Run() override {
    WORMHASH_ASSIGN_OR_RETURN(const internal::Spec spec, PeekSpec(path_));
    if (spec.kind != FilterKind::kCuckoo) {
      return absl::FailedPreconditionError(
          absl::StrCat(path_, ": a ", KindName(spec.kind),
                       " filter cannot remove keys; build it with --kind cuckoo"));
    }
    WORMHASH_ASSIGN_OR_RETURN(const KeyHasher hasher, KeyHasher::For(spec, type_));
    WORMHASH_ASSIGN_OR_RETURN(const DistinctHashes distinct,
                              ReadDistinct(input_, hasher, spec.kind));
    uint64_t missing = 0;
    WORMHASH_RETURN_IF_ERROR(UpdateFilter(path_, spec, [&](internal::Table& table) {
      for (const auto& piece : distinct.pieces) {
        for (const uint64_t hash : piece)
          missing += internal::CuckooErase(table.geometry(), hash) ? 0U : 1U;
      }
      return absl::OkStatus();
    }));
    if (missing == 0) return Exit::kDone;
    Warn(absl::StrCat(missing, " of ", distinct.size(), " keys were not in ", path_,
                      "; removing keys that were never added can remove others"));
    return missing == distinct.size() ? Exit::kNegative : Exit::kDone;
  }

 private:
  std::string path_;
  KeyInput input_;
  std::string type_;
};

}  // namespace

CommandInfo RemoveCommand() {
  return {"remove", "Remove keys from a cuckoo filter",
          "Each distinct line undoes one build or add of it. Remove only keys that were added.\n"
          "Exit status 1 if none of the keys was there.\n\n"
          "Example:\n  wormhash remove sessions.worm expired.txt",
          std::make_shared<Remove>()};
}

}  // namespace wormhash::cli
