// Allocates the pages of a set of codes (see page.h). With malloc, a growing page would leave holes
// that are too small to reuse, because all pages grow at the same pace. The arena instead packs
// pages of one size into adjacent slots, and fills a freed slot with the last page of that size.

#ifndef WORMHASH_CODES_ARENA_H_
#define WORMHASH_CODES_ARENA_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "wormhash/system/memory.h"

namespace wormhash::internal::codes {

class Arena {
 public:
  // Slot sizes are multiples of kStep words, so a page can grow a little without moving. The last
  // word of a slot points back to the page's entry in the set's index, or is null if the slot came
  // from malloc.
  static constexpr uint64_t kStep = 4;
  static constexpr uint64_t SlotWords(uint64_t page_words) {
    return (page_words / kStep + 1) * kStep;
  }

  // Returns a slot for a page of `page_words` words, or null if allocation fails. `entry` points to
  // the page's entry in the set's index. The caller must store the slot's address in that entry.
  uint64_t* Allocate(uint64_t page_words, uint64_t* entry);

  // Frees the slot of `page`. This may move another page into the slot and update that page's index
  // entry. Pages from malloc must be freed before the arena is destroyed.
  void Free(uint64_t* page, uint64_t page_words);

  // Returns whether any page came from malloc. If none did, destroying the arena frees every page.
  bool uses_heap() const { return heap_words_ != 0; }

 private:
  // Holds the slots of one size in a linked list of 32 KiB blocks. `block` points to the newest
  // block, which is the only one that can have free slots.
  struct Stack {
    uint64_t* block;
    uint64_t used;  // The number of words in use at `block`.
  };

  struct Slab {
    std::shared_ptr<uint64_t> words;
    uint64_t size;
    bool has_released = false;
  };

  uint64_t* NewBlock();
  void FreeBlock(uint64_t* block);

  uint64_t heap_words_ = 0;  // The words taken from malloc, which is used while the set is small.
  Buffer<Stack> stacks_;
  std::vector<Slab> slabs_;
  uint64_t slab_words_ = 0;    // The total size of all slabs.
  uint64_t unused_words_ = 0;  // The free words at the end of the last slab.
  uint64_t* unused_ = nullptr;
  uint64_t* free_blocks_ = nullptr;
  uint64_t free_words_ = 0;            // The total size of the list `free_blocks_`.
  Buffer<uint64_t*> released_blocks_;  // Free blocks whose memory was returned to the OS.
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_ARENA_H_
