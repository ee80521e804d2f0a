// The Windows implementation of system.h's memory, file reading, thread and clock functions.

#if defined(_WIN32)

#include <malloc.h>
#include <process.h>

#include <algorithm>
#include <cstring>

#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/mutex.h"
#include "wormhash/system/system.h"
#include "wormhash/system/win32.h"

// cmake/Windows.cmake passes these flags, and says why the vector kernels can crash without them.
#if defined(__x86_64__) && !defined(__clang__) && !defined(WORMHASH_UNALIGNED_VECTOR_MOVES)
#error "compile with -Wa,-muse-unaligned-vector-move -fno-lto -DWORMHASH_UNALIGNED_VECTOR_MOVES"
#endif

namespace wormhash::internal::os {
namespace {

constexpr uint64_t kPageBytes = 4096;

// NOLINTNEXTLINE(performance-no-int-to-ptr): a handle is not an address.
HANDLE AsHandle(intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

struct Thread {
  static unsigned __stdcall Run(void* job) {
    static_cast<Job*>(job)->Run();
    return 0;
  }
  bool Start(Job& job) {
    handle = AsHandle(static_cast<intptr_t>(_beginthreadex(nullptr, 0, Run, &job, 0, nullptr)));
    return handle != nullptr;
  }
  void Join() const {
    WaitForSingleObject(handle, INFINITE);
    CloseHandle(handle);
  }

  HANDLE handle;
};

}  // namespace

// Huge pages are not used, because Windows grants them only to accounts with a special privilege.
void* AllocateZeros(uint64_t bytes) {
  if (bytes >= kHugePage)
    return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  void* memory = _aligned_malloc(std::max<uint64_t>(bytes, 1), 64);
  return memory == nullptr ? nullptr : std::memset(memory, 0, bytes);
}

void FreeZeros(void* start, uint64_t bytes) {
  if (bytes < kHugePage) return _aligned_free(start);
  VirtualFree(start, 0, MEM_RELEASE);
}

// The pages stay committed, because the caller may use them again and could not handle a failure.
void ReleasePages(void* start, uint64_t bytes) {
  const absl::Span<char> pages = WholePages(start, bytes, kPageBytes);
  if (pages.empty()) return;
  VirtualAlloc(pages.data(), pages.size(), MEM_RESET, PAGE_READWRITE);
  // Unlocking pages that are not locked removes them from the process's working set.
  VirtualUnlock(pages.data(), pages.size());
}

void StopHugePages(void* /*start*/, uint64_t /*bytes*/) {}

absl::StatusOr<InputFile> InputFile::Open(const std::string& path) {
  WORMHASH_ASSIGN_OR_RETURN(const std::wstring full, win32::FullPath(path, "cannot open"));
  win32::File file = win32::OpenCurrent(full, GENERIC_READ);
  if (!file.is_open()) return win32::ErrorOf(file.error(), "cannot open");
  if (GetFileType(file.handle()) != FILE_TYPE_DISK) return NotARegularFile();
  BY_HANDLE_FILE_INFORMATION info{};
  if (!GetFileInformationByHandle(file.handle(), &info)) return win32::LastError("cannot open");
  if ((info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0) return IsADirectory();
  return InputFile(reinterpret_cast<intptr_t>(file.Release()),
                   uint64_t{info.nFileSizeHigh} << 32 | info.nFileSizeLow);
}

InputFile::InputFile(InputFile&& other) noexcept
    : InputFile(std::exchange(other.handle_, -1), other.size_) {}

InputFile::~InputFile() {
  if (handle_ != -1) CloseHandle(AsHandle(handle_));
}

absl::StatusOr<size_t> InputFile::Read(absl::Span<char> into) const {
  const auto wanted = static_cast<DWORD>(std::min(into.size(), win32::kMaxTransfer));
  DWORD got = 0;
  if (!ReadFile(AsHandle(handle_), into.data(), wanted, &got, nullptr))
    return win32::LastError("cannot read");
  return size_t{got};
}

absl::StatusOr<const char*> InputFile::Map() const {
  HANDLE section = CreateFileMappingW(AsHandle(handle_), nullptr, PAGE_READONLY, 0, 0, nullptr);
  const void* start =
      section == nullptr ? nullptr : MapViewOfFile(section, FILE_MAP_READ, 0, 0, size_);
  const DWORD error = GetLastError();
  if (section != nullptr) CloseHandle(section);  // The view keeps the section and the file alive.
  if (start != nullptr) return static_cast<const char*>(start);
  const absl::Status status = win32::ErrorOf(error, "cannot map");
  return absl::IsResourceExhausted(status) ? base::OutOfMemoryError(status.message()) : status;
}

void Unmap(const char* start, uint64_t /*bytes*/) { UnmapViewOfFile(start); }

void SetReadAhead(const char* /*start*/, uint64_t /*bytes*/, bool /*reads_ahead*/) {}

void RunOnThreads(size_t count, absl::FunctionRef<void(size_t)> work) {
  RunOnThreadsOf<Thread>(count, work);
}

static_assert(sizeof(Mutex) == sizeof(SRWLOCK));
void Mutex::lock() { AcquireSRWLockExclusive(reinterpret_cast<SRWLOCK*>(&state_)); }
bool Mutex::try_lock() { return TryAcquireSRWLockExclusive(reinterpret_cast<SRWLOCK*>(&state_)); }
void Mutex::unlock() { ReleaseSRWLockExclusive(reinterpret_cast<SRWLOCK*>(&state_)); }

// This count includes sleep and hibernation. It advances in steps of up to 16 milliseconds.
uint64_t SteadyMilliseconds() { return GetTickCount64(); }

}  // namespace wormhash::internal::os

#endif  // defined(_WIN32)
