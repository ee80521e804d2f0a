#include "wormhash/codes/arena.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <functional>

#include "wormhash/codes/code_set.h"
#include "wormhash/system/system.h"

namespace wormhash::internal::codes {
namespace {

constexpr uint64_t kMostHeapWords = (128 << 10) / 8;
constexpr uint64_t kBlockWords = (32 << 10) / 8;
constexpr uint64_t kSmallSlabWords = (256 << 10) / 8;
constexpr uint64_t kHugePageWords = (2 << 20) / 8;

// The first word of a 32 KiB block points to the next block in its list. The block's slots start at
// word kFirstSlot.
constexpr uint64_t kFirstSlot = Arena::kStep;
constexpr uint64_t kEndOfSlots = kBlockWords - kOverreadWords;

void StorePointer(uint64_t* word, const uint64_t* pointer) { std::memcpy(word, &pointer, 8); }

uint64_t* LoadPointer(const uint64_t* word) {
  uint64_t* pointer;
  std::memcpy(&pointer, word, 8);
  return pointer;
}

}  // namespace

uint64_t* Arena::NewBlock() {
  if (free_blocks_ != nullptr) {
    free_words_ -= kBlockWords;
    return std::exchange(free_blocks_, LoadPointer(free_blocks_));
  }
  if (const size_t released = released_blocks_.size(); released != 0) {
    released_blocks_.Truncate(released - 1);
    return released_blocks_[released - 1];
  }
  if (unused_words_ == 0) {
    const uint64_t words = slab_words_ < kHugePageWords
                               ? kSmallSlabWords
                               : (slab_words_ / 64 / kHugePageWords + 1) * kHugePageWords;
    absl::StatusOr<std::shared_ptr<uint64_t>> slab = AllocateWords(words);
    if (!slab.ok() || !ResizeVector(slabs_, slabs_.size() + 1).ok()) return nullptr;
    slabs_.back() = {*std::move(slab), words};
    unused_ = slabs_.back().words.get();
    unused_words_ = words;
    slab_words_ += words;
  }
  unused_words_ -= kBlockWords;
  return std::exchange(unused_, unused_ + kBlockWords);
}

// Puts `block` on the free list, because a set that grows or fluctuates soon needs it again. If the
// list already exceeds 1 MiB plus a quarter of the arena, returns the block's memory to the OS.
void Arena::FreeBlock(uint64_t* block) {
  const uint64_t held_words = slab_words_ - kBlockWords * released_blocks_.size();
  if (free_words_ <= kHugePageWords / 2 + held_words / 4 ||
      !released_blocks_.Append(&block, 1).ok()) {
    free_words_ += kBlockWords;
    return StorePointer(block, std::exchange(free_blocks_, block));
  }
  Slab& slab = *std::find_if(slabs_.begin(), slabs_.end(), [&](const Slab& each) {
    return !std::less<>()(block, each.words.get()) &&
           std::less<>()(block, each.words.get() + each.size);
  });
  if (!std::exchange(slab.has_released, true)) os::StopHugePages(slab.words.get(), 8 * slab.size);
  os::ReleasePages(block, 8 * kBlockWords);
}

uint64_t* Arena::Allocate(uint64_t page_words, uint64_t* entry) {
  const uint64_t words = SlotWords(page_words);
  if (slabs_.empty() && heap_words_ < kMostHeapWords) {
    auto* page = static_cast<uint64_t*>(std::malloc(8 * (words + kOverreadWords)));
    if (page == nullptr) return nullptr;
    heap_words_ += words;
    StorePointer(page + words - 1, nullptr);
    return page;
  }
  if (stacks_.size() == 0) {
    if (!stacks_.Resize(SlotWords(kMostPageWords) / kStep + 1).ok()) return nullptr;
    std::fill(stacks_.begin(), stacks_.end(), Stack{nullptr, kEndOfSlots});
  }
  Stack& stack = stacks_[words / kStep];
  if (stack.used + words > kEndOfSlots) {
    uint64_t* block = NewBlock();
    if (block == nullptr) return nullptr;
    StorePointer(block, stack.block);
    stack = {block, kFirstSlot};
  }
  uint64_t* page = stack.block + std::exchange(stack.used, stack.used + words);
  StorePointer(page + words - 1, entry);
  return page;
}

void Arena::Free(uint64_t* page, uint64_t page_words) {
  const uint64_t words = SlotWords(page_words);
  if (LoadPointer(page + words - 1) == nullptr) {
    heap_words_ -= words;
    return std::free(page);
  }
  Stack& stack = stacks_[words / kStep];
  stack.used -= words;
  if (const uint64_t* last = stack.block + stack.used; last != page) {
    std::memcpy(page, last, 8 * words);
    uint64_t* entry = LoadPointer(page + words - 1);
    *entry = EntryOf(page, *entry & LowBits(kCountBits));
  }
  if (stack.used > kFirstSlot) return;
  uint64_t* empty = stack.block;
  stack = {LoadPointer(empty), kEndOfSlots};
  if (stack.block != nullptr) stack.used -= (kEndOfSlots - kFirstSlot) % words;
  FreeBlock(empty);
}

}  // namespace wormhash::internal::codes
