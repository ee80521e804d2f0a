#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/clock.h"
#include "cli/filters/kinds.h"
#include "cli/filters/promise.h"
#include "cli/filters/read_filter.h"
#include "cli/filters/write_filter.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

bool AreOneFile(const std::string& a, const std::string& b) {
  std::error_code missing;
  return a != "-" && b != "-" && std::filesystem::equivalent(a, b, missing);
}

class Merge final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("OUT", "The file to write, which may be one of the filters", path_);
    flags.List("FILTER", "Filters built with the same options", parts_);
    flags.Fraction("--fp", "The rate to warn above; by default, inferred from the shape", fp_rate_);
    flags.Switch("--reset-clock",
                 "Set a wrong clock to the present; each key starts its window anew",
                 resets_clock_);
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    if (parts_.empty()) return absl::InvalidArgumentError("give OUT, then at least one FILTER");
    WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path_));
    const bool out_is_a_part =
        absl::c_any_of(parts_, [&](const std::string& part) { return AreOneFile(part, path_); });
    WORMHASH_ASSIGN_OR_RETURN(
        const AnyFilter merged,
        WriteFilter(path_, out_is_a_part ? Dropping::kChecked : Dropping::kNever,
                    StoredForm::kWormhash, [&] { return Unite(); }));
    PromiseWatch watch(merged, fp_rate_);
    WarnIfOverfilled(path_, watch, fp_rate_.has_value());
    return Exit::kDone;
  }

 private:
  absl::StatusOr<AnyFilter> ReadPart(const std::string& path) const {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter part, ReadFilter(path));
    if (!resets_clock_) return part;
    if (part.type().window.unit != Window::kUnixMilliseconds) {
      return absl::InvalidArgumentError(
          path + ": has no window in real time, so --reset-clock cannot set its clock");
    }
    WORMHASH_RETURN_IF_ERROR(part.ResetClock(SystemTime::Now().unix_milliseconds));
    return part;
  }

  absl::StatusOr<AnyFilter> Unite() const {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter merged, ReadPart(parts_[0]));
    WORMHASH_RETURN_IF_ERROR(CheckClock(parts_[0], merged));
    for (size_t i = 1; i < parts_.size(); ++i) {
      WORMHASH_ASSIGN_OR_RETURN(const AnyFilter part, ReadPart(parts_[i]));
      if (const absl::Status status = merged.UnionWith(part); !status.ok()) {
        if (absl::IsFailedPrecondition(status)) return base::About(parts_[0], status);
        return absl::Status(
            status.code(),
            absl::StrCat(
                "cannot merge ", parts_[0], " and ", parts_[i], ": ", status.message(),
                "; build every shard with the same options",
                HasTrait(merged.kind(), Trait::kSized) ? ", and the --capacity of the whole" : ""));
      }
      WarnOfClock(absl::StrCat(parts_[0], " and ", parts_[i]), merged);
    }
    return merged;
  }

  std::string path_;
  std::vector<std::string> parts_;
  std::optional<double> fp_rate_;
  bool resets_clock_ = false;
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
