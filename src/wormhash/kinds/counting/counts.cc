// The counting filter's queries, inserts, erases and unions.

#include "wormhash/kinds/counting/counts.h"

#include <algorithm>

#include "wormhash/base/status.h"
#include "wormhash/sizing.h"

namespace wormhash::internal::counting {

using codes::Codes;
using codes::kAbsent;
using codes::kAsk;
using codes::kMostAtOnce;
using codes::Tag;

absl::Status CountStore::ForEachCount(
    absl::FunctionRef<absl::Status(uint64_t, uint64_t)> visit) const {
  return codes().ForEach([&](Codes some) {
    for (const uint64_t tagged : some) {
      const uint64_t code = tagged & ~codes().tag_mask();
      WORMHASH_RETURN_IF_ERROR(visit(code, CountOf(code, static_cast<Tag>(tagged - code))));
    }
    return absl::OkStatus();
  });
}

bool CountStore::Contains(uint64_t hash) const {
  return codes::FindTag(codes(), codes().CodeOf(hash)) != kAbsent;
}

void CountStore::Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const {
  ForEachTag(hashes, [&](size_t i, uint64_t /*code*/, Tag tag) { answers[i] = tag != kAbsent; });
}

absl::Status CountStore::Count(const HashStream& hashes, uint64_t* counts) const {
  return ForEachChunk(hashes, [&](Codes some, size_t first) {
    Tag tags[kMostAtOnce];
    codes::FindTags(codes(), some, tags);
    uint64_t large[kMostAtOnce];
    uint16_t rows[kMostAtOnce];
    size_t found = 0;
    for (size_t i = 0; i < some.size(); ++i) {
      counts[first + i] = SmallCountOf(tags[i]);
      if (tags[i] != kLarge) continue;
      large[found] = some[i];
      rows[found++] = static_cast<uint16_t>(i);
    }
    if (found == 1) {
      counts[first + rows[0]] = LargeCountOf(large[0]);
    } else if (found != 0) {
      LookUpLargeCounts({large, found});
      for (size_t i = 0; i < found; ++i) counts[first + rows[i]] = large[i];
    }
    return absl::OkStatus();
  });
}

bool CountStore::Equals(const Store& other) const {
  return KeyCount() == other.KeyCount() && *Includes(other) && *other.Includes(*this);
}

absl::StatusOr<bool> CountStore::Includes(const Store& other) const {
  const auto check = [&](uint64_t code, uint64_t count) {
    return CountOf(code, codes::FindTag(codes(), code)) >= count ? absl::OkStatus()
                                                                 : absl::CancelledError();
  };
  return static_cast<const CountStore&>(other).ForEachCount(check).ok();
}

void MutableCounts::LookUpLargeCounts(absl::Span<uint64_t> codes) const {
  for (const uint64_t code : codes) large_.Prefetch(code);
  for (uint64_t& code : codes) code = LargeCountOf(code);
}

absl::Status MutableCounts::Add(uint64_t code, Tag tag, uint64_t more) {
  const uint64_t count = std::min(CountOf(code, tag) + more, kMaxCount);
  const auto repeats = static_cast<uint32_t>(count - 1);
  largest_count_ = std::max(largest_count_, count);
  if (repeats < kLarge) return codes::SetTag(set_, code, static_cast<Tag>(repeats));
  if (tag == kLarge) {
    large_.At(code).repeats = repeats;
    return absl::OkStatus();
  }
  WORMHASH_RETURN_IF_ERROR(large_.Add(code, repeats));
  absl::Status status = codes::SetTag(set_, code, kLarge);
  if (!status.ok()) large_.Remove(code);
  return status;
}

// Adds 1 to the count of each of `codes`. Every change that may allocate happens in Retag(), in
// order, so a failure leaves the later codes unchanged. Counts that are already in the hash table
// `large_` need no allocation, so they are incremented afterwards, with prefetching.
absl::Status MutableCounts::AddOneToEach(Codes codes) {
  static constexpr codes::TagRule kRule = [] {
    codes::TagRule rule{1, 2, kAsk, kLarge};
    rule[kAbsent] = 0;
    return rule;
  }();
  const auto make_large = [&](uint64_t code) {
    return large_.Add(code, /*repeats=*/kLarge).ok() ? kLarge : kAsk;
  };
  const codes::Ask ask = make_large;
  Tag earlier[kMostAtOnce];
  const size_t done = codes::Retag(set_, codes, kRule, earlier, &ask);
  if (large_.size() != 0) {
    for (size_t i = 0; i < done; ++i) {
      if (earlier[i] == kLarge) large_.Prefetch(codes[i]);
    }
    for (size_t i = 0; i < done; ++i) {
      if (earlier[i] != kLarge) continue;
      LargeCounts::Slot& slot = large_.At(codes[i]);
      if (slot.repeats != kMaxCount - 1) ++slot.repeats;
      largest_count_ = std::max(largest_count_, slot.repeats + uint64_t{1});
    }
  }
  return done == codes.size() ? absl::OkStatus() : codes::MutableSet::NoMemory();
}

// Subtracts 1 from the count of each of `codes`. Duplicates in `codes` may take even a large count
// to zero, and removing a code can fail. So `large_` too is updated within Retag(), in order.
absl::StatusOr<size_t> MutableCounts::TakeOneFromEach(Codes codes) {
  static constexpr codes::TagRule kRule = [] {
    codes::TagRule rule{kAbsent, 0, 1, kAsk};
    rule[kAbsent] = kAbsent;
    return rule;
  }();
  const auto take_from_large = [&](uint64_t code) -> Tag {
    // A count that has reached kMaxCount may really be larger, so it is never decremented.
    LargeCounts::Slot& slot = large_.At(code);
    if (slot.repeats == kMaxCount - 1 || --slot.repeats >= kLarge) return kLarge;
    large_.Remove(code);
    return kLarge - 1;
  };
  const codes::Ask ask = take_from_large;
  Tag earlier[kMostAtOnce];
  const size_t done = codes::Retag(set_, codes, kRule, earlier, &ask);
  if (done != codes.size()) return codes::MutableSet::NoMemory();
  size_t found = 0;
  for (size_t i = 0; i < done; ++i) found += earlier[i] == kAbsent ? 0U : 1U;
  FreeMemoryOfErased(found);
  return found;
}

void MutableCounts::FreeMemoryOfErased(size_t erased) {
  if (set_.codes().size == 0) Clear().IgnoreError();
  set_.MergeIfDue(erased);
}

absl::Status MutableCounts::InsertHash(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  return AddOneToEach({&code, 1});
}

absl::Status MutableCounts::Insert(const HashStream& hashes, Sharing /*sharing*/) {
  if (hashes.has_arguments()) return AddWeighted(hashes);
  return ForEachChunk(hashes, [&](Codes some, size_t /*first*/) { return AddOneToEach(some); });
}

absl::StatusOr<bool> MutableCounts::Erase(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  WORMHASH_ASSIGN_OR_RETURN(const size_t found, TakeOneFromEach({&code, 1}));
  return found != 0;
}

absl::StatusOr<size_t> MutableCounts::EraseEach(const HashStream& hashes) {
  if (hashes.has_arguments()) return TakeWeighted(hashes);
  size_t total = 0;
  WORMHASH_RETURN_IF_ERROR(ForEachChunk(hashes, [&](Codes some, size_t /*first*/) {
    const absl::StatusOr<size_t> found = TakeOneFromEach(some);
    total += found.value_or(0);
    return found.status();
  }));
  return total;
}

absl::Status MutableCounts::Clear() {
  set_.Clear();
  large_ = {};
  largest_count_ = kLeastLargeCount;
  return absl::OkStatus();
}

// `other` may be this store itself. Such a union adds no code, so it cannot move the pages that
// ForEachCount() is reading.
absl::Status MutableCounts::Unite(const Store& other, const UnionTimes& /*times*/) {
  const auto& from = static_cast<const CountStore&>(other);
  const int surplus_bits = from.codes().code_bits - codes().code_bits;
  WORMHASH_RETURN_IF_ERROR(set_.Reserve(from.codes().size));
  return from.ForEachCount([&](uint64_t longer_code, uint64_t count) {
    const uint64_t code = longer_code >> surplus_bits & ~codes().tag_mask();
    return Add(code, codes::FindTag(codes(), code), count);
  });
}

MadeStore MutableCounts::Clone(Sharing /*sharing*/) const {
  auto copy = std::make_shared<MutableCounts>(spec_, spec_.ceiling);
  WORMHASH_RETURN_IF_ERROR(codes::CopyCodes(codes(), copy->set_));
  WORMHASH_ASSIGN_OR_RETURN(copy->large_, large_.Clone());
  copy->largest_count_ = largest_count_;
  return copy;
}

}  // namespace wormhash::internal::counting
