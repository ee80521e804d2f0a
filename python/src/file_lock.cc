#include "python/src/file_lock.h"

#include <optional>
#include <string>
#include <utility>

#include "wormhash/file_lock.h"

namespace wormhash::python {
namespace {

struct HeldLock {
  std::optional<FileLock> lock;
};

// The wait is cut into short ones, so that Ctrl-C can end it.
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

void DefineFileLock(nb::module_& module) {
  nb::class_<HeldLock>(module, "_FileLock")
      .def("__init__", Acquire, nb::arg("path"))
      .def("release", [](HeldLock& self) { self.lock.reset(); });
}

}  // namespace wormhash::python
