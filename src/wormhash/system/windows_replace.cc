// Replaces a file on Windows, by renaming a complete new file over it.
//
// A rename with POSIX semantics replaces a file even while readers have it open. NTFS offers that
// rename, but FAT and most network drives do not. There a file that is open or mapped can be
// renamed but not replaced, so the replacement takes three steps:
//
//   1. The new file gets the name win32::SuccessorOf(target).
//   2. The old file gets a temporary name, and is deleted when its last reader closes it.
//   3. The new file gets the target's name.
//
// After step 2 the target is missing, and win32::OpenCurrent() opens the successor instead. This
// library therefore always finds the old file or the new one, even if the writer dies there.

#if defined(_WIN32)

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/system.h"
#include "wormhash/system/win32.h"

#if defined(_MSC_VER)
#pragma comment(lib, "advapi32")
#endif

namespace wormhash::internal::os {
namespace {

using win32::File;

// Windows' file systems allow this many characters in the name of a file.
constexpr size_t kLongestName = 255;

// What a new file takes over from the file that it replaces.
struct Heritage {
  DWORD attributes = 0;
  // These are security descriptors. Each is empty if there is none to keep.
  std::vector<char> owner_and_acl;
  std::vector<char> acl;
};

absl::StatusOr<std::vector<char>> SecurityOf(const File& file, SECURITY_INFORMATION parts) {
  std::vector<char> descriptor;
  for (DWORD size = 1024;;) {
    descriptor.resize(size);
    if (GetKernelObjectSecurity(file.handle(), parts, descriptor.data(), size, &size))
      return descriptor;
    if (GetLastError() != ERROR_INSUFFICIENT_BUFFER) break;
  }
  absl::Status status = win32::LastError("cannot keep the access control list");
  // Some file systems have no access control lists.
  if (absl::IsUnimplemented(status)) return std::vector<char>();
  return status;
}

absl::StatusOr<Heritage> HeritageOf(const std::wstring& target) {
  constexpr DWORD kKeptAttributes = FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_HIDDEN |
                                    FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_ENCRYPTED |
                                    FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
  Heritage heritage;
  const File old = win32::OpenCurrent(target, FILE_READ_ATTRIBUTES | READ_CONTROL);
  if (old.is_missing()) return heritage;
  if (!old.is_open()) return win32::ErrorOf(old.error(), "cannot write");
  if (GetFileType(old.handle()) != FILE_TYPE_DISK) return NotARegularFile();
  BY_HANDLE_FILE_INFORMATION info{};
  if (!GetFileInformationByHandle(old.handle(), &info)) return win32::LastError("cannot write");
  if ((info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) return NotARegularFile();
  heritage.attributes = info.dwFileAttributes & kKeptAttributes;
  WORMHASH_ASSIGN_OR_RETURN(heritage.acl, SecurityOf(old, DACL_SECURITY_INFORMATION));
  WORMHASH_ASSIGN_OR_RETURN(heritage.owner_and_acl, SecurityOf(old, OWNER_SECURITY_INFORMATION |
                                                                        GROUP_SECURITY_INFORMATION |
                                                                        DACL_SECURITY_INFORMATION));
  return heritage;
}

// Creates a temporary file beside `target`, and sets `path` to its path. The file has the old
// file's access control list from the start. No other program can rename or delete it while it is
// open.
File CreateBeside(const std::wstring& target, Heritage& heritage, std::wstring& path) {
  const auto create = [&](std::vector<char>& security) {
    return File(path, GENERIC_WRITE | DELETE, FILE_SHARE_READ, CREATE_NEW, heritage.attributes,
                security.empty() ? nullptr : security.data());
  };
  while (true) {
    path = win32::TemporaryBeside(target);
    File file = create(heritage.owner_and_acl);
    // Only a privileged process may give a file to another owner.
    if (!file.is_open() && file.error() != ERROR_FILE_EXISTS) file = create(heritage.acl);
    if (file.error() != ERROR_FILE_EXISTS) return file;
  }
}

absl::Status WriteAll(const File& file, std::string_view bytes) {
  while (!bytes.empty()) {
    const auto wanted = static_cast<DWORD>(std::min(bytes.size(), win32::kMaxTransfer));
    DWORD written = 0;
    if (!WriteFile(file.handle(), bytes.data(), wanted, &written, nullptr))
      return win32::LastError("cannot write");
    bytes.remove_prefix(written);
  }
  return absl::OkStatus();
}

// Deletes the file at `path`, if any, once no program has it open. Unlike DeleteFileW(), this also
// works on a file that is mapped or read-only.
void Discard(const std::wstring& path) {
  const auto open_to_delete = [&] {
    return File(path, DELETE, win32::kShareAll, OPEN_EXISTING,
                FILE_FLAG_DELETE_ON_CLOSE | FILE_FLAG_OPEN_REPARSE_POINT)
        .error();
  };
  if (open_to_delete() != ERROR_ACCESS_DENIED) return;
  SetFileAttributesW(path.c_str(), FILE_ATTRIBUTE_NORMAL);
  open_to_delete();
}

// A Destination is a path to which files can be renamed. It allocates only when it is created, so a
// lack of memory cannot interrupt a series of renames.
class Destination {
 public:
  // These are the FILE_RENAME_* flags, which older headers lack.
  static constexpr DWORD kReplace = 0x1;
  static constexpr DWORD kPosixSemantics = 0x2;
  static constexpr DWORD kIgnoreReadOnly = 0x40;

  explicit Destination(std::wstring path)
      : path_(std::move(path)),
        request_(sizeof(FILE_RENAME_INFO) + sizeof(wchar_t) * path_.size()) {
    const auto bytes = static_cast<DWORD>(sizeof(wchar_t) * path_.size());
    std::memcpy(&request_[offsetof(FILE_RENAME_INFO, FileNameLength)], &bytes, sizeof(bytes));
    std::memcpy(&request_[offsetof(FILE_RENAME_INFO, FileName)], path_.data(), bytes);
  }

  const std::wstring& path() const { return path_; }

  // Renames `file` to this path, and returns ERROR_SUCCESS or the error.
  DWORD Receive(const File& file, DWORD flags) {
    constexpr auto kFileRenameInfoEx = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
    // The older kind of request reads the first byte of the flags as its field ReplaceIfExists.
    std::memcpy(request_.data(), &flags, sizeof(flags));
    const bool is_done = SetFileInformationByHandle(
        file.handle(), (flags & kPosixSemantics) != 0 ? kFileRenameInfoEx : FileRenameInfo,
        request_.data(), static_cast<DWORD>(request_.size()));
    return is_done ? ERROR_SUCCESS : GetLastError();
  }

 private:
  std::wstring path_;
  std::vector<char> request_;  // A FILE_RENAME_INFO, whose last field continues past its end.
};

// A Replacement moves a complete new file from its temporary path to the target's.
class Replacement {
 public:
  Replacement(const File& file, const std::wstring& temporary, const std::wstring& target,
              bool is_read_only)
      : file_(file),
        is_read_only_(is_read_only),
        temporary_(temporary),
        target_(target),
        successor_(win32::SuccessorOf(target)),
        aside_(win32::TemporaryBeside(target)),
        abandoned_(win32::TemporaryBeside(target)),
        successor_fits_(win32::NameOf(successor_.path()).size() <= kLongestName) {}

  // Returns ERROR_SUCCESS or the last error.
  DWORD Run() {
    // Most readers soon close the file, so the single rename gets a few attempts of its own.
    constexpr int kAttemptsInOneStep = 3;
    win32::Patience patience;
    for (int attempt = 1;; ++attempt) {
      DWORD error = InOneStep();
      if (win32::MayBeInUse(error) && attempt >= kAttemptsInOneStep && successor_fits_)
        error = InThreeSteps();
      RemoveAbandonedSuccessor();
      if (is_stranded_ || !win32::MayBeInUse(error) || !patience.Wait()) return error;
    }
  }

  // Returns whether a failed Run() could not undo its steps, and left the new file as the
  // successor.
  bool is_stranded() const { return is_stranded_; }

 private:
  bool TargetExists() const {
    return GetFileAttributesW(target_.path().c_str()) != INVALID_FILE_ATTRIBUTES;
  }

  // Removes the successor that a dead writer left, unless readers depend on it. A live writer's
  // successor cannot be opened for deletion. The file is renamed first, because a deleted file
  // keeps its name for as long as a reader maps it, and would make step 1 fail.
  void RemoveAbandonedSuccessor() {
    File file(successor_.path(), DELETE, win32::kShareAll, OPEN_EXISTING,
              FILE_FLAG_OPEN_REPARSE_POINT);
    if (!file.is_open() || !TargetExists() || abandoned_.Receive(file, 0) != ERROR_SUCCESS) return;
    file = File();
    Discard(abandoned_.path());
  }

  DWORD InOneStep() {
    const DWORD error =
        target_.Receive(file_, Destination::kReplace | Destination::kPosixSemantics |
                                   (is_read_only_ ? Destination::kIgnoreReadOnly : 0));
    // File systems refuse POSIX semantics with many different errors.
    return error == ERROR_SUCCESS ? error : target_.Receive(file_, Destination::kReplace);
  }

  DWORD InThreeSteps() {
    // Step 1 fails while another writer's file is the successor, so writers take turns.
    DWORD error = successor_.Receive(file_, Destination::kReplace);
    if (error != ERROR_SUCCESS) return error;
    File old(target_.path(), DELETE, win32::kShareAll, OPEN_EXISTING, FILE_FLAG_OPEN_REPARSE_POINT);
    error = old.is_open() ? aside_.Receive(old, Destination::kReplace) : old.error();
    if (error == ERROR_SUCCESS || old.is_missing()) {
      error = target_.Receive(file_, Destination::kReplace);
      if (error != ERROR_SUCCESS && old.is_open()) target_.Receive(old, 0);
      // The target is now the new file, the old file, or that of a writer who took no lock. If it
      // is none of these, the successor must stay, because readers depend on it.
      is_stranded_ = error != ERROR_SUCCESS && !TargetExists();
      if (is_stranded_) return error;
      old = File();
      Discard(aside_.path());
    }
    if (error != ERROR_SUCCESS) temporary_.Receive(file_, 0);
    return error;
  }

  const File& file_;
  const bool is_read_only_;
  Destination temporary_;
  Destination target_;
  Destination successor_;
  Destination aside_;
  Destination abandoned_;
  const bool successor_fits_;
  bool is_stranded_ = false;
};

}  // namespace

absl::Status ReplaceFile(const std::string& path,
                         const std::function<absl::Status(const ByteSink&)>& write) {
  WORMHASH_ASSIGN_OR_RETURN(const std::wstring full, win32::FullPath(path, "cannot write"));
  const std::wstring target = win32::FollowLinks(full);
  if (win32::NameOf(target).size() > kLongestName)
    return win32::ErrorOf(ERROR_FILENAME_EXCED_RANGE, "cannot write");
  WORMHASH_ASSIGN_OR_RETURN(Heritage heritage, HeritageOf(target));

  std::wstring temporary;
  File file = CreateBeside(target, heritage, temporary);
  if (!file.is_open()) return win32::ErrorOf(file.error(), "cannot create a file in its directory");
  absl::Cleanup remove_leftover = [&] {
    // The file's access control list may allow its deletion only through the handle that created
    // it. A read-only file refuses that request, so Discard() follows.
    FILE_DISPOSITION_INFO remove{TRUE};
    SetFileInformationByHandle(file.handle(), FileDispositionInfo, &remove, sizeof(remove));
    file = File();
    Discard(temporary);
  };
  WORMHASH_RETURN_IF_ERROR(write([&](std::string_view part) { return WriteAll(file, part); }));
  if (!FlushFileBuffers(file.handle())) return win32::LastError("cannot write");

  Replacement replacement(file, temporary, target,
                          (heritage.attributes & FILE_ATTRIBUTE_READONLY) != 0);
  const DWORD error = replacement.Run();
  if (replacement.is_stranded()) {
    std::move(remove_leftover).Cancel();
    SetLastError(error);
    return FailedAfterReplacing(win32::LastError,
                                "was replaced, but the new file still has its hidden name");
  }
  if (error != ERROR_SUCCESS) return win32::ErrorOf(error, "cannot replace");
  std::move(remove_leftover).Cancel();
  // Windows has no call that syncs a directory. Flushing the file again writes its new name.
  return FlushFileBuffers(file.handle()) ? absl::OkStatus()
                                         : FailedAfterReplacing(win32::LastError);
}

}  // namespace wormhash::internal::os

#endif  // defined(_WIN32)
