// A set of codes (see code_set.h) that supports inserts and removals. It owns the memory that its
// CodeSet refers to. After a failed operation the set is still valid, and has lost no code.

#ifndef WORMHASH_CODES_MUTABLE_SET_H_
#define WORMHASH_CODES_MUTABLE_SET_H_

#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "wormhash/codes/arena.h"
#include "wormhash/codes/code_set.h"
#include "wormhash/codes/overflow.h"

namespace wormhash::internal::codes {

class MutableSet {
 public:
  // `code_bits` is the length of a code without its tag.
  explicit MutableSet(int code_bits, int tag_bits = 0);
  MutableSet(const MutableSet&) = delete;
  MutableSet& operator=(const MutableSet&) = delete;
  ~MutableSet() { Clear(); }

  const CodeSet& codes() const { return set_; }
  void Clear();

  // Splits pages in advance to make room for `size` codes. Without this, codes that are inserted in
  // sorted order would overfill the few pages of a small set.
  absl::Status Reserve(uint64_t size);

  // Allocates an index with the right number of pages for `size` codes. The set must be empty.
  absl::Status StartAt(uint64_t size);

  // Replaces the page at `place` with a copy of `page`, and updates the size of the set.
  absl::Status SetPage(CodeSet::Place place, const Page& page);

  // GrowPage() makes room in `page` for one more code, and increments the sizes of the page and the
  // set. It returns the page's words, or null if allocation fails. Added words are uninitialized.
  // An insert calls either GrowPage() or AddToOverflow(), and then SplitIfDue().
  WORMHASH_INLINE uint64_t* GrowPage(CodeSet::Place place, const Page& page) {
    auto* entry = const_cast<uint64_t*>(place.entry);
    auto* words = const_cast<uint64_t*>(page.words);
    const uint64_t size = PageWords(page.count + 1, page.width);
    if (Arena::SlotWords(size) != Arena::SlotWords(page.size())) words = Move(place, size);
    if (words == nullptr) return nullptr;
    ++*entry;
    ++set_.size;
    return words;
  }
  absl::Status AddToOverflow(uint64_t code);
  // Splits the next page if the pages average more than kSplitLoad codes. Call it after every
  // insert. If the split cannot allocate memory, it is skipped and the page keeps growing.
  WORMHASH_INLINE void SplitIfDue() {
    if (set_.size > most_unsplit_) SplitPage().IgnoreError();
  }

  // Both functions require that `code` is already in the overflow, possibly with a different tag.
  void ReplaceInOverflow(uint64_t code);
  void RemoveFromOverflow(uint64_t code);

  absl::Status KeepOnly(absl::FunctionRef<bool(uint64_t code)> keep);
  // Removes the codes in [first, last] that have one of the tags `from`, ..., `from + count - 1`.
  // Tags wrap around modulo 2^tag_bits. Returns the number of codes examined.
  absl::StatusOr<uint64_t> DropTags(uint64_t first, uint64_t last, uint64_t from, uint64_t count);

  // Saves memory by undoing up to `most` page splits, if the pages have become sparse.
  void MergeIfDue(uint64_t most);

  // Returns the out-of-memory error. It is built in advance, because building it allocates memory.
  static const absl::Status& NoMemory();

 private:
  uint64_t* Move(CodeSet::Place place, uint64_t new_words);
  absl::Status SetCodes(CodeSet::Place place, absl::Span<const uint64_t> codes);
  absl::Status SplitPage();
  bool MergePages();
  template <typename Goes>
  absl::StatusOr<uint64_t> RemoveIf(uint64_t first, uint64_t last, Goes goes);
  uint64_t RemoveFromOverflowIf(uint64_t first, uint64_t last, Overflow::Goes goes);
  void UseIndex(std::shared_ptr<uint64_t> index, int depth);

  CodeSet set_;
  uint64_t most_unsplit_ = 0;
  uint64_t only_entry_ = 0;  // The whole index while the set has only one page.
  std::shared_ptr<uint64_t> coarse_;
  std::shared_ptr<uint64_t> fine_;
  Arena arena_;
  Overflow overflow_;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_MUTABLE_SET_H_
