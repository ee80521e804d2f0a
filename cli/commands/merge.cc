#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/kinds.h"
#include "cli/filters/promise.h"
#include "cli/filters/read_filter.h"
#include "cli/filters/write_filter.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

class Merge final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("OUT", "The file to write, which may be one of the filters", path_);
    flags.List("FILTER", "Filters built with the same options", parts_);
    flags.Fraction("--fp", "The rate to warn above; by default, inferred from the shape", fp_rate_);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    if (parts_.empty()) return absl::InvalidArgumentError("give OUT, then at least one FILTER");
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    WORMHASH_ASSIGN_OR_RETURN(
        const AnyFilter merged,
        WriteFilter(path_, Dropping::kNever, StoredForm::kWormhash, [&] { return Unite(); }));
    PromiseWatch watch(merged, fp_rate_);
    WarnIfOverfilled(path_, watch, fp_rate_.has_value());
    return Exit::kDone;
  }

 private:
  absl::StatusOr<AnyFilter> Unite() const {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter merged, ReadFilter(parts_[0]));
    for (size_t i = 1; i < parts_.size(); ++i) {
      WORMHASH_ASSIGN_OR_RETURN(const AnyFilter part, ReadFilter(parts_[i]));
      if (merged.type().window == part.type().window &&
          part.type().window.unit == Window::kInserts && merged.now() != part.now()) {
        Warn(absl::StrCat(parts_[0], " and ", parts_[i], " have counted ", merged.now(), " and ",
                          part.now(),
                          " lines; the merge takes the larger count, so it forgets the "
                          "other's lines sooner or at once"));
      }
      if (const absl::Status status = merged.UnionWith(part); !status.ok()) {
        if (absl::IsFailedPrecondition(status)) return base::About(parts_[0], status);
        return absl::Status(
            status.code(),
            absl::StrCat(
                "cannot merge ", parts_[0], " and ", parts_[i], ": ", status.message(),
                "; build every shard with the same options",
                HasTrait(merged.kind(), Trait::kSized) ? ", and the --capacity of the whole" : ""));
      }
    }
    return merged;
  }

  std::string path_;
  std::vector<std::string> parts_;
  std::optional<double> fp_rate_;
};

}  // namespace

CommandInfo MergeCommand() {
  return {"merge", "Unite filters of the same shape",
          "Example:\n"
          "  wormhash build a.worm a.txt --capacity 1e6\n"
          "  wormhash build b.worm b.txt --capacity 1e6\n"
          "  wormhash merge all.worm a.worm b.worm",
          std::make_shared<Merge>()};
}

}  // namespace wormhash::cli
