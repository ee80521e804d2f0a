// Fuzzes the readers of wormhash's file format and of Parquet's. Any input that a reader accepts
// must be safe to query, even through an unverified view, and must survive a round trip.

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "wormhash/wormhash.h"

namespace {

using wormhash::AnyFilter;
using wormhash::AnyFilterView;

void Require(bool condition) {
  if (!condition) std::abort();
}

constexpr size_t kKeys = 40;

std::vector<uint64_t> SomeHashes() {
  std::vector<uint64_t> hashes = {0, UINT64_MAX};
  while (hashes.size() < kKeys) hashes.push_back(wormhash::Xxh3()(hashes.size()));
  return hashes;
}

void Query(const AnyFilterView& view, bool holds_all) {
  const std::vector<uint64_t> hashes = SomeHashes();
  bool answers[kKeys];
  Require(view.MayContainHashBatch(hashes, answers).ok());
  for (size_t i = 0; i < kKeys; ++i) {
    view.PrefetchHash(hashes[i]);
    Require(answers[i] == view.MayContainHash(hashes[i]) && (answers[i] || !holds_all));
  }
  if (uint64_t counts[kKeys]; HasTrait(view.kind(), wormhash::Trait::kCounts)) {
    Require(view.CountColumn(wormhash::KeyColumn::OfHashes(hashes), counts).ok());
    for (size_t i = 0; i < kKeys; ++i) Require((counts[i] != 0) == answers[i]);
  }
  Require(view.EstimatedKeyCount() >= 0 && view.CurrentFpRate() <= 1);
}

void Exercise(AnyFilter& filter) {
  const bool inserted = filter.InsertHashBatch(SomeHashes()).ok();
  // A filter that expires keys after a number of inserts may already have lost the first keys.
  Query(filter, inserted && filter.type().window.unit != wormhash::Window::kInserts);
  if (filter.AdvanceTo(filter.now() + filter.type().window.length / 2).ok()) {
    filter.InsertHash(1).IgnoreError();
    Require(AnyFilter::FromBytes(filter.ToBytes().value()).value() == filter);
  }
  if (!HasTrait(filter.kind(), wormhash::Trait::kCounts)) return;
  Require(filter.EraseColumn(wormhash::KeyColumn::OfHashes(SomeHashes())).value() == kKeys);
  Require(AnyFilter::FromBytes(filter.ToBytes().value()).value() == filter);
}

void ReadOurs(const std::string& bytes) {
  // The copy has exactly the input's size, so that the sanitizer catches a read one byte too far.
  const std::vector<char> exact(bytes.begin(), bytes.end());
  const auto view = AnyFilterView::FromBytes({exact.data(), exact.size()});
  if (view.ok()) Query(*view, false);
  // A view may be corrupt despite a valid checksum. A union tests this, as it reads the whole view.
  if (view.ok() && HasTrait(view->kind(), wormhash::Trait::kGrows)) {
    AnyFilter sum = AnyFilter::WithShape(view->shape(), view->type()).value();
    if (sum.UnionWith(*view).ok())
      Require(AnyFilter::FromBytes(sum.ToBytes().value()).value() == sum);
  }
  // After AdvanceTo(), Write() has to decode the view's data. Corrupt data must not crash it.
  if (auto later = AnyFilterView::FromBytes({exact.data(), exact.size()});
      later.ok() && later->AdvanceTo(later->now() + later->type().window.length / 2).ok()) {
    Query(*later, false);
    later->Write([](std::string_view) { return absl::OkStatus(); }).IgnoreError();
  }
  auto filter = AnyFilter::FromBytes(bytes);
  if (!filter.ok()) return;
  Require(view.ok() && view->Verify().ok() && filter->ToBytes().value() == bytes);
  Exercise(*filter);
}

// Queries the input as a bare (headerless) filter. Then builds a bare filter of data[0] bytes, with
// the input's 64-bit words as hashes, and checks that it finds them all.
void UseAsBareFilter(const uint8_t* data, size_t size) {
  std::vector<uint64_t> hashes(size / 8);
  if (!hashes.empty()) std::memcpy(hashes.data(), data, 8 * hashes.size());
  const bool is_known = size >= 2 && data[size - 1] > 0x80 && data[size - 1] <= 0xc0;
  Require(wormhash::BareFilterMayContain(data, size, UINT64_MAX) || is_known);
  for (const uint64_t hash : hashes)
    Require(wormhash::BareFilterMayContain(data, size, hash) || is_known);
  std::vector<uint8_t> built(size == 0 ? 0 : data[0]);
  wormhash::BuildBareFilter(hashes, hashes.size(), built.data(), built.size());
  for (const uint64_t hash : hashes)
    Require(wormhash::BareFilterMayContain(built.data(), built.size(), hash));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data,
                                      size_t size) {  // NOLINT(readability-identifier-naming)
  UseAsBareFilter(data, size);
  std::string bytes(data, data + size);
  const wormhash::AnyHasher column = wormhash::AnyHasher::Named("parquet-string").value();
  if (auto parquet = AnyFilter::FromParquet(bytes, column); parquet.ok()) {
    Require(AnyFilter::FromParquet(parquet->ToParquet().value(), column).value() == *parquet);
    Exercise(*parquet);
  }
  ReadOurs(bytes);
  if (size < 64) return 0;
  // The fuzzer could never guess the two checksums, so they are fixed up to let parsing continue.
  const uint64_t of_words = wormhash::Xxh3()(bytes.substr(64));
  std::memcpy(&bytes[48], &of_words, 8);
  const uint64_t of_header = wormhash::Xxh3()(bytes.substr(0, 56));
  std::memcpy(&bytes[56], &of_header, 8);
  ReadOurs(bytes);
  return 0;
}
