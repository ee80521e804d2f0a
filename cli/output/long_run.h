// Threads, progress and Ctrl-C for the commands that take a while.

#ifndef WORMHASH_CLI_OUTPUT_LONG_RUN_H_
#define WORMHASH_CLI_OUTPUT_LONG_RUN_H_

#include <chrono>
#include <string>

#include "wormhash/cli/args/flags.h"
#include "wormhash/support/parallel.h"

namespace wormhash::cli {

void DeclareThreads(Flags& flags, int& threads);

// Shows a line of progress on standard error, if that is a terminal. The destructor erases it.
class ProgressLine {
 public:
  explicit ProgressLine(std::string label);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  // Shows the fraction `done`, from 0 to 1. The line is redrawn at most five times a second.
  void Show(double done);

 private:
  std::string label_;
  std::chrono::steady_clock::time_point due_;
  bool shown_ = false;
};

// While this object exists, progress is shown on a terminal, and SIGINT or SIGTERM sets the stop
// flag in control() instead of killing the process.
class LongRun {
 public:
  LongRun(const std::string& label, int threads);
  LongRun(const LongRun&) = delete;
  LongRun& operator=(const LongRun&) = delete;
  ~LongRun();

  const support::Control& control() const { return control_; }

 private:
  ProgressLine line_;
  support::Control control_;
};

// Installs handlers for SIGINT, SIGTERM and SIGHUP. After one of these signals, Interrupted()
// returns true and reading the input fails with Aborted.
void StopOnSignals();

// Returns whether a signal has asked the command to stop.
bool Interrupted();

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_LONG_RUN_H_
