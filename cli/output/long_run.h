// Threads, progress and Ctrl-C for the commands that take a while.

#ifndef WORMHASH_CLI_OUTPUT_LONG_RUN_H_
#define WORMHASH_CLI_OUTPUT_LONG_RUN_H_

#include <chrono>
#include <string>

#include "wormhash/cli/args/flags.h"
#include "wormhash/support/parallel.h"

namespace wormhash::cli {

void DeclareThreads(Flags& flags, int& threads);

// One line of progress, if standard error is a terminal. It is wiped at the end.
class ProgressLine {
 public:
  explicit ProgressLine(std::string label);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  // From 0 to 1. Shows at most a few a second.
  void Show(double done);

 private:
  std::string label_;
  std::chrono::steady_clock::time_point due_;
  bool shown_ = false;
};

// While it lives, progress shows on a terminal, and SIGINT or SIGTERM
// asks the work to stop.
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

// From now on, SIGINT, SIGTERM and SIGHUP ask the command to stop, and end a read
// of its input with Aborted.
void StopOnSignals();

// Whether the command was asked to stop.
bool Interrupted();

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_LONG_RUN_H_
