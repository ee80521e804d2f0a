// Each code's four-bit tag holds the epoch (see clock.h) of its last insert, modulo 16. With only
// that tag, an expired key would look live again after 16 epochs. So the codes are divided into
// zones by their top bits, and each zone records a base epoch. A zone's codes all have epochs in
// [base, base + 15], so the tag and the base give the exact epoch, however far the clock jumps.
//
// A sweep removes a zone's expired codes, and raises its base to the oldest live epoch. An insert
// in an epoch beyond `base + 15` must first sweep its zone, which is quick because zones are small.

#ifndef WORMHASH_KINDS_EXPIRING_ZONES_H_
#define WORMHASH_KINDS_EXPIRING_ZONES_H_

#include <cstdint>

#include "absl/status/status.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal::expiring {

inline constexpr int kTagBits = 4;
inline constexpr uint64_t kTags = uint64_t{1} << kTagBits;

class Zones {
 public:
  // Starts with a single zone whose base epoch is `base`. `code_bits` includes the tag.
  Zones(int code_bits, uint64_t base) : code_bits_(code_bits) { Reset(base); }
  Zones(const Zones&) = delete;
  Zones& operator=(const Zones&) = delete;

  void Reset(uint64_t base);
  absl::Status CopyFrom(const Zones& other);

  uint64_t size() const { return uint64_t{1} << (code_bits_ - shift_); }
  // `shift_` may be 64, and a shift by 64 is undefined, so these functions shift in two steps.
  uint64_t ZoneOf(uint64_t code) const { return code >> 1 >> (shift_ - 1); }
  uint64_t FirstCode(uint64_t zone) const { return zone << 1 << (shift_ - 1); }
  uint64_t LastCode(uint64_t zone) const { return FirstCode(zone + 1) - 1; }
  uint64_t& base(uint64_t zone) const { return bases_[zone]; }

  uint64_t EpochOf(uint64_t tagged_code) const {
    const uint64_t from = base(ZoneOf(tagged_code));
    return from + (tagged_code - from) % kTags;
  }

  // Split() halves every zone if they average too many codes. Join() merges zones in pairs if they
  // average too few, unless a base is more than 15 epochs before `epoch`, the current epoch.
  // `codes` is the size of the whole set. Both functions return whether they changed the zones.
  bool Split(uint64_t codes);
  bool Join(uint64_t codes, uint64_t epoch);

 private:
  const int code_bits_;
  int shift_ = 0;
  uint64_t only_base_ = 0;  // Holds the base of a single zone, to avoid an allocation.
  Buffer<uint64_t> many_bases_;
  uint64_t* bases_ = nullptr;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_ZONES_H_
