#include "wormhash/cli/output/long_run.h"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>

namespace wormhash::cli {
namespace {

using Clock = std::chrono::steady_clock;

std::atomic<bool> stop_requested{false};

void RequestStop(int /*signal*/) { stop_requested = true; }

void HandleStopSignals(void (*handler)(int)) {
  std::signal(SIGINT, handler);
  std::signal(SIGTERM, handler);
}

}  // namespace

void DeclareThreads(Flags& flags, int& threads) {
  threads = support::AvailableCores();
  flags.Count("--threads", "Threads to use", 1, support::kMostThreads, threads);
}

ProgressLine::ProgressLine(std::string label)
    : label_(std::move(label)),
      due_(isatty(STDERR_FILENO) != 0 ? Clock::now() : Clock::time_point::max()) {}

ProgressLine::~ProgressLine() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
}

void ProgressLine::Show(double done) {
  if (Clock::now() < due_) return;
  due_ = Clock::now() + std::chrono::milliseconds(200);
  shown_ = true;
  std::fprintf(stderr, "\r%s: %5.1f%%", label_.c_str(), 100 * done);
}

LongRun::LongRun(const std::string& label, int threads)
    : line_(label), control_{threads, &stop_requested, [this](double done) { line_.Show(done); }} {
  HandleStopSignals(RequestStop);
}

LongRun::~LongRun() {
  // After an interrupt the handlers stay installed. A signal often arrives twice (for the process
  // and for its group), and the second one must not kill the process while it prints its report.
  if (!Interrupted()) HandleStopSignals(SIG_DFL);
}

void StopOnSignals() {
  // SA_RESTART is not set, so that a signal interrupts a blocking system call.
  struct sigaction action {};
  action.sa_handler = RequestStop;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that is already ignored, as under nohup or in a background job, stays ignored.
    if (std::signal(number, SIG_IGN) != SIG_IGN) sigaction(number, &action, nullptr);
  }
}

bool Interrupted() { return stop_requested; }

}  // namespace wormhash::cli
