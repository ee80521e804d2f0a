// Feeds the readers of both stored forms. Whatever one accepts must be safe to
// query and must survive a round trip.

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "wormhash/wormhash.h"

namespace {

namespace internal = wormhash::internal;

void Require(bool condition) {
  if (!condition) std::abort();
}

void Exercise(internal::Table table) {
  const std::vector<uint64_t> hashes = {0, UINT64_MAX, 0x9e3779b97f4a7c15};
  bool answers[3];
  const bool inserted = table.Insert(internal::StreamOfHashes(hashes)).ok();
  Require(table.Query(internal::StreamOfHashes(hashes), answers).ok());
  Require(!inserted || (answers[0] && answers[1] && answers[2]));
  Require(table.EstimatedKeyCount() >= 0 && table.CurrentFpRate() <= 1);
}

void ReadOurs(const std::string& bytes) {
  const auto view = internal::ViewTable(bytes, std::nullopt);
  const auto table = internal::TableFromBytes(bytes, std::nullopt);
  Require(table.ok() == (view.ok() && view->Verify().ok()));
  if (!table.ok()) return;
  Require(internal::TableToBytes(*table).value() == bytes);
  Exercise(*table);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data,
                                      size_t size) {  // NOLINT(readability-identifier-naming)
  std::string bytes(data, data + size);
  if (const auto parquet = wormhash::SplitBlockFilter<>::FromParquet(bytes); parquet.ok()) {
    Require(wormhash::SplitBlockFilter<>::FromParquet(parquet->ToParquet().value()).value() ==
            *parquet);
    Exercise(internal::FilterAccess::TableOf(*parquet));
  }
  ReadOurs(bytes);
  if (size < 64) return 0;
  // Mends both checksums, which a fuzzer would never guess.
  const uint64_t of_words = wormhash::Xxh3()(bytes.substr(64));
  std::memcpy(&bytes[48], &of_words, 8);
  const uint64_t of_header = wormhash::Xxh3()(bytes.substr(0, 56));
  std::memcpy(&bytes[56], &of_header, 8);
  ReadOurs(bytes);
  return 0;
}
