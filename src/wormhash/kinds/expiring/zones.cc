#include "wormhash/kinds/expiring/zones.h"

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"

namespace wormhash::internal::expiring {
namespace {

// Zones split when they average this many codes. A zone of this size takes tens of microseconds to
// sweep. Even at half the size, its 64-bit base epoch costs only 1/32 of a bit per code.
constexpr uint64_t kMostInZone = 4096;

}  // namespace

void Zones::Reset(uint64_t base) {
  shift_ = code_bits_;
  many_bases_ = {};
  only_base_ = base;
  bases_ = &only_base_;
}

absl::Status Zones::CopyFrom(const Zones& other) {
  Buffer<uint64_t> bases;
  WORMHASH_RETURN_IF_ERROR(bases.Append(other.bases_, other.size()));
  many_bases_ = std::move(bases);
  bases_ = many_bases_.data();
  shift_ = other.shift_;
  return absl::OkStatus();
}

bool Zones::Split(uint64_t codes) {
  Buffer<uint64_t> bases;
  if (codes / kMostInZone < size() || !bases.Resize(2 * size()).ok()) return false;
  for (uint64_t i = 0; i < bases.size(); ++i) bases[i] = bases_[i / 2];
  many_bases_ = std::move(bases);
  bases_ = many_bases_.data();
  --shift_;
  return true;
}

bool Zones::Join(uint64_t codes, uint64_t epoch) {
  if (size() == 1 || codes >= kMostInZone / 4 * size() ||
      epoch - *std::min_element(bases_, bases_ + size()) >= kTags)
    return false;
  ++shift_;
  for (uint64_t i = 0; i < size(); ++i) bases_[i] = std::min(bases_[2 * i], bases_[2 * i + 1]);
  return true;
}

}  // namespace wormhash::internal::expiring
