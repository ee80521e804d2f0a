// Memory for pages. They all grow at about the same pace, so under malloc each size
// that they pass through would leave its holes behind. Here the pages of one size lie
// side by side, and the last of them moves into the place of any that goes.

#ifndef WORMHASH_CODES_ARENA_H_
#define WORMHASH_CODES_ARENA_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "wormhash/system/memory.h"

namespace wormhash::internal::codes {

class Arena {
 public:
  // A page keeps its slot until it has grown by a few words. The slot's last word
  // leads back to the page's entry.
  static constexpr uint64_t kStep = 4;
  static constexpr uint64_t SlotWords(uint64_t page_words) {
    return (page_words / kStep + 1) * kStep;
  }

  // Returns room for a page, or null if there is no memory. The caller puts the page's address in
  // `entry`.
  uint64_t* Allocate(uint64_t page_words, uint64_t* entry);

  // Frees a page's slot. It may move another page there, and then updates that page's entry. Every
  // page must be freed before the arena goes.
  void Free(uint64_t* page, uint64_t page_words);

  // Returns whether any page is on the heap. If none is, the pages need not be freed one by one.
  bool uses_heap() const { return heap_words_ != 0; }

 private:
  // A Stack holds the slots of one size, in a chain of chunks of which only the newest has room.
  struct Stack {
    uint64_t* chunk;
    uint64_t used;  // So many words of that chunk are taken.
  };

  struct Slab {
    std::shared_ptr<uint64_t> words;
    uint64_t size;
    bool has_released = false;
  };

  uint64_t* NewChunk();
  void FreeChunk(uint64_t* chunk);

  uint64_t heap_words_ = 0;  // A small set takes its pages from malloc.
  Buffer<Stack> stacks_;
  std::vector<Slab> slabs_;
  uint64_t slab_words_ = 0;    // This counts the words of all the slabs.
  uint64_t unused_words_ = 0;  // These are free at the end of the last slab.
  uint64_t* unused_ = nullptr;
  uint64_t* free_chunks_ = nullptr;
  uint64_t free_words_ = 0;            // This counts the words of those chunks.
  Buffer<uint64_t*> released_chunks_;  // These are free too, and the system has their memory.
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_ARENA_H_
