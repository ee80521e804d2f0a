// An allocator that fails on request. It replaces `new`, and the linker's --wrap puts it in front
// of the library's calls to malloc() and its kin, mmap() and pthread_create().

#ifndef WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_
#define WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_

#include <cstdint>

namespace wormhash::testing {

// A Fault says which allocations fail. They are numbered from 0.
struct Fault {
  uint64_t first = UINT64_MAX;
  bool lasts = false;  // Whether every later allocation fails too.
};

// While a Shortage lives, the allocations of every thread are counted, and fail as the fault says.
class Shortage {
 public:
  explicit Shortage(Fault fault);
  Shortage(const Shortage&) = delete;
  Shortage& operator=(const Shortage&) = delete;
  ~Shortage();
};

// These two describe the last Shortage: its allocations, and how many of those were calls to `new`
// on another thread than the one that made the Shortage.
uint64_t AllocationsAskedFor();
uint64_t NewsOnOtherThreads();

// These two return what the program has allocated and has not yet freed.
int64_t BlocksHeld();
int64_t PagesMapped();

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_
