#include "cli/output/long_run.h"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>

namespace wormhash::cli {
namespace {

std::atomic<bool> stop_requested{false};

void RequestStop(int /*signal*/) { stop_requested = true; }

void HandleStopSignals(void (*handler)(int)) {
  std::signal(SIGINT, handler);
  std::signal(SIGTERM, handler);
}

}  // namespace

void DeclareThreads(Flags& flags, int& threads) {
  threads = support::AvailableCores();
  flags.Count("--threads", "Threads to use", 1, 1024, threads);
}

LongRun::LongRun(const std::string& label, int threads)
    : control_{threads, &stop_requested, nullptr} {
  HandleStopSignals(RequestStop);
  if (isatty(STDERR_FILENO) == 0) return;
  using Clock = std::chrono::steady_clock;
  control_.progress = [label, due = Clock::now()](double done) mutable {
    if (Clock::now() < due) return;
    due = Clock::now() + std::chrono::milliseconds(200);
    std::fprintf(stderr, "\r%s: %5.1f%%", label.c_str(), 100 * done);
  };
}

LongRun::~LongRun() {
  // A signal often comes twice, to the process and to its group, and the second
  // must not cut off the report.
  if (!Interrupted()) HandleStopSignals(SIG_DFL);
  if (control_.progress) std::fputs("\r\x1b[K", stderr);
}

bool Interrupted() { return stop_requested; }

}  // namespace wormhash::cli
