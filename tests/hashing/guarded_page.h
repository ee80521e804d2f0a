// A GuardedPage is a page of memory that is followed by one that cannot be read.

#ifndef WORMHASH_TESTS_HASHING_GUARDED_PAGE_H_
#define WORMHASH_TESTS_HASHING_GUARDED_PAGE_H_

#include <cstddef>

#if defined(_WIN32)
#include "wormhash/system/win32.h"
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace wormhash::testing {

class GuardedPage {
 public:
#if defined(_WIN32)
  GuardedPage()
      : size_(4096), start_(VirtualAlloc(nullptr, 2 * size_, MEM_RESERVE, PAGE_NOACCESS)) {
    is_usable_ = start_ != nullptr && VirtualAlloc(start_, size_, MEM_COMMIT, PAGE_READWRITE);
  }
  ~GuardedPage() { VirtualFree(start_, 0, MEM_RELEASE); }
#else
  GuardedPage()
      : size_(static_cast<size_t>(sysconf(_SC_PAGESIZE))),
        start_(mmap(nullptr, 2 * size_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    is_usable_ = mprotect(start_, size_, PROT_READ | PROT_WRITE) == 0;
  }
  ~GuardedPage() { munmap(start_, 2 * size_); }
#endif
  GuardedPage(const GuardedPage&) = delete;
  GuardedPage& operator=(const GuardedPage&) = delete;

  // Returns null if the system refused the page.
  char* data() const { return is_usable_ ? static_cast<char*>(start_) : nullptr; }
  size_t size() const { return size_; }

 private:
  size_t size_;
  void* start_;
  bool is_usable_;
};

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_HASHING_GUARDED_PAGE_H_
