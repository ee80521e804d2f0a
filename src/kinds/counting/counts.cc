// Reading and changing counts.

#include "src/kinds/counting/counts.h"

#include <algorithm>

#include "base/status.h"
#include "wormhash/sizing.h"

namespace wormhash::internal::counting {

using growing::Codes;
using growing::kAbsent;
using growing::kMostAtOnce;
using growing::Tag;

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
  return growing::FindTag(codes(), codes().CodeOf(hash)) != kAbsent;
}

void CountStore::Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const {
  ForEachTag(hashes, [&](size_t i, uint64_t /*code*/, Tag tag) { answers[i] = tag != kAbsent; });
}

absl::Status CountStore::Count(const HashStream& hashes, uint64_t* counts) const {
  ForEachTag(hashes, [&](size_t i, uint64_t code, Tag tag) { counts[i] = CountOf(code, tag); });
  return absl::OkStatus();
}

bool CountStore::Equals(const Store& other) const {
  return KeyCount() == other.KeyCount() && *Includes(other) && *other.Includes(*this);
}

absl::StatusOr<bool> CountStore::Includes(const Store& other) const {
  const auto check = [&](uint64_t code, uint64_t count) {
    return CountOf(code, growing::FindTag(codes(), code)) >= count ? absl::OkStatus()
                                                                   : absl::CancelledError();
  };
  return static_cast<const CountStore&>(other).ForEachCount(check).ok();
}

absl::Status LiveCounts::Add(uint64_t code, Tag tag, uint64_t more) {
  const uint64_t count = std::min(CountOf(code, tag) + more, kMaxCount);
  const auto repeats = static_cast<uint32_t>(count - 1);
  if (repeats < kLarge) return growing::SetTag(set_, code, static_cast<Tag>(repeats));
  if (tag == kLarge) {
    large_.At(code).repeats = repeats;
    return absl::OkStatus();
  }
  WORMHASH_RETURN_IF_ERROR(large_.Add(code, repeats));
  absl::Status status = growing::SetTag(set_, code, kLarge);
  if (!status.ok()) large_.Remove(code);
  return status;
}

absl::Status LiveCounts::TakeOne(uint64_t code, Tag tag) {
  if (tag == kLarge) {
    // A count that has saturated may stand for any larger one, so it never falls.
    LargeCounts::Slot& slot = large_.At(code);
    if (slot.repeats == kMaxCount - 1 || --slot.repeats >= kLarge) return absl::OkStatus();
    large_.Remove(code);
  }
  return growing::SetTag(set_, code, tag == 0 ? kAbsent : static_cast<Tag>(tag - 1));
}

// The kernel changes the counts that stay within a tag, and leaves the others for afterwards.
absl::Status LiveCounts::AddOneToEach(Codes codes) {
  growing::TagRule rule{1, 2, 2, kLarge};
  rule[kAbsent] = 0;
  Tag earlier[kMostAtOnce];
  const size_t done = growing::Retag(set_, codes, rule, earlier);
  for (size_t i = 0; i < done && large_.size() != 0; ++i) {
    if (earlier[i] == kLarge) large_.Prefetch(codes[i]);
  }
  for (size_t i = 0; i < done; ++i) {
    if (earlier[i] != kLarge && earlier[i] != kLarge - 1) continue;
    // A repeat within these codes may have made the count large since the kernel saw it.
    const Tag tag = earlier[i] == kLarge ? kLarge : growing::FindTag(set_.codes(), codes[i]);
    WORMHASH_RETURN_IF_ERROR(Add(codes[i], tag, 1));
  }
  return done == codes.size() ? absl::OkStatus() : growing::LiveSet::NoMemory();
}

absl::StatusOr<size_t> LiveCounts::TakeOneFromEach(Codes codes) {
  growing::TagRule rule{kAbsent, 0, 1, kLarge};
  rule[kAbsent] = kAbsent;
  Tag earlier[kMostAtOnce];
  const size_t done = growing::Retag(set_, codes, rule, earlier);
  size_t found = 0;
  for (size_t i = 0; i < done; ++i) {
    const Tag tag = earlier[i] == kLarge ? growing::FindTag(set_.codes(), codes[i]) : earlier[i];
    if (tag == kAbsent) continue;
    ++found;
    if (earlier[i] == kLarge) WORMHASH_RETURN_IF_ERROR(TakeOne(codes[i], tag));
  }
  if (done != codes.size()) return growing::LiveSet::NoMemory();
  if (set_.codes().size == 0) Clear().IgnoreError();
  set_.MergeIfDue(found);
  return found;
}

absl::Status LiveCounts::InsertHash(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  return AddOneToEach({&code, 1});
}

absl::Status LiveCounts::Insert(const HashStream& hashes, Sharing /*sharing*/) {
  return ForEachWindow(hashes, [&](Codes some, size_t /*first*/) { return AddOneToEach(some); });
}

absl::StatusOr<bool> LiveCounts::Erase(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  WORMHASH_ASSIGN_OR_RETURN(const size_t found, TakeOneFromEach({&code, 1}));
  return found != 0;
}

absl::StatusOr<size_t> LiveCounts::EraseEach(const HashStream& hashes) {
  size_t total = 0;
  WORMHASH_RETURN_IF_ERROR(ForEachWindow(hashes, [&](Codes some, size_t /*first*/) {
    const absl::StatusOr<size_t> found = TakeOneFromEach(some);
    total += found.value_or(0);
    return found.status();
  }));
  return total;
}

absl::Status LiveCounts::Clear() {
  set_.Clear();
  large_ = {};
  return absl::OkStatus();
}

// `other` may be this store. No code is then added, so no page moves while it is read.
absl::Status LiveCounts::Unite(const Store& other) {
  const auto& from = static_cast<const CountStore&>(other);
  const int surplus_bits = from.codes().code_bits - codes().code_bits;
  WORMHASH_RETURN_IF_ERROR(set_.Reserve(from.codes().size));
  return from.ForEachCount([&](uint64_t longer_code, uint64_t count) {
    const uint64_t code = longer_code >> surplus_bits & ~codes().tag_mask();
    return Add(code, growing::FindTag(codes(), code), count);
  });
}

MadeStore LiveCounts::Clone(Sharing /*sharing*/) const {
  auto copy = std::make_shared<LiveCounts>(spec_, spec_.ceiling);
  WORMHASH_RETURN_IF_ERROR(growing::CopyCodes(codes(), copy->set_));
  WORMHASH_ASSIGN_OR_RETURN(copy->large_, large_.Clone());
  return copy;
}

}  // namespace wormhash::internal::counting
