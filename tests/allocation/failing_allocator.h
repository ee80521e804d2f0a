// An allocator that fails on request. It replaces `new`, and uses the linker's --wrap option to
// intercept the library's calls to the malloc() family, mmap() and pthread_create().

#ifndef WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_
#define WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_

#include <cstdint>

namespace wormhash::testing {

// A Fault says which allocations fail. `first` is the index, from 0, of the first one that fails.
struct Fault {
  uint64_t first = UINT64_MAX;
  bool lasts = false;  // Whether every later allocation fails too.
};

// While a Shortage exists, the allocations of every thread are counted, and fail as `fault` says.
class Shortage {
 public:
  explicit Shortage(Fault fault);
  Shortage(const Shortage&) = delete;
  Shortage& operator=(const Shortage&) = delete;
  ~Shortage();
};

// These return statistics of the latest Shortage: the number of allocations requested, and the
// number of calls to `new` from threads other than the one that created the Shortage.
uint64_t AllocationsAskedFor();
uint64_t NewsOnOtherThreads();

// These return the numbers of heap blocks and of mapped pages that the program has not yet freed.
int64_t BlocksHeld();
int64_t PagesMapped();

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_ALLOCATION_FAILING_ALLOCATOR_H_
