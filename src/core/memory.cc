#include "src/core/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "base/heap.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kHugePage = 2 << 20;

uint64_t RoundUp(uint64_t x, uint64_t unit) { return (x + unit - 1) / unit * unit; }

// The status for an exhausted heap is made when the program starts, since a message takes memory.
const absl::Status& HeapIsExhausted() {
  static const auto* const kStatus =
      new absl::Status(absl::ResourceExhaustedError("cannot allocate memory for the filter"));
  return *kStatus;
}
[[maybe_unused]] const absl::Status& made_at_start = HeapIsExhausted();

std::shared_ptr<uint64_t> FromHeap(uint64_t bytes) {
  void* memory = std::aligned_alloc(64, RoundUp(bytes, 64));
  if (memory == nullptr || !base::HeapHasRoom()) {
    std::free(memory);
    return nullptr;
  }
  std::memset(memory, 0, bytes);
  return {static_cast<uint64_t*>(memory), [](uint64_t* words) { std::free(words); }};
}

// Maps a huge page too much, and gives back what lies outside the aligned part.
std::shared_ptr<uint64_t> FromPages(uint64_t bytes) {
  if (!base::HeapHasRoom()) return nullptr;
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
  return {reinterpret_cast<uint64_t*>(start), [bytes](uint64_t* words) { munmap(words, bytes); }};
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

absl::Status CheckHeap(size_t bytes) {
  return base::HeapHasRoom(bytes) ? absl::OkStatus() : OutOfMemory(bytes);
}

absl::Status OutOfMemory(uint64_t bytes) {
  if (!base::HeapHasRoom()) return HeapIsExhausted();
  return absl::ResourceExhaustedError(
      absl::StrCat("cannot allocate ", bytes, " bytes of memory for the filter"));
}

}  // namespace wormhash::internal
