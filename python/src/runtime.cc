#include "wormhash/python/src/runtime.h"

#include <unistd.h>

#include <cerrno>
#include <exception>
#include <string>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"

namespace wormhash::python {
namespace {

struct Failure : std::exception {
  Failure(absl::Status why, Doing what) : status(std::move(why)), doing(what) {}

  absl::Status status;
  Doing doing;
};

void Raise(const Failure& failure) {
  const absl::Status& status = failure.status;
  // Replaces invalid bytes, because the message may quote a path that is not valid UTF-8.
  const nb::object message = nb::steal(PyUnicode_DecodeUTF8(
      status.message().data(), static_cast<Py_ssize_t>(status.message().size()), "replace"));
  PyObject* type = PyExc_OSError;
  // When saving, ResourceExhausted can also mean a full disk, which must raise OSError.
  if (failure.doing == Doing::kSaving ? base::IsOutOfMemory(status)
                                      : absl::IsResourceExhausted(status)) {
    type = PyExc_MemoryError;
  } else if (absl::IsDataLoss(status) || absl::IsUnimplemented(status)) {
    type = PyExc_ValueError;
  } else if (failure.doing == Doing::kComputing) {
    type = absl::IsFailedPrecondition(status) ? PyExc_TypeError : PyExc_ValueError;
  } else if (absl::IsNotFound(status) || absl::IsPermissionDenied(status)) {
    // Given an errno value, OSError becomes the matching subclass, such as FileNotFoundError.
    return PyErr_SetObject(
        type, nb::make_tuple(absl::IsNotFound(status) ? ENOENT : EACCES, message).ptr());
  }
  PyErr_SetObject(type, message.ptr());
}

}  // namespace

void Check(const absl::Status& status, Doing doing) {
  if (!status.ok()) throw Failure(status, doing);
}

void CheckKey(const absl::Status& status) {
  if (!absl::IsInvalidArgument(status)) return Check(status);
  Check(absl::InvalidArgumentError(absl::StrCat("a key is ", status.message())));
}

void RegisterErrors() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Failure& failure) {
      Raise(failure);
    }
  });
}

void RequireGil() {
  const nb::object is_enabled =
      nb::getattr(nb::module_::import_("sys"), "_is_gil_enabled", nb::none());
  if (is_enabled.is_none() || nb::cast<bool>(is_enabled())) return;
  throw nb::import_error(
      "wormhash needs the GIL, without which threads would corrupt a filter; run Python without "
      "PYTHON_GIL=0 or -X gil=0. Batches release the GIL, so they still run in parallel");
}

void WithoutGil(absl::FunctionRef<void()> work) {
  // Makes glibc allocate this thread's exception-handling state now, before `work` can exhaust the
  // memory. Otherwise glibc would allocate it at the first throw, and abort if that failed.
  [[maybe_unused]] const volatile int prepared = std::uncaught_exceptions();
  std::exception_ptr thrown;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    work();
  } catch (...) {
    thrown = std::current_exception();
  }
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    // During shutdown, Python before 3.14 ends a daemon thread here by unwinding its stack, which
    // would run our destructors without the GIL. Sleeps forever instead, as Python 3.14 does.
    while (true) pause();
  }
  if (thrown) std::rethrow_exception(thrown);
}

std::string PathOf(nb::handle path) {
  PyObject* encoded = nullptr;
  if (PyUnicode_FSConverter(path.ptr(), &encoded) == 0) throw nb::python_error();
  return nb::steal<nb::bytes>(encoded).c_str();
}

void CheckSignals() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

}  // namespace wormhash::python
