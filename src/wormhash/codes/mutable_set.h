// A set of codes that can be changed. It owns the memory that its CodeSet refers to.
// After any failure it is whole, and has lost no code.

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
  // `code_bits` leaves out the tag.
  explicit MutableSet(int code_bits, int tag_bits = 0);
  MutableSet(const MutableSet&) = delete;
  MutableSet& operator=(const MutableSet&) = delete;
  ~MutableSet() { Clear(); }

  const CodeSet& codes() const { return set_; }
  void Clear();

  // Splits the pages ahead of time for `size` codes. Without this, codes that come in order would
  // crowd the few pages that there are.
  absl::Status Reserve(uint64_t size);

  // Gives an empty set the depth that suits `size` codes.
  absl::Status StartAt(uint64_t size);

  // Replaces the page at `place`, and updates the size of the set.
  absl::Status SetPage(CodeSet::Place place, const Page& page);

  // GrowPage(), AddToOverflow() and SplitIfDue() are the steps that insert a code which is not in
  // the set. GrowPage() gives the page room for one more code, and counts that code. It returns the
  // page's words, of which the new ones are unset, or null if there is no memory.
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
  // Every insert ends with this call. If there is no memory for a split, the page just grows
  // larger.
  WORMHASH_INLINE void SplitIfDue() {
    if (set_.size > most_unsplit_) SplitPage().IgnoreError();
  }

  // These take a code that the overflow has under some tag.
  void ReplaceInOverflow(uint64_t code);
  void RemoveFromOverflow(uint64_t code);

  absl::Status KeepOnly(absl::FunctionRef<bool(uint64_t code)> keep);
  // Removes the codes in [first, last] that have one of `count` tags, which run from the lowest
  // bits of `from` upwards and wrap round. Returns the number of codes that it read.
  absl::StatusOr<uint64_t> DropTags(uint64_t first, uint64_t last, uint64_t from, uint64_t count);

  // Undoes up to `most` splits, while the pages are so empty that they waste memory.
  void MergeIfDue(uint64_t most);

  // Returns a status that was made beforehand, since making a message takes memory too.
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
  uint64_t only_entry_ = 0;  // The index at depth 0.
  std::shared_ptr<uint64_t> coarse_;
  std::shared_ptr<uint64_t> fine_;
  Arena arena_;
  Overflow overflow_;
};

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_MUTABLE_SET_H_
