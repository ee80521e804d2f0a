#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "absl/strings/str_format.h"
#include "base/file.h"
#include "base/status.h"
#include "cli/args/command.h"
#include "cli/filters/clock.h"
#include "cli/filters/kinds.h"
#include "cli/filters/promise.h"
#include "cli/filters/read_filter.h"
#include "cli/filters/write_filter.h"
#include "cli/input/byte_source.h"
#include "cli/output/delivery.h"
#include "cli/output/long_run.h"
#include "cli/output/output.h"
#include "cli/output/record_printer.h"

namespace wormhash::cli {
namespace {

// A false positive here drops a user's line.
constexpr double kDedupFpRate = 1e-6;

using Clock = std::chrono::steady_clock;

// A line goes into the filter in memory as it is read. The file is written only when
// every one of those lines has been delivered.
class Dedup final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The file that remembers the lines; made if it is missing", path_);
    input_.Declare(flags);
    flags.Count("--capacity", "The distinct lines to make room for; without it, a new filter grows",
                0, kAnyCount, capacity_);
    flags.Fraction("--fp", "The share of new lines that may be dropped", fp_rate_);
    flags.Switch("--repeats", "Print the lines that were seen before, instead", prints_repeats_);
    flags.Duration("--save-every", "Save the filter at this interval too, such as 10min",
                   save_every_);
    new_.Declare(flags, "growing, or sectorized with --capacity");
    DeclareForce(flags);
  }

  absl::StatusOr<Exit> Run() override {
    if (path_ == "-")
      return absl::InvalidArgumentError("a filter that is changed in place must be a file");
    WORMHASH_RETURN_IF_ERROR(input_.RefuseOwnOutput());
    WORMHASH_RETURN_IF_ERROR(IsAlsoOutput(path_) ? Refuse(path_ + ": the filter is also the output")
                                                 : absl::OkStatus());
    WORMHASH_RETURN_IF_ERROR(CheckCanSave());
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter seen, Open());
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, new_.keys.FormForAdding(path_, seen.type()));
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(path_, seen.kind(), Trait::kInsertsIfNew));
    WORMHASH_RETURN_IF_ERROR(new_.CheckWindowOf(path_, seen.type()));
    WORMHASH_RETURN_IF_ERROR(FollowClock(path_, seen));
    watch_.emplace(seen, fp_rate_);
    WarnIfDropping();

    StopOnSignals();
    RecordPrinter printer(input_.nul_separated);
    absl::Status delivered;
    const WhileInputIsIdle saving([&] { return (delivered = SaveIfDue(seen)).ok(); });
    const absl::Status read =
        ReadColumns(input_, form, [&](const KeyBatch& batch, const KeyColumn& keys) {
          if (delivered.ok()) delivered = PrintNew(seen, batch, keys, printer);
          if (delivered.ok()) delivered = SaveIfDue(seen);
          return delivered;
        });
    WORMHASH_RETURN_IF_ERROR(delivered.ok() && !absl::IsAborted(read) ? read : absl::OkStatus());
    if (delivered.ok() && has_changed_) {
      delivered = ConfirmDelivery();
      WORMHASH_RETURN_IF_ERROR(delivered.ok() ? Save(seen) : absl::OkStatus());
    }
    // A reader that has gone away is no error.
    WORMHASH_RETURN_IF_ERROR(absl::IsCancelled(delivered) ? absl::OkStatus() : delivered);
    return Interrupted() ? Exit::kInterrupted : Exit::kDone;
  }

 private:
  // So that the lines are not printed first.
  absl::Status CheckCanSave() const {
    std::error_code ignored;
    const std::string directory =
        std::filesystem::weakly_canonical(std::filesystem::absolute(path_, ignored), ignored)
            .parent_path();
    if (access(directory.c_str(), W_OK | X_OK) == 0) return absl::OkStatus();
    return base::About(path_, base::SystemError("cannot create a file in its directory"));
  }

  bool IsMissing() const {
    struct stat info {};
    return stat(path_.c_str(), &info) != 0 ? errno == ENOENT
                                           : S_ISREG(info.st_mode) && info.st_size == 0;
  }

  absl::StatusOr<AnyFilter> Open() {
    has_changed_ = is_new_ = IsMissing();
    if (!is_new_) {
      WORMHASH_RETURN_IF_ERROR(PeekFilter(path_).status());
      WORMHASH_ASSIGN_OR_RETURN(loaded_, MappedFilter::Open(path_));
      return AnyFilter::Load(path_);
    }
    if (new_.kind.name.empty() && !new_.has_window())
      new_.kind.name = KindName(capacity_ ? FilterKind::kSectorized : FilterKind::kGrowing);
    WORMHASH_ASSIGN_OR_RETURN(const FilterType type, new_.Type());
    if (!capacity_ && !HasTrait(type.kind, Trait::kGrows))
      return absl::InvalidArgumentError(
          path_ + ": does not exist; give --capacity to make one of this --kind");
    return AnyFilter::ForCapacity(capacity_.value_or(0), *fp_rate_, type, new_.kind.sizes());
  }

  void WarnIfDropping() {
    const std::optional<Overfill> overfill = watch_->Check();
    if (!overfill) return;
    const char* const limit = overfill->is_ceiling ? "ceiling" : "capacity";
    Warn(absl::StrFormat(
        "%s has passed its %s of %d lines at --fp %g, so it drops %.3g of the new lines as seen, "
        "and ever more; start again with a larger --%s%s",
        path_, limit, overfill->limit, *fp_rate_, overfill->current_fp_rate, limit,
        is_new_ || overfill->is_ceiling ? "" : ", or give a --fp that you can accept"));
  }

  absl::Status PrintNew(AnyFilter& seen, const KeyBatch& batch, const KeyColumn& keys,
                        RecordPrinter& printer) {
    const auto are_new = std::make_unique<bool[]>(batch.records().size());
    WORMHASH_RETURN_IF_ERROR(FollowClock(path_, seen));
    const uint64_t time = seen.now();
    WORMHASH_ASSIGN_OR_RETURN(
        const size_t added,
        seen.InsertColumnIfNew(keys, Answers::Bools({are_new.get(), keys.rows()})));
    // In a window of lines, a repeat moves the clock too.
    has_changed_ = has_changed_ || added > 0 || seen.now() != time;
    WarnOfClock(path_, seen);
    if (watch_->Count(added)) WarnIfDropping();
    batch.SpreadAnswers(are_new.get(), /*without_key=*/true);
    WORMHASH_RETURN_IF_ERROR(printer.Start(batch));
    printer.AddEach(batch, are_new.get(), !prints_repeats_);
    return Deliver(printer.text());
  }

  // No input is read while the reader catches up. A reader that takes nothing for a whole interval
  // may be waiting for this run to end, so the save is then put off.
  absl::Status SaveIfDue(AnyFilter& seen) {
    if (!save_every_ || !has_changed_) return absl::OkStatus();
    const std::chrono::milliseconds interval(*save_every_);
    if (Clock::now() - last_save_ < interval) return absl::OkStatus();
    absl::Status status = ConfirmDeliverySoFar(
        std::max<std::chrono::milliseconds>(interval, std::chrono::seconds(3)));
    if (status.ok()) status = Save(seen);
    last_save_ = Clock::now();
    return absl::IsDeadlineExceeded(status) ? absl::OkStatus() : status;
  }

  absl::Status Save(AnyFilter& seen) {
    const auto with_others_keys = [&]() -> absl::StatusOr<AnyFilter> {
      if (IsMissing() || (loaded_ && loaded_->IsStillAtItsPath())) return std::move(seen);
      WORMHASH_ASSIGN_OR_RETURN(const AnyFilterView now, AnyFilterView::Map(path_));
      WORMHASH_RETURN_IF_ERROR(base::About(
          path_ + ": was rebuilt meanwhile, so no line since the last save is remembered",
          seen.UnionWith(now)));
      WarnOfClock(path_, seen);
      return std::move(seen);
    };
    // After an interrupt, another writer still gets a second to end its turn.
    const auto give_up = [deadline = Clock::time_point::max()]() mutable {
      if (Interrupted()) deadline = std::min(deadline, Clock::now() + std::chrono::seconds(1));
      return Clock::now() >= deadline;
    };
    WORMHASH_ASSIGN_OR_RETURN(seen, WriteFilter(path_, Dropping::kChecked, StoredForm::kWormhash,
                                                with_others_keys, give_up));
    // The turn is over, so the file that is there now may already be another writer's.
    loaded_.reset();
    has_changed_ = false;
    return absl::OkStatus();
  }

  std::string path_;
  KeyInput input_;
  std::optional<uint64_t> capacity_;
  std::optional<double> fp_rate_ = kDedupFpRate;
  NewFilterFlags new_;
  std::optional<MappedFilter> loaded_;  // To see whether another writer has been there.
  bool is_new_ = false;
  std::optional<PromiseWatch> watch_;
  bool prints_repeats_ = false;
  std::optional<uint64_t> save_every_;
  Clock::time_point last_save_ = Clock::now();
  bool has_changed_ = false;  // Whether there is anything to save.
};

}  // namespace

CommandInfo DedupCommand() {
  return {
      "dedup", "Print the lines not seen before, and remember them",
      "A new filter is of the growing kind or, with --capacity, sectorized, which is faster.\n"
      "With a window it is expiring, and can run for ever in bounded memory: a line is printed\n"
      "again once the window has passed since it was last printed, or up to an eighth later.\n\n"
      "The filter is saved when the input ends or the command is interrupted, and as often as\n"
      "--save-every says, with only the lines that the reader of the output has taken. After an\n"
      "error or a kill, or if that reader goes away, the next run prints the lines since the\n"
      "last save again, and none is lost.\n\n"
      "Examples:\n  wormhash dedup seen.worm urls.txt >new.txt\n"
      "  tail -F log | wormhash dedup seen.worm --window 24h --save-every 10min",
      std::make_shared<Dedup>()};
}

}  // namespace wormhash::cli
