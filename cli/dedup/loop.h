// The main loop of `wormhash dedup`. It decides which lines to print and when to save the filter.
// It does no I/O and reads no clock itself.
//
// Each line is inserted into the in-memory filter when it is read. The filter is saved only after
// the process that reads our output (the reader) has consumed every line printed so far, so the
// saved filter never holds a line that was not delivered.

#ifndef WORMHASH_CLI_DEDUP_LOOP_H_
#define WORMHASH_CLI_DEDUP_LOOP_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/cli/dedup/saver.h"
#include "wormhash/cli/input/batch_parser.h"
#include "wormhash/cli/output/delivery.h"
#include "wormhash/cli/output/record_printer.h"
#include "wormhash/promise.h"

namespace wormhash::cli {

class DedupLoop {
 public:
  // The loop's interface to the clock, the output and the file. See delivery.h and saver.h.
  class World {
   public:
    virtual ~World() = default;
    virtual SystemTime Now() = 0;
    virtual absl::StatusOr<Delivery> Print(std::string_view text) = 0;
    virtual absl::StatusOr<Delivery> WaitForReader(
        std::optional<std::chrono::milliseconds> patience) = 0;
    virtual absl::StatusOr<Saving> Save(AnyFilter& filter, bool is_last) = 0;
    virtual void Warn(const std::string& message) = 0;
  };

  struct Options {
    std::string name;     // The filter's name in warnings.
    bool is_new = false;  // Whether the filter has no file yet.
    double fp_rate = 0;
    bool prints_repeats = false;
    bool nul_separated = false;
    std::optional<uint64_t> save_every_milliseconds;
  };

  // In any state other than kRunning, the loop no longer prints or saves.
  enum class State { kRunning, kReaderHasGone, kOutputIsStuck, kLockIsStuck, kFailed };

  DedupLoop(AnyFilter seen, Options options, World& world);

  // Prints the new lines of `batch`, and saves the filter if a periodic save is due.
  void Take(KeyBatch& batch, const ParsedKeys& parsed);
  // Call this while no input arrives. Advances the filter's clock, and saves if a save is due.
  void Idle();
  // Saves any unsaved changes. Call this when the input has ended or the command was interrupted.
  void Finish();

  AnyFilter& seen() { return seen_; }
  State state() const { return state_; }
  bool is_running() const { return state_ == State::kRunning; }
  const absl::Status& failure() const { return failure_; }

 private:
  // These return true on success. If the loop cannot continue, they also change `state_`.
  bool Succeeded(const absl::Status& status);
  bool Succeeded(const absl::StatusOr<Delivery>& delivery);
  bool FollowClock();

  void SaveIfDue();
  void Save(bool is_last);
  void WarnOfClock();
  void WarnIfDropping();

  AnyFilter seen_;
  const Options options_;
  World& world_;
  RecordPrinter printer_;
  PromiseWatch watch_;
  State state_ = State::kRunning;
  absl::Status failure_;
  bool has_changed_;       // Whether there is anything to save.
  uint64_t last_save_at_;  // The time of the last save, in milliseconds of the steady clock.
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_DEDUP_LOOP_H_
