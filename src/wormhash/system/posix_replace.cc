// Replaces a file on a POSIX system, by renaming a complete new file over it.

#if !defined(_WIN32)

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/posix.h"
#include "wormhash/system/system.h"

#if defined(__linux__)
#include <sys/xattr.h>
#endif

namespace wormhash::internal::os {
namespace {

namespace fs = std::filesystem;
using posix::File;

// Calls claim(name) with new temporary file names in `directory` until it succeeds, and returns
// that name. Returns "" if `claim` fails for any reason other than EEXIST.
template <typename Claim>
std::string ClaimName(const fs::path& directory, Claim claim) {
  while (true) {
    std::string name = directory / NewTemporaryName(getpid());
    if (claim(name.c_str())) return name;
    if (errno != EEXIST) return "";
  }
}

// Opens an unnamed temporary file, which leaves nothing behind if the process is killed. The caller
// later names it by linking from /proc/self/fd. Returns an invalid File if that is not supported.
File OpenUnnamed([[maybe_unused]] const fs::path& directory, [[maybe_unused]] mode_t mode) {
#if defined(O_TMPFILE)
  if (access("/proc/self/fd", X_OK) == 0)
    return File(posix::OpenForWriting(directory.c_str(), O_TMPFILE | O_WRONLY, mode));
#endif
  return File();
}

#if defined(__linux__)
// Edits the access control list `acl` for a file whose group has changed. The new group gets no
// permissions, and "others" get no more than the old group had. Linux stores the list as a 4-byte
// version, then entries of a 2-byte tag, 2 bytes of permissions and a 4-byte id.
void DisownGroup(absl::Span<char> acl) {
  constexpr char kOwningGroup = 0x04;
  constexpr char kMask = 0x10;
  constexpr char kOthers = 0x20;
  char of_group = 7;
  for (size_t entry = 4; entry + 8 <= acl.size(); entry += 8) {
    char& rights = acl[entry + 2];
    if (acl[entry] == kOwningGroup) of_group = std::exchange(rights, 0);
    if (acl[entry] == kMask) of_group = static_cast<char>(of_group & rights);
    if (acl[entry] == kOthers) rights = static_cast<char>(rights & of_group);
  }
}
#endif

// Copies the owner, group and permissions of the file `from` to the descriptor `to`, without giving
// anyone more access. If the group cannot be kept, the permissions of the new group and of "others"
// are both set to at most `old group permissions & old other permissions`.
absl::Status CopyPermissions([[maybe_unused]] const fs::path& from, const struct stat& old,
                             int to) {
  // Only root may change a file's owner, but any member of the old group may set the group.
  const bool kept_owner = fchown(to, old.st_uid, old.st_gid) == 0;
  const bool kept_group = kept_owner || fchown(to, static_cast<uid_t>(-1), old.st_gid) == 0;
  mode_t mode = old.st_mode & (kept_owner ? 07777 : 0777);
  if (!kept_group) mode = static_cast<mode_t>((mode & 0700) | (mode >> 3 & mode & 7) * 011);
#if defined(__linux__)
  constexpr char kAcl[] = "system.posix_acl_access";
  std::string acl(1 << 16, '\0');
  if (const ssize_t size = getxattr(from.c_str(), kAcl, acl.data(), acl.size()); size > 0) {
    acl.resize(static_cast<size_t>(size));
    if (!kept_group) DisownGroup(absl::MakeSpan(acl));
    // Setting the access control list also sets the file's mode.
    if (fsetxattr(to, kAcl, acl.data(), acl.size(), 0) == 0) return absl::OkStatus();
    return posix::SystemError("cannot keep the access control list");
  }
  fremovexattr(to, kAcl);  // The new file may have inherited a list from its directory.
#endif
  return fchmod(to, mode) == 0 ? absl::OkStatus()
                               : posix::SystemError("cannot keep the permissions");
}

bool Sync(int fd) {
#if defined(F_FULLFSYNC)
  // On macOS, fsync() leaves the data in the drive's cache.
  if (fcntl(fd, F_FULLFSYNC) == 0) return true;
#endif
  return fsync(fd) == 0;
}

// Makes the rename of `file` into `directory` durable.
bool SyncDirectory(const fs::path& directory, const File& file) {
  const File parent(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  // EINVAL means that this file system has no way to sync a directory.
  if (parent.fd() >= 0) return Sync(parent.fd()) || errno == EINVAL;
    // open() fails if the directory is writable but not readable. Sync through `file` instead.
#if defined(__linux__)
  return syncfs(file.fd()) == 0;
#else
  return Sync(file.fd());
#endif
}

}  // namespace

absl::Status ReplaceFile(const std::string& path,
                         const std::function<absl::Status(const ByteSink&)>& write) {
  const fs::path target = posix::FollowLinks(path);
  const fs::path directory = target.has_parent_path() ? target.parent_path() : ".";
  struct stat old {};
  // Call stat() on `path` and not `target`. A link to a pipe, such as /dev/stdout, does not resolve
  // to a real path.
  const bool exists = stat(path.c_str(), &old) == 0;
  if (!exists && (errno != ENOENT || path.empty())) return posix::SystemError("cannot write");
  if (exists && !S_ISREG(old.st_mode)) return NotARegularFile();

  std::string name;
  const absl::Cleanup remove_leftover = [&name] {
    if (!name.empty()) unlink(name.c_str());
  };
  const mode_t mode = exists ? 0600 : 0666;
  File file = OpenUnnamed(directory, mode);
  if (file.fd() < 0) {
    name = ClaimName(directory, [&](const char* candidate) {
      file = File(posix::OpenForWriting(candidate, O_CREAT | O_EXCL | O_WRONLY, mode));
      return file.fd() >= 0;
    });
    if (name.empty()) return posix::SystemError("cannot create a file in its directory");
  }
  WORMHASH_RETURN_IF_ERROR(
      write([&](std::string_view part) { return posix::WriteAll(file.fd(), part); }));
  WORMHASH_RETURN_IF_ERROR(exists ? CopyPermissions(target, old, file.fd()) : absl::OkStatus());
  if (!Sync(file.fd())) return posix::SystemError("cannot write");
  if (name.empty()) {
    const std::string unnamed = absl::StrCat("/proc/self/fd/", file.fd());
    name = ClaimName(directory, [&](const char* candidate) {
      return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, candidate, AT_SYMLINK_FOLLOW) == 0;
    });
    if (name.empty()) return posix::SystemError("cannot create a file in its directory");
  }
  if (std::rename(name.c_str(), target.c_str()) != 0) {
    return posix::SystemError(errno == EBUSY
                                  ? "cannot be replaced, as it is a mount point; mount its "
                                    "directory instead"
                                  : "cannot replace");
  }
  name.clear();
  return SyncDirectory(directory, file) ? absl::OkStatus()
                                        : FailedAfterReplacing(posix::SystemError);
}

}  // namespace wormhash::internal::os

#endif  // !defined(_WIN32)
