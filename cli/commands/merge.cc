#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/filters/clock.h"
#include "wormhash/cli/filters/promise.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/kind_traits.h"

namespace wormhash::cli {
namespace {

bool AreOneFile(const std::string& a, const std::string& b) {
  std::error_code missing;
  return a != "-" && b != "-" && std::filesystem::equivalent(a, b, missing);
}

std::filesystem::file_time_type TimeOfFile(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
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
    WORMHASH_ASSIGN_OR_RETURN(
        const AnyFilter merged,
        WriteFilter(path_, OutIsAPart() ? Dropping::kChecked : Dropping::kNever,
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
    // Expires old keys first, because resetting the clock would otherwise give them a new lifetime.
    const SystemTime now = SystemTime::Now();
    WORMHASH_RETURN_IF_ERROR(part.FollowClock(now));
    WORMHASH_RETURN_IF_ERROR(part.ResetClock(now.unix_milliseconds));
    return part;
  }

  // Warns if the same keys seem to be merged twice. A filter that supports erasing would store each
  // such key twice, so one erase would no longer remove the key.
  void WarnIfKeysAreAddedTwice() const {
    for (auto part = parts_.begin(); part != parts_.end(); ++part) {
      if (std::any_of(parts_.begin(), part,
                      [&](const auto& earlier) { return AreOneFile(earlier, *part); }))
        return Warn(*part + " is given twice, so each of its keys is counted twice; give it once");
    }
    if (const std::optional<std::string> part = PartThatOutHas().value_or(std::nullopt)) {
      Warn(absl::StrCat(path_, " is among the inputs, and seems to hold ", *part,
                        " from an earlier merge, whose keys are then counted twice; if so, leave ",
                        path_, " out of the inputs"));
    }
  }

  // Looks for an input that was already merged into the output file, OUT, when OUT is an input too.
  // An input is suspect if it is no newer than OUT and all its keys are in OUT. In the common case
  // `merge OUT OUT NEW`, which updates a running total, NEW is suspect only if it equals OUT.
  absl::StatusOr<std::optional<std::string>> PartThatOutHas() const {
    if (!OutIsAPart()) return std::nullopt;
    WORMHASH_ASSIGN_OR_RETURN(const AnyFilter out, AnyFilter::Load(path_));
    for (const std::string& path : parts_) {
      // Skips OUT, newer files, and all but regular filter files (a pipe can be read only once).
      if (AreOneFile(path, path_) ||
          FormOfFile(path).value_or(StoredForm::kNeither) != StoredForm::kWormhash ||
          TimeOfFile(path) > TimeOfFile(path_))
        continue;
      WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView part, AnyFilterView::Map(path));
      // Includes() fails for a cuckoo filter. The file times, compared above, then decide alone.
      const bool has_it =
          parts_.size() == 2 ? part == AnyFilterView(out) : out.Includes(part).value_or(true);
      if (has_it && part.EstimatedKeyCount() > 0) return std::optional(path);
    }
    return std::nullopt;
  }

  bool OutIsAPart() const {
    return absl::c_any_of(parts_, [&](const std::string& part) { return AreOneFile(part, path_); });
  }

  absl::StatusOr<AnyFilter> Unite() const {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter merged, ReadPart(parts_[0]));
    if (HasTrait(merged.kind(), Trait::kErases)) WarnIfKeysAreAddedTwice();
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
