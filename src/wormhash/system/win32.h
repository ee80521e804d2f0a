// Helpers for the handles, paths and errors of Windows, which the files windows*.cc share. The
// error messages do not include the path, so the caller must add it.

#ifndef WORMHASH_SYSTEM_WIN32_H_
#define WORMHASH_SYSTEM_WIN32_H_

#if defined(_WIN32)

#if !defined(NOMINMAX)
#define NOMINMAX
#endif
#include <windows.h>

// <windows.h> defines this as a macro, which would rename the function in system.h.
#undef ReplaceFile

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace wormhash::internal::win32 {

// Returns a status for `error`, with the message "<what>: <description of the error>". The code is
// the one that the same fault has on a POSIX system.
absl::Status ErrorOf(DWORD error, const char* what);

inline absl::Status LastError(const char* what) { return ErrorOf(GetLastError(), what); }

// Returns whether `error` can mean that another program is using the file. Windows reports denied
// access for a file that is being deleted, and for an open file that a rename would replace.
inline bool MayBeInUse(DWORD error) {
  return error == ERROR_SHARING_VIOLATION || error == ERROR_ACCESS_DENIED ||
         error == ERROR_DELETE_PENDING || error == ERROR_USER_MAPPED_FILE;
}

// Patience limits the wait for a file that is in use. Virus scanners and indexers open files
// briefly, at times that no program can foresee.
class Patience {
 public:
  // Sleeps briefly and returns true, or returns false once two seconds have been spent waiting.
  bool Wait();

 private:
  ULONGLONG deadline_ = 0;
};

// A handle that is opened with this sharing mode lets others read, write, rename and delete the
// file, as a POSIX descriptor does.
inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// The most bytes to pass to one ReadFile() or WriteFile(). Network drives can refuse a transfer of
// 32 MiB.
inline constexpr size_t kMaxTransfer = 16 << 20;

// Owns a handle to a file, or holds the reason why the file could not be opened.
class File {
 public:
  File() = default;
  // Calls CreateFileW(). Child processes do not inherit the handle.
  File(const std::wstring& path, DWORD access, DWORD sharing, DWORD creation, DWORD flags,
       PSECURITY_DESCRIPTOR security = nullptr);
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept {
    std::swap(handle_, other.handle_);
    std::swap(error_, other.error_);
    return *this;
  }
  ~File() {
    if (is_open()) CloseHandle(handle_);
  }

  bool is_open() const { return handle_ != INVALID_HANDLE_VALUE; }
  bool is_missing() const {
    return error_ == ERROR_FILE_NOT_FOUND || error_ == ERROR_PATH_NOT_FOUND;
  }
  DWORD error() const { return error_; }
  HANDLE handle() const { return handle_; }
  HANDLE Release() { return std::exchange(handle_, INVALID_HANDLE_VALUE); }

 private:
  HANDLE handle_ = INVALID_HANDLE_VALUE;
  DWORD error_ = ERROR_SUCCESS;
};

// These convert between UTF-8 and UTF-16. Widen() returns "" if `text` is not valid UTF-8.
std::wstring Widen(std::string_view text);
std::string Narrow(std::wstring_view text);

// Converts `path` from UTF-8 to an absolute path that may be longer than MAX_PATH. Every other
// function here takes its paths in that form. `what` starts the message of an error.
absl::StatusOr<std::wstring> FullPath(const std::string& path, const char* what);

// Returns the path that `path` leads to through symbolic links, even if no file is there yet. An
// abbreviated file name, such as FILTER~1.WOR, becomes the full name.
std::wstring FollowLinks(std::wstring path);

// These split a path after its last backslash.
inline std::wstring DirectoryOf(const std::wstring& path) {
  return path.substr(0, path.rfind(L'\\') + 1);
}
inline std::wstring NameOf(const std::wstring& path) { return path.substr(path.rfind(L'\\') + 1); }

// Returns a new path for a temporary file in the same directory as `path`.
std::wstring TemporaryBeside(const std::wstring& path);

// Returns the path that a complete new file has while the old file at `path` is moved out of its
// way. windows_replace.cc says when that is needed.
inline std::wstring SuccessorOf(const std::wstring& path) {
  return DirectoryOf(path) + L".wormhash-" + NameOf(path) + L".new";
}

// Opens the file or directory at `path`, or the file's successor if the file has been moved away.
File OpenCurrent(const std::wstring& path, DWORD access);

}  // namespace wormhash::internal::win32

#endif  // defined(_WIN32)

#endif  // WORMHASH_SYSTEM_WIN32_H_
