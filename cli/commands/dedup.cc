#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/dedup/loop.h"
#include "wormhash/cli/dedup/saver.h"
#include "wormhash/cli/filters/kinds.h"
#include "wormhash/cli/filters/spelling.h"
#include "wormhash/cli/input/byte_source.h"
#include "wormhash/cli/output/delivery.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

// The default false-positive rate is low, because each false positive drops a new line.
constexpr double kDedupFpRate = 1e-6;

// Returns a callback that ends the wait for the file lock one second after an interrupt (Ctrl-C).
std::function<bool()> GivingUpAfterInterrupt() {
  using Clock = std::chrono::steady_clock;
  return [deadline = Clock::time_point::max()]() mutable {
    if (Interrupted()) deadline = std::min(deadline, Clock::now() + std::chrono::seconds(1));
    return Clock::now() >= deadline;
  };
}

class RealWorld final : public DedupLoop::World {
 public:
  explicit RealWorld(Saver& saver) : saver_(saver) {}

  SystemTime Now() override { return SystemTime::Now(); }
  absl::StatusOr<Delivery> Print(std::string_view text) override { return Deliver(text); }
  absl::StatusOr<Delivery> WaitForReader(
      std::optional<std::chrono::milliseconds> patience) override {
    return ConfirmDelivery(patience);
  }
  absl::StatusOr<Saving> Save(AnyFilter& filter, bool is_last) override {
    return saver_.Save(filter, is_last);
  }
  void Warn(const std::string& message) override { cli::Warn(message); }

 private:
  Saver& saver_;
};

class Dedup final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Required("FILTER", "The file that remembers the lines; made if it is missing", path_);
    input_.DeclareForFilters(flags);
    input_.DeclareTime(flags);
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
    Saver saver(path_, GivingUpAfterInterrupt());
    WORMHASH_ASSIGN_OR_RETURN(std::optional<AnyFilter> seen, saver.Load());
    const bool is_new = !seen;
    if (is_new) {
      WORMHASH_ASSIGN_OR_RETURN(seen, NewFilter());
    }
    WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, new_.keys.FormForAdding(path_, seen->type()));
    WORMHASH_RETURN_IF_ERROR(CheckFileHas(path_, seen->kind(), Trait::kInsertsIfNew));
    WORMHASH_RETURN_IF_ERROR(new_.CheckWindowOf(path_, input_, seen->type()));
    if (!is_new) new_.WarnIfIgnored(path_, *seen, capacity_, *fp_rate_);

    BatchParser parser(*seen, form);
    SpellingWatch spelling(*seen);
    RealWorld world(saver);
    DedupLoop loop(*std::move(seen),
                   {path_, is_new, *fp_rate_, prints_repeats_, input_.nul_separated, save_every_},
                   world);
    StopOnSignals();
    const WhileInputIsIdle idling([&] {
      loop.Idle();
      return loop.is_running();
    });
    const absl::Status read =
        ReadColumns(input_, parser, [&](KeyBatch& batch, const ParsedKeys& parsed) {
          WORMHASH_RETURN_IF_ERROR(parser.RecordFormIn(loop.seen()));
          if (!is_new) WarnOfSpelling(path_, spelling, parsed.keys);
          loop.Take(batch, parsed);
          // Returning any error stops ReadColumns(). The real cause is in loop.state().
          return loop.is_running() ? absl::OkStatus() : absl::CancelledError();
        });
    if (loop.is_running() && !InputWasStopped()) WORMHASH_RETURN_IF_ERROR(read);
    loop.Finish();
    return ExitAfter(loop);
  }

 private:
  absl::StatusOr<AnyFilter> NewFilter() {
    WORMHASH_ASSIGN_OR_RETURN(
        const FilterType type,
        new_.Type(input_, capacity_ ? FilterKind::kSectorized : FilterKind::kGrowing));
    if (!capacity_ && !HasTrait(type.kind, Trait::kGrows))
      return absl::InvalidArgumentError(
          path_ + ": does not exist; give --capacity to make one of this --kind");
    return AnyFilter::ForCapacity(capacity_.value_or(0), *fp_rate_, type, new_.kind.sizes());
  }

  // Returns the exit status. A closed output pipe, as with `| head`, does not count as an error.
  absl::StatusOr<Exit> ExitAfter(const DedupLoop& loop) const {
    using State = DedupLoop::State;
    if (loop.state() == State::kFailed) return loop.failure();
    if (loop.state() == State::kOutputIsStuck || loop.state() == State::kLockIsStuck) {
      Complain((loop.state() == State::kOutputIsStuck
                    ? "interrupted while the output was stuck"
                    : path_ + ": interrupted while another writer held its lock") +
               ", so no line since the last save is remembered");
    }
    return Interrupted() ? Exit::kInterrupted : Exit::kDone;
  }

  std::string path_;
  KeyInput input_;
  std::optional<uint64_t> capacity_;
  std::optional<double> fp_rate_ = kDedupFpRate;
  NewFilterFlags new_;
  bool prints_repeats_ = false;
  std::optional<uint64_t> save_every_;
};

}  // namespace

CommandInfo DedupCommand() {
  return {
      "dedup", "Print the lines not seen before, and remember them",
      "A new filter is of the growing kind or, with --capacity, sectorized, which is faster.\n"
      "With a window it is expiring, and can run for ever in bounded memory: a line is printed\n"
      "again once the window has passed since it was last printed, or later by up to an\n"
      "eighth of the window, rounded up. With --time, the window passes by the lines' own "
      "times.\n\n"
      "The filter is saved when the input ends or the command is interrupted, and as often as\n"
      "--save-every says, with only the lines that the reader of the output has taken. After an\n"
      "error or a kill, or if that reader goes away, the next run prints the lines since the\n"
      "last save again, and none is lost. Lines count as taken once they reach another machine,\n"
      "or enter a pipe or a socket that the system cannot see into, as on FreeBSD.\n\n"
      "Examples:\n  wormhash dedup seen.worm urls.txt >new.txt\n"
      "  tail -F access.log | wormhash dedup seen.worm --field 1 --delimiter ' ' --window 24h\n"
      "  wormhash dedup seen.worm events.jsonl --json id --window 24h --time ts",
      std::make_shared<Dedup>()};
}

}  // namespace wormhash::cli
