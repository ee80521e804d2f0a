// Locks a file on Windows, by calling LockFileEx() on a hidden file beside it.
//
// The filter's own file is never locked. A lock on Windows would stop other programs from reading
// it, and on some file systems the handles of the waiting writers would prevent an atomic rename.

#if defined(_WIN32)

#include <memory>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/system.h"
#include "wormhash/system/win32.h"

namespace wormhash::internal::os {
namespace {

using win32::File;

// A HeldLock releases its lock when it is destroyed.
struct HeldLock {
  ~HeldLock() {
    if (!file.is_open()) return;
    // Closing the handle would release the lock too, but Windows does not promise how soon.
    OVERLAPPED from_start{};
    UnlockFileEx(file.handle(), 0, 1, 0, &from_start);
    CloseHandle(file.Release());
    // No handle to the lock file allows deletion, so this fails if another writer has opened the
    // file. The last writer removes it, and no writer can hold a lock on a file that was removed.
    DeleteFileW(path.c_str());
  }

  std::wstring path;
  File file;
};

// Returns one spelling for all the file names that differ from `name` only in case.
std::string WithoutCase(const std::wstring& name) {
  std::wstring upper = name;
  const int size = static_cast<int>(name.size());
  LCMapStringEx(LOCALE_NAME_INVARIANT, LCMAP_UPPERCASE, name.data(), size, upper.data(), size,
                nullptr, nullptr, 0);
  return absl::AsciiStrToLower(win32::Narrow(upper));
}

// Returns whether the directory of `path` exists and lets this process create files.
bool MayCreateFilesBeside(const std::wstring& path) {
  const File probe(win32::TemporaryBeside(path), DELETE, win32::kShareAll, CREATE_NEW,
                   FILE_FLAG_DELETE_ON_CLOSE);
  return !probe.is_missing() && probe.error() != ERROR_ACCESS_DENIED &&
         probe.error() != ERROR_WRITE_PROTECT;
}

absl::Status WaitForLock(const File& file, const std::function<bool()>& give_up) {
  const DWORD flags = LOCKFILE_EXCLUSIVE_LOCK | (give_up ? LOCKFILE_FAIL_IMMEDIATELY : 0);
  while (true) {
    OVERLAPPED from_start{};
    if (LockFileEx(file.handle(), flags, 0, 1, 0, &from_start)) return absl::OkStatus();
    if (GetLastError() != ERROR_LOCK_VIOLATION) return win32::LastError("cannot lock");
    if (give_up && give_up()) return GaveUpWaiting();
    Sleep(kPauseMilliseconds);
  }
}

}  // namespace

absl::StatusOr<std::shared_ptr<void>> LockFile(
    const std::string& path, absl::FunctionRef<std::string(std::string_view)> stand_in,
    const std::function<bool()>& give_up) {
  WORMHASH_ASSIGN_OR_RETURN(const std::wstring full, win32::FullPath(path, "cannot open"));
  const std::wstring target = win32::FollowLinks(full);
  auto lock = std::make_shared<HeldLock>();
  lock->path =
      win32::DirectoryOf(target) + win32::Widen(stand_in(WithoutCase(win32::NameOf(target))));
  for (win32::Patience patience;;) {
    lock->file = File(lock->path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, OPEN_ALWAYS,
                      FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_OPEN_REPARSE_POINT);
    if (lock->file.is_open()) break;
    // If no file can be created, continue without a lock. Saving to the same directory will fail
    // too, and will report the reason.
    if (!MayCreateFilesBeside(target)) return lock;
    // The previous writer may be removing the lock file.
    if (!win32::MayBeInUse(lock->file.error()) || !patience.Wait())
      return win32::ErrorOf(lock->file.error(), "cannot open its lock");
  }
  WORMHASH_RETURN_IF_ERROR(WaitForLock(lock->file, give_up));
  return lock;
}

}  // namespace wormhash::internal::os

#endif  // defined(_WIN32)
