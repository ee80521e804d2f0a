#include "wormhash/codes/stored_form.h"

#include <algorithm>

#include "wormhash/base/status.h"
#include "wormhash/system/system.h"

namespace wormhash::internal::codes {
namespace {

// Calls visit(first_code, page, overflow) for each page of the serialized form. If more than
// kMostInPage codes belong to a page, `page` is empty and all of them are passed in `overflow`.
template <typename Visit>
absl::Status ForEachStoredPage(const CodeSet& set, const Subset* subset, Visit visit) {
  Buffer<uint64_t> overflow;
  WORMHASH_RETURN_IF_ERROR(
      set.ForEachInOverflow([&](Codes some) { return overflow.Append(some.data(), some.size()); }));
  // Only a damaged file has its overflow out of order.
  if (!std::is_sorted(overflow.begin(), overflow.end()))
    std::sort(overflow.begin(), overflow.end());
  const uint64_t* next = overflow.begin();

  const int depth = set.DepthAt(subset == nullptr ? set.size : subset->size);
  const int width = set.WidthAt(depth);
  Buffer<uint64_t> codes;
  for (uint64_t number = 0; number < uint64_t{1} << depth; ++number) {
    const uint64_t first = number << width << kBucketBits;
    const uint64_t last = first | LowBits(width + kBucketBits);
    const uint64_t* const own = next;
    while (next != overflow.end() && *next <= last) ++next;
    // Nearly always, the page in memory is already in serialized form and can be passed as it is.
    if (const CodeSet::Place place = set.Locate(first);
        subset == nullptr && place.width == width && next == own) {
      WORMHASH_RETURN_IF_ERROR(visit(first, set.PageAt(place), absl::Span<const uint64_t>()));
      continue;
    }
    codes.Truncate(0);
    WORMHASH_RETURN_IF_ERROR(set.ForEachInPages(
        first, last, [&](Codes some) { return codes.Append(some.data(), some.size()); }));
    WORMHASH_RETURN_IF_ERROR(codes.Append(own, static_cast<size_t>(next - own)));
    std::inplace_merge(codes.begin(), codes.end() - (next - own), codes.end());
    if (subset != nullptr) {
      const auto is_left_out = [&](uint64_t code) { return !subset->has(code); };
      codes.TruncateAt(std::remove_if(codes.begin(), codes.end(), is_left_out));
    }
    const absl::Span<const uint64_t> all = codes;
    const size_t in_page = all.size() > kMostInPage ? 0 : all.size();
    uint64_t words[kMostPageWords];
    WORMHASH_RETURN_IF_ERROR(
        visit(first, EncodePage(all.first(in_page), width, words), all.subspan(in_page)));
  }
  return absl::OkStatus();
}

absl::Status AddPage(MutableSet& set, uint64_t first_code, const Page& page,
                     absl::Span<const uint64_t> overflow) {
  for (const uint64_t code : overflow) WORMHASH_RETURN_IF_ERROR(set.AddToOverflow(code));
  return set.SetPage(set.codes().Locate(first_code), page);
}

// Returns whether `codes` are strictly increasing when their tags are ignored.
bool Rises(Codes codes, uint64_t tag_mask) {
  const auto is_out_of_order = [&](uint64_t a, uint64_t b) { return (a | tag_mask) >= b; };
  return std::adjacent_find(codes.begin(), codes.end(), is_out_of_order) == codes.end();
}

bool IsAsWritten(const Page& page, uint64_t tag_mask) {
  uint64_t buffer[kMostInPage];
  uint64_t words[kMostPageWords];
  const absl::Span<const uint64_t> codes = DecodePage(page, 0, buffer);
  return codes.size() == page.count && Rises(codes, tag_mask) &&
         std::equal(page.words, page.words + page.size(),
                    EncodePage(codes, page.width, words).words);
}

// The fallback for StoredWords() when memory runs out. It is slower, but allocates nothing.
uint64_t StoredWordsByCounting(const CodeSet& set, const Subset* subset) {
  const int depth = set.DepthAt(subset == nullptr ? set.size : subset->size);
  const int width = set.WidthAt(depth);
  constexpr uint64_t kMostPages = 512;
  const uint64_t pages_at_once = std::min(kMostPages, uint64_t{1} << depth);
  uint64_t words = kFooterWords + (uint64_t{1} << depth);
  for (uint64_t number = 0; number < uint64_t{1} << depth; number += pages_at_once) {
    const uint64_t first = number << width << kBucketBits;
    const uint64_t last = first + (pages_at_once << width << kBucketBits) - 1;
    uint64_t counts[kMostPages] = {};
    const auto tally = [&](Codes some) {
      for (const uint64_t code : some) {
        if (code >= first && code <= last && (subset == nullptr || subset->has(code)))
          ++counts[(code - first) >> width >> kBucketBits];
      }
      return absl::OkStatus();
    };
    (set.overflow_size == 0 ? set.ForEachInPages(first, last, tally) : set.ForEach(tally))
        .IgnoreError();
    for (const uint64_t count : counts)
      words += count > kMostInPage ? count : PageWords(count, width);
  }
  return words;
}

// Buffers small writes, because each call to the sink may be a system call.
class WordWriter {
 public:
  explicit WordWriter(const ByteSink& sink) : sink_(sink) {}

  absl::Status Put(const uint64_t* words, size_t count) {
    constexpr size_t kEnoughWords = 1 << 13;
    WORMHASH_RETURN_IF_ERROR(held_.Append(words, count));
    return held_.size() < kEnoughWords ? absl::OkStatus() : Flush();
  }
  absl::Status Flush() {
    absl::Status status = sink_({reinterpret_cast<const char*>(held_.data()), 8 * held_.size()});
    held_.Truncate(0);
    return status;
  }

 private:
  const ByteSink& sink_;
  Buffer<uint64_t> held_;
};

}  // namespace

absl::Status Damaged() {
  return absl::DataLossError("the filter is damaged: its pages do not match its index");
}

absl::StatusOr<Stored> OpenStored(const Payload& payload, int code_bits, int tag_bits,
                                  uint64_t trailer_words) {
  if (trailer_words + kFooterWords > payload.size) return Damaged();
  const uint64_t room = payload.size - trailer_words - kFooterWords;
  const uint64_t* const footer = payload.words + room;
  Stored stored{{code_bits + tag_bits, tag_bits, LoadWord(footer + 1)}, LoadWord(footer + 2)};
  CodeSet& set = stored.codes;
  set.overflow_size = LoadWord(footer);
  set.depth = set.DepthAt(set.size);
  const uint64_t pages = uint64_t{1} << set.depth;
  if (pages > room || set.overflow_size > room - pages || set.size / 64 > room ||
      stored.ceiling == 0)
    return Damaged();
  set.indexes[0] = footer - pages;
  set.overflow_list = set.indexes[0] - set.overflow_size;
  set.base = reinterpret_cast<uintptr_t>(payload.words);
  set.limit = room - pages - set.overflow_size;
  return stored;
}

absl::Status LoadStored(const CodeSet& stored, const Payload& payload, MutableSet& set) {
  constexpr uint64_t kReleasedAtOnce = (2 << 20) / 8;
  WORMHASH_RETURN_IF_ERROR(set.StartAt(stored.size));
  absl::Span<const uint64_t> overflow(stored.overflow_list, stored.overflow_size);
  if (!Rises(overflow, stored.tag_mask())) return Damaged();
  const int width = stored.WidthAt(stored.depth);
  uint64_t start = 0;
  uint64_t released = 0;
  for (uint64_t number = 0; number < uint64_t{1} << stored.depth; ++number) {
    const uint64_t first = number << width << kBucketBits;
    const auto crowd = static_cast<size_t>(
        std::upper_bound(overflow.begin(), overflow.end(), first | LowBits(width + kBucketBits)) -
        overflow.begin());
    const CodeSet::Place place = stored.Locate(first);
    const Page page = stored.PageAt(place);
    if (*place.entry != (start << kCountBits | page.count) ||
        !IsAsWritten(page, stored.tag_mask()) ||
        (crowd != 0 && (crowd <= kMostInPage || page.count != 0)))
      return Damaged();
    WORMHASH_RETURN_IF_ERROR(AddPage(set, first, page, overflow.first(crowd)));
    overflow.remove_prefix(crowd);
    start += page.size();
    if (start - released < kReleasedAtOnce) continue;
    os::ReleasePages(payload.words + released, 8 * kReleasedAtOnce);
    released += kReleasedAtOnce;
  }
  const bool is_whole =
      overflow.empty() && start == stored.limit && set.codes().size == stored.size;
  return is_whole ? absl::OkStatus() : Damaged();
}

absl::Status WriteStored(const Stored& stored, const ByteSink& sink, const Subset* subset) {
  const CodeSet& set = stored.codes;
  WordWriter out(sink);
  WORMHASH_RETURN_IF_ERROR(ForEachStoredPage(set, subset, [&](uint64_t, const Page& page, auto) {
    return out.Put(page.words, page.size());
  }));
  uint64_t overflow_size = 0;
  WORMHASH_RETURN_IF_ERROR(
      ForEachStoredPage(set, subset, [&](uint64_t, const Page&, auto overflow) {
        overflow_size += overflow.size();
        return out.Put(overflow.data(), overflow.size());
      }));
  uint64_t start = 0;
  WORMHASH_RETURN_IF_ERROR(ForEachStoredPage(set, subset, [&](uint64_t, const Page& page, auto) {
    const uint64_t entry = std::exchange(start, start + page.size()) << kCountBits | page.count;
    return out.Put(&entry, 1);
  }));
  const uint64_t footer[kFooterWords] = {overflow_size, subset == nullptr ? set.size : subset->size,
                                         stored.ceiling};
  WORMHASH_RETURN_IF_ERROR(out.Put(footer, kFooterWords));
  return out.Flush();
}

uint64_t StoredWords(const CodeSet& set, const Subset* subset) {
  uint64_t words = kFooterWords;
  const absl::Status status =
      ForEachStoredPage(set, subset, [&](uint64_t, const Page& page, auto overflow) {
        words += 1 + page.size() + overflow.size();
        return absl::OkStatus();
      });
  return status.ok() ? words : StoredWordsByCounting(set, subset);
}

absl::Status CopyCodes(const CodeSet& from, MutableSet& set) {
  WORMHASH_RETURN_IF_ERROR(set.StartAt(from.size));
  return ForEachStoredPage(from, nullptr, [&](uint64_t first, const Page& page, auto overflow) {
    return AddPage(set, first, page, overflow);
  });
}

}  // namespace wormhash::internal::codes
