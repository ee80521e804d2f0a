#include "wormhash/python/src/file_lock.h"

#include <optional>
#include <string>
#include <utility>

#include "wormhash/file_lock.h"

namespace wormhash::python {
namespace {

int held_locks = 0;  // Guarded by the GIL.

class HeldLock {
 public:
  explicit HeldLock(FileLock lock) : lock_(std::move(lock)) { ++held_locks; }
  HeldLock(const HeldLock&) = delete;
  HeldLock& operator=(const HeldLock&) = delete;
  ~HeldLock() { Release(); }

  void Release() {
    if (std::exchange(lock_, std::nullopt)) --held_locks;
  }

 private:
  std::optional<FileLock> lock_;
};

// Locks the file at `path`. Waits in short intervals and checks for signals between them, so that
// Ctrl-C can interrupt the wait.
void Acquire(HeldLock* self, nb::handle path) {
  const std::string name = PathOf(path);
  while (true) {
    absl::StatusOr<FileLock> lock;
    int pauses_left = 10;
    WithoutGil([&] { lock = FileLock::AcquireUnless(name, [&] { return --pauses_left == 0; }); });
    if (pauses_left != 0) {
      new (self) HeldLock{Take(std::move(lock), Doing::kLoading)};
      return;
    }
    CheckSignals();
  }
}

}  // namespace

bool IsAnyFileLocked() { return held_locks != 0; }

void DefineFileLock(nb::module_& module) {
  nb::class_<HeldLock>(module, "_FileLock")
      .def("__init__", Acquire, nb::arg("path"))
      .def("release", &HeldLock::Release);
}

}  // namespace wormhash::python
