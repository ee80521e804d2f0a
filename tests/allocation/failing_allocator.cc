#include "wormhash/tests/allocation/failing_allocator.h"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <new>

namespace wormhash::testing {
namespace {

// These three need no lock, because they change only while the library has no threads running.
bool is_short = false;
Fault present_fault;
pthread_t caller;

std::atomic<uint64_t> allocations{0};
std::atomic<uint64_t> news_on_other_threads{0};
std::atomic<int64_t> blocks{0};
std::atomic<int64_t> pages{0};

// Counts an allocation, and returns whether it must fail.
bool MustFail() {
  if (!is_short) return false;
  const uint64_t number = allocations++;
  if (number < present_fault.first || (number > present_fault.first && !present_fault.lasts))
    return false;
  errno = ENOMEM;
  return true;
}

template <typename Block>
Block* Held(Block* block) {
  if (block != nullptr) ++blocks;
  return block;
}

int64_t PagesOf(size_t bytes) { return (static_cast<int64_t>(bytes) - 1) / getpagesize() + 1; }

void* NewOrNull(size_t bytes, std::align_val_t alignment = {}) {
  if (is_short && pthread_equal(pthread_self(), caller) == 0) ++news_on_other_threads;
  const auto unit = static_cast<size_t>(alignment);
  return unit == 0 ? std::malloc(bytes) : std::aligned_alloc(unit, (bytes / unit + 1) * unit);
}

void* NewOrThrow(size_t bytes, std::align_val_t alignment = {}) {
  void* const block = NewOrNull(bytes, alignment);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

}  // namespace

Shortage::Shortage(Fault fault) {
  present_fault = fault;
  caller = pthread_self();
  allocations = news_on_other_threads = 0;
  is_short = true;
}
Shortage::~Shortage() { is_short = false; }

uint64_t AllocationsAskedFor() { return allocations; }
uint64_t NewsOnOtherThreads() { return news_on_other_threads; }
int64_t BlocksHeld() { return blocks; }
int64_t PagesMapped() { return pages; }

// NOLINTBEGIN(readability-identifier-naming): the linker chooses these names.
extern "C" {

void* __real_malloc(size_t bytes);
void* __wrap_malloc(size_t bytes) { return MustFail() ? nullptr : Held(__real_malloc(bytes)); }

void* __real_calloc(size_t count, size_t bytes);
void* __wrap_calloc(size_t count, size_t bytes) {
  return MustFail() ? nullptr : Held(__real_calloc(count, bytes));
}

void* __real_aligned_alloc(size_t alignment, size_t bytes);
void* __wrap_aligned_alloc(size_t alignment, size_t bytes) {
  return MustFail() ? nullptr : Held(__real_aligned_alloc(alignment, bytes));
}

void* __real_realloc(void* block, size_t bytes);
void* __wrap_realloc(void* block, size_t bytes) {
  if (MustFail()) return nullptr;
  return block == nullptr ? Held(__real_realloc(block, bytes)) : __real_realloc(block, bytes);
}

void __real_free(void* block);
void __wrap_free(void* block) {
  if (block != nullptr) --blocks;
  __real_free(block);
}

void* __real_mmap(void* start, size_t bytes, int protection, int flags, int fd, off_t offset);
void* __wrap_mmap(void* start, size_t bytes, int protection, int flags, int fd, off_t offset) {
  if (MustFail()) return MAP_FAILED;
  void* const mapping = __real_mmap(start, bytes, protection, flags, fd, offset);
  if (mapping != MAP_FAILED) pages += PagesOf(bytes);
  return mapping;
}

int __real_munmap(void* start, size_t bytes);
int __wrap_munmap(void* start, size_t bytes) {
  pages -= PagesOf(bytes);
  return __real_munmap(start, bytes);
}

// Creating a thread counts as an allocation, because the thread needs memory for its stack.
int __real_pthread_create(pthread_t* thread, const pthread_attr_t* how, void* (*run)(void*),
                          void* argument);
int __wrap_pthread_create(pthread_t* thread, const pthread_attr_t* how, void* (*run)(void*),
                          void* argument) {
  return MustFail() ? EAGAIN : __real_pthread_create(thread, how, run, argument);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)

}  // namespace wormhash::testing

using wormhash::testing::NewOrNull;
using wormhash::testing::NewOrThrow;

// The array forms of `new` and `delete` are not replaced. By default they call the operators below,
// and a sanitizer supplies its own.
void* operator new(size_t bytes) { return NewOrThrow(bytes); }
void* operator new(size_t bytes, std::align_val_t unit) { return NewOrThrow(bytes, unit); }
void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return NewOrNull(bytes);
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t /*bytes*/) noexcept { std::free(block); }
void operator delete(void* block, const std::nothrow_t& /*tag*/) noexcept { std::free(block); }
void operator delete(void* block, std::align_val_t /*unit*/) noexcept { std::free(block); }
void operator delete(void* block, size_t /*bytes*/, std::align_val_t /*unit*/) noexcept {
  std::free(block);
}
