// A tag is its key's epoch modulo 16, which alone would bring a key back after 16 epochs. So the
// codes are cut into zones by their top bits, and each zone has a base: every code in it has an
// epoch from the base up to 15 more. The tag then gives the exact epoch, however far the clock
// jumps.
//
// A sweep removes a zone's expired codes, and raises its base to the oldest live epoch. Only an
// insert whose epoch is out of a zone's reach must wait for one, and a zone is small.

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
  // Makes one zone. `code_bits` includes the tag.
  Zones(int code_bits, uint64_t base) : code_bits_(code_bits) { Reset(base); }
  Zones(const Zones&) = delete;
  Zones& operator=(const Zones&) = delete;

  void Reset(uint64_t base);
  absl::Status CopyFrom(const Zones& other);

  uint64_t size() const { return uint64_t{1} << (code_bits_ - shift_); }
  // The shift may be 64, so it takes two steps.
  uint64_t ZoneOf(uint64_t code) const { return code >> 1 >> (shift_ - 1); }
  uint64_t FirstCode(uint64_t zone) const { return zone << 1 << (shift_ - 1); }
  uint64_t LastCode(uint64_t zone) const { return FirstCode(zone + 1) - 1; }
  uint64_t& base(uint64_t zone) const { return bases_[zone]; }

  uint64_t EpochOf(uint64_t tagged_code) const {
    const uint64_t from = base(ZoneOf(tagged_code));
    return from + (tagged_code - from) % kTags;
  }

  // These halve every zone, or join every pair, if so many `codes` call for that and it can be
  // done. They return whether it was. No code has a later epoch than `epoch`.
  bool Split(uint64_t codes);
  bool Join(uint64_t codes, uint64_t epoch);

 private:
  const int code_bits_;
  int shift_ = 0;
  uint64_t only_base_ = 0;  // One zone needs no memory.
  Buffer<uint64_t> many_bases_;
  uint64_t* bases_ = nullptr;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_ZONES_H_
