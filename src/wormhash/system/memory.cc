#include "wormhash/system/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <exception>

#include "absl/strings/str_cat.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kHugePage = 2 << 20;

uint64_t RoundUp(uint64_t x, uint64_t unit) { return (x + unit - 1) / unit * unit; }

// Reporting a lack of memory must need none, so this runs when the library is loaded. It makes the
// status, and has the C++ runtime set up this thread's record of exceptions. In a library that
// dlopen() loads, glibc would allocate that record at the first throw, and abort if it could not.
[[maybe_unused]] const volatile int prepared_at_start =
    NoMemory().raw_code() + std::uncaught_exceptions();

// OwnerRoom is an allocator that hands a std::shared_ptr one block from malloc() for its counts and
// its deleter. The block is allocated and checked beforehand, so making the pointer cannot fail.
constexpr size_t kOwnerBytes = 64;
template <typename T>
struct OwnerRoom {
  explicit OwnerRoom(void* room) : block(room) {}
  template <typename Other>
  OwnerRoom(const OwnerRoom<Other>& other)  // NOLINT(google-explicit-constructor)
      : block(other.block) {}

  // NOLINTBEGIN(readability-identifier-naming): an allocator needs these names.
  using value_type = T;
  T* allocate(size_t /*one*/) {
    static_assert(sizeof(T) <= kOwnerBytes);
    return static_cast<T*>(block);
  }
  void deallocate(T* owner, size_t /*one*/) { std::free(owner); }
  // NOLINTEND(readability-identifier-naming)

  void* block;
};

// Returns the owner of `words`, which calls release(words) in the end. If there is no memory for an
// owner, it releases the words now and returns null.
template <typename Release>
std::shared_ptr<uint64_t> Own(void* words, Release release) {
  if (void* room = std::malloc(kOwnerBytes))
    return {static_cast<uint64_t*>(words), release, OwnerRoom<char>(room)};
  release(words);
  return nullptr;
}

std::shared_ptr<uint64_t> FromHeap(uint64_t bytes) {
  void* memory = std::aligned_alloc(64, RoundUp(bytes, 64));
  if (memory == nullptr) return nullptr;
  std::memset(memory, 0, bytes);
  return Own(memory, [](void* words) { std::free(words); });
}

// Maps a huge page too much, and gives back what lies outside the aligned part.
std::shared_ptr<uint64_t> FromPages(uint64_t bytes) {
  bytes = RoundUp(bytes, static_cast<uint64_t>(sysconf(_SC_PAGESIZE)));
  void* mapping =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const uint64_t before = -reinterpret_cast<uintptr_t>(mapping) % kHugePage;
  char* start = static_cast<char*>(mapping) + before;
  if (before != 0) munmap(mapping, before);
  munmap(start + bytes, kHugePage - before);
#if defined(MADV_HUGEPAGE)
  madvise(start, bytes, MADV_HUGEPAGE);
#endif
  return Own(start, [bytes](void* words) { munmap(words, bytes); });
}

}  // namespace

absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count) {
  const uint64_t bytes = count * sizeof(uint64_t);
  std::shared_ptr<uint64_t> words = bytes < kHugePage ? FromHeap(bytes) : FromPages(bytes);
  if (words == nullptr) return OutOfMemory(bytes);
  return words;
}

void ReleasePages(void* start, uint64_t bytes) {
  const auto page = static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
  const uint64_t before = -reinterpret_cast<uintptr_t>(start) % page;
  if (bytes < before + page) return;
  madvise(static_cast<char*>(start) + before, (bytes - before) / page * page, MADV_DONTNEED);
}

void StopHugePages([[maybe_unused]] uint64_t* words, [[maybe_unused]] uint64_t count) {
#if defined(MADV_NOHUGEPAGE)
  if (8 * count >= kHugePage) madvise(words, 8 * count, MADV_NOHUGEPAGE);
#endif
}

const absl::Status& NoMemory() {
  static const auto* const kStatus =
      new absl::Status(absl::ResourceExhaustedError("cannot allocate memory for the filter"));
  return *kStatus;
}

absl::Status OutOfMemory(uint64_t bytes) WORMHASH_TRY {
  constexpr uint64_t kWorthNaming = 32 << 20;
  if (bytes < kWorthNaming) return NoMemory();
  return absl::ResourceExhaustedError(
      absl::StrCat("cannot allocate ", bytes, " bytes of memory for the filter"));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash::internal
