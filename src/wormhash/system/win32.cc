#if defined(_WIN32)

#include "wormhash/system/win32.h"

#include <winioctl.h>

#include <climits>
#include <iterator>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "wormhash/system/common.h"

namespace wormhash::internal::win32 {
namespace {

absl::StatusCode CodeOf(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
    case ERROR_DEV_NOT_EXIST:
    case ERROR_DELETE_PENDING:
      return absl::StatusCode::kNotFound;
    case ERROR_ACCESS_DENIED:
    case ERROR_NETWORK_ACCESS_DENIED:
    case ERROR_CANT_ACCESS_FILE:
    case ERROR_PRIVILEGE_NOT_HELD:
    case ERROR_LOGON_FAILURE:
    case ERROR_WRITE_PROTECT:
      return absl::StatusCode::kPermissionDenied;
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_FILENAME_EXCED_RANGE:
    case ERROR_INVALID_PARAMETER:
      return absl::StatusCode::kInvalidArgument;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return absl::StatusCode::kAlreadyExists;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
    case ERROR_BUSY:
    case ERROR_PIPE_BUSY:
    case ERROR_DIRECTORY:
    case ERROR_INVALID_HANDLE:
      return absl::StatusCode::kFailedPrecondition;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
    case 1295:  // This is ERROR_DISK_QUOTA_EXCEEDED, which MinGW 10 does not name.
    case ERROR_TOO_MANY_OPEN_FILES:
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
    case ERROR_COMMITMENT_LIMIT:
    case ERROR_NOT_ENOUGH_QUOTA:
    case ERROR_NO_SYSTEM_RESOURCES:
      return absl::StatusCode::kResourceExhausted;
    case ERROR_FILE_TOO_LARGE:
      return absl::StatusCode::kOutOfRange;
    case ERROR_INVALID_FUNCTION:
    case ERROR_NOT_SUPPORTED:
    case ERROR_CALL_NOT_IMPLEMENTED:
    case ERROR_NOT_SAME_DEVICE:
      return absl::StatusCode::kUnimplemented;
    case ERROR_NOT_READY:
    case ERROR_NETNAME_DELETED:
    case ERROR_NETWORK_UNREACHABLE:
    case ERROR_UNEXP_NET_ERR:
    case ERROR_OPERATION_ABORTED:
      return absl::StatusCode::kUnavailable;
    case ERROR_SEM_TIMEOUT:
    case ERROR_TIMEOUT:
      return absl::StatusCode::kDeadlineExceeded;
    default:
      return absl::StatusCode::kUnknown;
  }
}

// Returns the path that get(buffer, size) writes, or "" if it fails. If the buffer is too small,
// `get` must return the size that it needs, as the path functions of Windows do.
template <typename Get>
std::wstring PathFrom(Get get) {
  std::wstring path(MAX_PATH, L'\0');
  while (true) {
    const DWORD length = get(path.data(), static_cast<DWORD>(path.size()));
    const bool fits = length < path.size();
    path.resize(fits ? length : length + 1);
    if (fits) return path;
  }
}

// Makes `path` absolute, turns its slashes into backslashes, and resolves "." and "..".
std::wstring Normalised(const std::wstring& path) {
  return PathFrom([&](wchar_t* buffer, DWORD size) {
    return GetFullPathNameW(path.c_str(), size, buffer, nullptr);
  });
}

bool StartsWith(std::wstring_view text, std::wstring_view start) {
  return text.substr(0, start.size()) == start;
}

// Windows uses a path with this prefix as it stands, and does not limit it to MAX_PATH.
constexpr wchar_t kVerbatim[] = LR"(\\?\)";

// Returns the target of the symbolic link at `path`, or "" if no such link is there. The target is
// read from the link, because asking an open file for its path would give the wrong answer if
// another writer replaced the file at that moment.
std::wstring ReadLink(const std::wstring& path) {
  // This is the layout of REPARSE_DATA_BUFFER for a symbolic link. Only the headers for drivers
  // declare that type. The offsets and lengths are in bytes, and locate strings within `names`.
  struct Link {
    ULONG tag;
    USHORT data_length, reserved;
    USHORT target_offset, target_length, label_offset, label_length;
    ULONG flags;
    wchar_t names[MAXIMUM_REPARSE_DATA_BUFFER_SIZE / sizeof(wchar_t)];
  } link{};
  constexpr ULONG kIsRelative = 1;

  const DWORD attributes = GetFileAttributesW(path.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES || (attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0)
    return L"";
  const File file(path, 0, kShareAll, OPEN_EXISTING,
                  FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_BACKUP_SEMANTICS);
  DWORD got = 0;
  if (!file.is_open() ||
      !DeviceIoControl(file.handle(), FSCTL_GET_REPARSE_POINT, nullptr, 0, &link, sizeof(link),
                       &got, nullptr) ||
      link.tag != IO_REPARSE_TAG_SYMLINK ||
      size_t{link.target_offset} + link.target_length > sizeof(link.names))
    return L"";
  // NOLINTNEXTLINE(bugprone-sizeof-expression): the offset is in bytes.
  const std::wstring target(link.names + link.target_offset / sizeof(wchar_t),
                            link.target_length / sizeof(wchar_t));
  // An absolute target starts with \??\, which is the kernel's spelling of the verbatim prefix.
  if ((link.flags & kIsRelative) == 0)
    return StartsWith(target, LR"(\??\)") ? kVerbatim + target.substr(4) : L"";

  // A relative target starts from where the link really is, which other links may hide.
  std::wstring real = PathFrom([&](wchar_t* buffer, DWORD size) {
    return GetFinalPathNameByHandleW(file.handle(), buffer, size, VOLUME_NAME_DOS);
  });
  if (real.empty()) real = path;
  if (!StartsWith(target, L"\\")) return Normalised(DirectoryOf(real) + target);
  // The target starts from the root, which is \\?\C: or \\?\UNC\server\share.
  size_t root = 3;
  for (int parts = StartsWith(real, LR"(\\?\UNC\)") ? 3 : 1; parts > 0; --parts)
    root = real.find(L'\\', root + 1);
  return Normalised(real.substr(0, root) + target);
}

}  // namespace

absl::Status ErrorOf(DWORD error, const char* what) {
  wchar_t text[512];
  const DWORD length = FormatMessageW(
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK,
      nullptr, error, 0, text, static_cast<DWORD>(std::size(text)), nullptr);
  const std::string sentence = Narrow({text, length});
  return {CodeOf(error),
          absl::StrCat(what, ": ", absl::StripSuffix(absl::StripAsciiWhitespace(sentence), "."),
                       length == 0 ? "" : " ", "(Windows error ", error, ")")};
}

bool Patience::Wait() {
  const ULONGLONG now = GetTickCount64();
  if (deadline_ == 0) deadline_ = now + 2000;
  if (now >= deadline_) return false;
  Sleep(os::kPauseMilliseconds);
  return true;
}

File::File(const std::wstring& path, DWORD access, DWORD sharing, DWORD creation, DWORD flags,
           PSECURITY_DESCRIPTOR security) {
  SECURITY_ATTRIBUTES attributes{sizeof(attributes), security, /*bInheritHandle=*/FALSE};
  handle_ = CreateFileW(path.c_str(), access, sharing, &attributes, creation, flags, nullptr);
  if (!is_open()) error_ = GetLastError();
}

std::wstring Widen(std::string_view text) {
  if (text.empty() || text.size() > INT_MAX) return L"";
  // UTF-16 never needs more units than UTF-8 needs bytes.
  std::wstring wide(text.size(), L'\0');
  const int size = static_cast<int>(text.size());
  wide.resize(static_cast<size_t>(
      // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the call takes the size too.
      MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text.data(), size, wide.data(), size)));
  return wide;
}

std::string Narrow(std::wstring_view text) {
  // A unit of UTF-16 needs at most three bytes of UTF-8.
  std::string narrow(3 * text.size(), '\0');
  narrow.resize(static_cast<size_t>(
      WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), narrow.data(),
                          static_cast<int>(narrow.size()), nullptr, nullptr)));
  return narrow;
}

absl::StatusOr<std::wstring> FullPath(const std::string& path, const char* what) {
  if (path.empty()) return ErrorOf(ERROR_PATH_NOT_FOUND, what);
  if (path.find('\0') != std::string::npos)
    return absl::InvalidArgumentError(absl::StrCat(what, ": the path contains a null character"));
  std::wstring wide = Widen(path);
  if (wide.empty())
    return absl::InvalidArgumentError(absl::StrCat(what, ": the path is not valid UTF-8"));
  if (StartsWith(wide, kVerbatim)) return wide;
  std::wstring full = Normalised(wide);
  if (full.empty()) return LastError(what);
  // A name such as NUL has become the path of a device, which starts with \\.\.
  if (StartsWith(full, LR"(\\.\)") || StartsWith(full, kVerbatim)) return full;
  return StartsWith(full, LR"(\\)") ? kVerbatim + (L"UNC" + full.substr(1)) : kVerbatim + full;
}

std::wstring FollowLinks(std::wstring path) {
  // Windows itself follows at most 63 links.
  for (int depth = 0; depth < 63; ++depth) {
    std::wstring target = ReadLink(path);
    if (target.empty()) break;
    path = std::move(target);
  }
  // An abbreviated name has a tilde. The name of a file that exists has no wildcard.
  if (NameOf(path).find(L'~') == std::wstring::npos ||
      GetFileAttributesW(path.c_str()) == INVALID_FILE_ATTRIBUTES)
    return path;
  WIN32_FIND_DATAW entry;
  HANDLE search = FindFirstFileW(path.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return path;
  FindClose(search);
  return DirectoryOf(path) + entry.cFileName;
}

std::wstring TemporaryBeside(const std::wstring& path) {
  // Windows soon reuses a process's number, and a file that such a process set aside keeps its name
  // for as long as a reader maps it. The name therefore has a reading of the clock in it too.
  LARGE_INTEGER ticks{};
  QueryPerformanceCounter(&ticks);
  const std::string writer = absl::StrCat(GetCurrentProcessId(), "-", absl::Hex(ticks.QuadPart));
  return DirectoryOf(path) + Widen(os::NewTemporaryName(writer));
}

File OpenCurrent(const std::wstring& path, DWORD access) {
  const auto open = [access](const std::wstring& name) {
    // FILE_FLAG_BACKUP_SEMANTICS lets a directory open, so that the caller can say what it is.
    const auto attempt = [&] {
      return File(name, access, kShareAll, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    };
    File file = attempt();
    for (Patience patience; file.error() == ERROR_SHARING_VIOLATION && patience.Wait();)
      file = attempt();
    return file;
  };
  // The successor may take the file's place between two attempts, and a file that was opened just
  // as it was being replaced reports denied access. One failure therefore proves nothing.
  File file = open(path);
  for (int round = 0; round < 3; ++round) {
    if (file.error() == ERROR_FILE_NOT_FOUND) {
      File successor = open(SuccessorOf(FollowLinks(path)));
      if (successor.is_open()) return successor;
    } else if (file.error() != ERROR_ACCESS_DENIED && file.error() != ERROR_DELETE_PENDING) {
      break;
    }
    file = open(path);
  }
  return file;
}

}  // namespace wormhash::internal::win32

#endif  // defined(_WIN32)
