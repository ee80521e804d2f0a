#include "wormhash/collectors/first_seen_collector.h"

#include <cstring>

#include "absl/numeric/bits.h"
#include "wormhash/base/status.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/key_access.h"

namespace wormhash {
namespace internal {
namespace {

// A slot of the hash table is 0 if it is empty. A slot that refers to `hashes_[i]` holds `i + 1` in
// its low bits. Its other bits hold part of that hash (the tag), so that most mismatches are
// rejected without reading `hashes_`.
constexpr size_t kSlotBytes = 5;
constexpr uint64_t kSlotMask = (uint64_t{1} << 8 * kSlotBytes) - 1;

// A key's "check" is a second hash of the key, forced to be odd. If the caller gave only a hash and
// not the key, the even value kUnknownCheck takes its place, and matches any check.
constexpr uint32_t kUnknownCheck = 0;

// The loops prefetch the table slot this many hashes ahead, so that cache misses overlap.
constexpr size_t kSlotsAhead = 16;

uint64_t ReadSlot(const char* slot) {
  uint32_t low;
  std::memcpy(&low, slot, sizeof(low));
  return low | uint64_t{static_cast<uint8_t>(slot[4])} << 32;
}

}  // namespace

uint64_t FirstSeenCollector::HomeOf(uint64_t hash) const {
  return static_cast<uint64_t>(__uint128_t{Spread(hash)} * slots_ >> 64);
}

uint64_t FirstSeenCollector::TagOf(uint64_t hash) const {
  return hash << position_bits_ & kSlotMask;
}

char* FirstSeenCollector::Slot(uint64_t slot) const {
  return reinterpret_cast<char*>(table_.get()) + kSlotBytes * slot;
}

// The new table is rebuilt from `hashes_`, so the old table is freed first to reduce peak memory.
absl::Status FirstSeenCollector::GrowTable(size_t keys) {
  table_ = nullptr;
  slots_ = 0;
  WORMHASH_ASSIGN_OR_RETURN(table_, AllocateWords(2 * keys * kSlotBytes / 8 + 1));
  slots_ = 2 * keys;
  position_bits_ = static_cast<int>(absl::bit_width(slots_));
  for (size_t i = 0; i < hashes_.size(); ++i) {
    if (i + kSlotsAhead < hashes_.size())
      __builtin_prefetch(Slot(HomeOf(hashes_[i + kSlotsAhead])));
    uint64_t slot = HomeOf(hashes_[i]);
    while (ReadSlot(Slot(slot)) != 0) slot = slot + 1 == slots_ ? 0 : slot + 1;
    const uint64_t entry = TagOf(hashes_[i]) | (i + 1);
    std::memcpy(Slot(slot), &entry, kSlotBytes);
  }
  return absl::OkStatus();
}

absl::Status FirstSeenCollector::AddChecked(absl::Span<const uint64_t> hashes,
                                            const uint64_t* checks) {
  size_t size = hashes_.size();
  const size_t most = size + hashes.size();
  if (5 * most > 4 * slots_) WORMHASH_RETURN_IF_ERROR(GrowTable(most));
  WORMHASH_RETURN_IF_ERROR(checks_.Resize(most));
  WORMHASH_RETURN_IF_ERROR(hashes_.Resize(most));
  const uint64_t position_mask = (uint64_t{1} << position_bits_) - 1;
  for (size_t i = 0; i < hashes.size(); ++i) {
    if (i + kSlotsAhead < hashes.size()) __builtin_prefetch(Slot(HomeOf(hashes[i + kSlotsAhead])));
    const uint64_t hash = hashes[i];
    const uint32_t check = checks == nullptr ? kUnknownCheck : static_cast<uint32_t>(checks[i]) | 1;
    for (uint64_t slot = HomeOf(hash);; slot = slot + 1 == slots_ ? 0 : slot + 1) {
      uint64_t entry = ReadSlot(Slot(slot));
      if (entry == 0) {
        hashes_[size] = hash;
        checks_[size] = check;
        entry = TagOf(hash) | ++size;
        std::memcpy(Slot(slot), &entry, kSlotBytes);
        break;
      }
      const size_t position = (entry & position_mask) - 1;
      if ((entry & ~position_mask) != TagOf(hash) || hashes_[position] != hash) continue;
      if (checks_[position] == kUnknownCheck) checks_[position] = check;
      if (check == kUnknownCheck || check == checks_[position]) break;
    }
  }
  hashes_.Truncate(size);
  return absl::OkStatus();
}

absl::Status FirstSeenCollector::AddKeys(const HashStream& keys) {
  if (keys.keys().type == KeyType::kHashes) return DistinctCollector::AddKeys(keys);
  const HashStream second =
      keys.Under({keys.hasher().id == HasherId::kXxh3 ? HasherId::kXxh64 : HasherId::kXxh3});
  return ReadInPieces(keys, [&](absl::Span<const uint64_t> hashes, size_t first) {
    uint64_t checks[kHashesAtOnce];
    second.Read(first, hashes.size(), checks);
    return AddChecked(hashes, checks);
  });
}

absl::StatusOr<uint64_t> FirstSeenCollector::Count() {
  table_ = nullptr;
  checks_ = {};
  return hashes_.size();
}

}  // namespace internal

DistinctKeys::DistinctKeys(const AnyHasher& hasher) : hasher_(hasher) {}
DistinctKeys::DistinctKeys(DistinctKeys&& other) noexcept = default;
DistinctKeys& DistinctKeys::operator=(DistinctKeys&& other) noexcept = default;
DistinctKeys::~DistinctKeys() = default;

absl::Status DistinctKeys::AddColumn(const KeyColumn& keys) WORMHASH_TRY {
  const internal::KeyArray& array = internal::KeyAccess::ArrayOf(keys);
  const internal::HasherSpec& hasher = internal::KeyAccess::HasherSpecOf(hasher_);
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, hasher.id));
  if (hashes_ == nullptr) hashes_ = std::make_unique<internal::FirstSeenCollector>();
  return ForActiveKeys(
      array, hasher, [&](const internal::HashStream& active) { return hashes_->AddKeys(active); });
}
WORMHASH_CATCH_NO_MEMORY

absl::Span<const uint64_t> DistinctKeys::hashes() const {
  return hashes_ == nullptr ? absl::Span<const uint64_t>() : hashes_->hashes();
}

}  // namespace wormhash
