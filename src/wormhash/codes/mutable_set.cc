#include "wormhash/codes/mutable_set.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "wormhash/base/status.h"

namespace wormhash::internal::codes {

const absl::Status& MutableSet::NoMemory() {
  static const auto* const kStatus = new absl::Status(base::OutOfMemoryError(
      "cannot allocate memory for the filter to change; it keeps all its earlier keys"));
  return *kStatus;
}

MutableSet::MutableSet(int code_bits, int tag_bits) : overflow_((uint64_t{1} << tag_bits) - 1) {
  NoMemory().IgnoreError();
  set_.code_bits = code_bits + tag_bits;
  set_.tag_bits = tag_bits;
  set_.overflow_tree = &overflow_;
  UseIndex(nullptr, 0);
}

void MutableSet::UseIndex(std::shared_ptr<uint64_t> index, int depth) {
  coarse_ = std::move(index);
  set_.indexes[0] = depth == 0 ? &only_entry_ : coarse_.get();
  set_.depth = depth;
  set_.split = 0;
  most_unsplit_ = set_.WidthAt(depth) > 1 + set_.tag_bits ? kSplitLoad << depth : UINT64_MAX;
}

void MutableSet::Clear() {
  for (uint64_t code = 0; arena_.uses_heap(); ++code) {
    const CodeSet::Place place = set_.Locate(code);
    SetCodes(place, {}).IgnoreError();
    code |= LowBits(place.width + kBucketBits);
  }
  arena_ = Arena();
  overflow_.Clear();
  fine_ = nullptr;
  only_entry_ = set_.size = set_.overflow_size = 0;
  UseIndex(nullptr, 0);
}

absl::Status MutableSet::StartAt(uint64_t size) {
  const int depth = set_.DepthAt(size);
  if (depth == 0) return absl::OkStatus();
  WORMHASH_ASSIGN_OR_RETURN(auto index, AllocateWords(uint64_t{1} << depth));
  UseIndex(std::move(index), depth);
  return absl::OkStatus();
}

absl::Status MutableSet::Reserve(uint64_t size) {
  while (size > most_unsplit_) WORMHASH_RETURN_IF_ERROR(SplitPage());
  return absl::OkStatus();
}

uint64_t* MutableSet::Move(CodeSet::Place place, uint64_t new_words) {
  auto* entry = const_cast<uint64_t*>(place.entry);
  const Page page = set_.PageAt(place);
  uint64_t* words = arena_.Allocate(new_words, entry);
  if (words == nullptr) return nullptr;
  *entry = EntryOf(words, page.count);
  if (page.count == 0) return words;
  std::memcpy(words, page.words, 8 * page.size());
  arena_.Free(const_cast<uint64_t*>(page.words), page.size());
  return words;
}

absl::Status MutableSet::SetPage(CodeSet::Place place, const Page& page) {
  auto* entry = const_cast<uint64_t*>(place.entry);
  const Page old = set_.PageAt(place);
  const bool fits =
      page.count != 0 && Arena::SlotWords(page.size()) == Arena::SlotWords(old.size());
  uint64_t* words = nullptr;
  if (page.count != 0) {
    words = fits ? const_cast<uint64_t*>(old.words) : arena_.Allocate(page.size(), entry);
    if (words == nullptr) return NoMemory();
    std::memcpy(words, page.words, 8 * page.size());
  }
  *entry = EntryOf(words, page.count);
  if (old.count != 0 && !fits) arena_.Free(const_cast<uint64_t*>(old.words), old.size());
  set_.size += page.count - old.count;
  return absl::OkStatus();
}

absl::Status MutableSet::SetCodes(CodeSet::Place place, absl::Span<const uint64_t> codes) {
  uint64_t words[kMostPageWords];
  return SetPage(place, EncodePage(codes, place.width, words));
}

absl::Status MutableSet::SplitPage() {
  if (fine_ == nullptr) {
    WORMHASH_ASSIGN_OR_RETURN(fine_, AllocateWords(uint64_t{2} << set_.depth));
    set_.indexes[1] = fine_.get();
  }
  const int width = set_.WidthAt(set_.depth);
  const CodeSet::Place whole{set_.indexes[0] + set_.split, width};
  const CodeSet::Place low{fine_.get() + 2 * set_.split, width - 1};
  const CodeSet::Place high{low.entry + 1, width - 1};

  uint64_t buffer[kMostInPage];
  const absl::Span<uint64_t> codes = DecodePage(set_.PageAt(whole), 0, buffer);
  const auto half = static_cast<size_t>(
      std::lower_bound(codes.begin(), codes.end(), kBuckets / 2 << width) - codes.begin());
  WORMHASH_RETURN_IF_ERROR(SetCodes(low, codes.first(half)));
  absl::Status status = SetCodes(high, codes.subspan(half));
  // On success, empty the old page. On failure, empty the new `low` page. Emptying cannot fail.
  SetCodes(status.ok() ? whole : low, {}).IgnoreError();
  if (status.ok() && ++set_.split == uint64_t{1} << set_.depth)
    UseIndex(std::move(fine_), set_.depth + 1);
  return status;
}

void MutableSet::MergeIfDue(uint64_t most) {
  // Pages merge only if they would then average fewer than kMergeLoad codes. kMergeLoad is well
  // below kSplitLoad, so that a set whose size fluctuates does not keep merging and splitting.
  constexpr uint64_t kMergeLoad = 160;
  for (; most > 0; --most) {
    const int merged_depth = set_.split == 0 ? set_.depth - 1 : set_.depth;
    if (merged_depth < 0 || set_.size >= kMergeLoad << merged_depth || !MergePages()) return;
  }
}

// Undoes the most recent page split. Returns false, and changes nothing, if the two halves hold
// more than kMostInPage / 2 codes or if allocation fails.
bool MutableSet::MergePages() {
  // If no page has split at this depth, the split to undo belongs to the previous depth. So go back
  // to that depth, where every page counts as split and the present coarse index is the fine index.
  const bool steps_down = set_.split == 0;
  const int depth = steps_down ? set_.depth - 1 : set_.depth;
  const uint64_t number = (steps_down ? uint64_t{1} << depth : set_.split) - 1;
  const int width = set_.WidthAt(depth);
  const CodeSet::Place low{set_.indexes[steps_down ? 0 : 1] + 2 * number, width - 1};
  const CodeSet::Place high{low.entry + 1, width - 1};
  if (set_.PageAt(low).count + set_.PageAt(high).count > kMostInPage / 2) return false;

  std::shared_ptr<uint64_t> index = steps_down ? nullptr : coarse_;
  if (steps_down && depth > 0) {
    index = AllocateWords(uint64_t{1} << depth).value_or(nullptr);
    if (index == nullptr) return false;
  }
  uint64_t codes[kMostInPage / 2];
  size_t count = DecodePage(set_.PageAt(low), 0, codes).size();
  count += DecodePage(set_.PageAt(high), kBuckets / 2 << width, codes + count).size();
  if (!SetCodes({(depth == 0 ? &only_entry_ : index.get()) + number, width}, {codes, count}).ok())
    return false;
  SetCodes(low, {}).IgnoreError();
  SetCodes(high, {}).IgnoreError();
  if (steps_down) {
    fine_ = std::move(coarse_);
    set_.indexes[1] = fine_.get();
    UseIndex(std::move(index), depth);
  }
  set_.split = number;
  if (number == 0) fine_ = nullptr;
  return true;
}

absl::Status MutableSet::AddToOverflow(uint64_t code) {
  WORMHASH_RETURN_IF_ERROR(overflow_.Add(code));
  ++set_.overflow_size;
  ++set_.size;
  return absl::OkStatus();
}

void MutableSet::ReplaceInOverflow(uint64_t code) { *overflow_.Find(code) = code; }

void MutableSet::RemoveFromOverflow(uint64_t code) {
  RemoveFromOverflowIf(code & ~set_.tag_mask(), code | set_.tag_mask(),
                       [](uint64_t /*code*/) { return true; });
}

// Returns the number of codes examined.
uint64_t MutableSet::RemoveFromOverflowIf(uint64_t first, uint64_t last, Overflow::Goes goes) {
  uint64_t read = 0;
  overflow_.RemoveIf(first, last, [&](uint64_t code) {
    ++read;
    if (!goes(code)) return false;
    --set_.overflow_size;
    --set_.size;
    return true;
  });
  return read;
}

// Removes the codes for which `goes` returns true, and returns the number examined. It examines the
// overflow's codes in [first, last], and all codes of each page that overlaps that range.
template <typename Goes>
absl::StatusOr<uint64_t> MutableSet::RemoveIf(uint64_t first, uint64_t last, Goes goes) {
  // Call RemoveFromOverflowIf() with a copy of `goes`. The address of the original then never
  // escapes, so the compiler can keep it in registers during the loop below.
  uint64_t read = set_.overflow_size == 0 ? 0 : RemoveFromOverflowIf(first, last, Goes(goes));
  for (uint64_t code = first;; ++code) {
    const CodeSet::Place place = set_.Locate(code);
    const uint64_t within_page = LowBits(place.width + kBucketBits);
    uint64_t codes[kMostInPage];
    const size_t count = DecodePage(set_.PageAt(place), code & ~within_page, codes).size();
    size_t kept = 0;
    for (size_t i = 0; i < count; ++i) {
      codes[kept] = codes[i];
      kept += goes(codes[i]) ? 0U : 1U;
    }
    if (kept != count) WORMHASH_RETURN_IF_ERROR(SetCodes(place, {codes, kept}));
    read += count;
    code |= within_page;
    if (code >= last) return read;
  }
}

absl::Status MutableSet::KeepOnly(absl::FunctionRef<bool(uint64_t)> keep) {
  return RemoveIf(0, LowBits(set_.code_bits), [&](uint64_t code) { return !keep(code); }).status();
}

absl::StatusOr<uint64_t> MutableSet::DropTags(uint64_t first, uint64_t last, uint64_t from,
                                              uint64_t count) {
  return RemoveIf(first, last, [=, mask = set_.tag_mask()](uint64_t code) {
    // Use `&` rather than `&&`, because a branch here would often be mispredicted.
    return (int{code - first <= last - first} & int{((code - from) & mask) < count}) != 0;
  });
}

}  // namespace wormhash::internal::codes
