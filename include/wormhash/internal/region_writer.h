// RegionWriter is the part of ParallelInserter that lives in the compiled library.
// src/wormhash/parallel/region_writer.cc explains how it works.

#ifndef WORMHASH_INTERNAL_REGION_WRITER_H_
#define WORMHASH_INTERNAL_REGION_WRITER_H_

#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

class Store;

// For parallel inserts, a filter is divided into regions, each with a mutex. The Regions object
// holds those mutexes, and all the filter's writers share it. RegionsOf() returns that object,
// through a pointer that keeps `store` alive.
class Regions;
WORMHASH_EXPORT absl::StatusOr<std::shared_ptr<Regions>> RegionsOf(
    const std::shared_ptr<Store>& store);

class RegionWriter {
 public:
  WORMHASH_EXPORT static absl::StatusOr<RegionWriter> For(std::shared_ptr<Regions> regions);

  WORMHASH_EXPORT RegionWriter(RegionWriter&& other) noexcept;
  WORMHASH_EXPORT RegionWriter& operator=(RegionWriter&& other) noexcept;
  WORMHASH_EXPORT ~RegionWriter();

  WORMHASH_EXPORT absl::Status Insert(const KeyArray& keys);
  WORMHASH_EXPORT void Flush();

 private:
  friend class Regions;
  RegionWriter(std::shared_ptr<Regions> regions, std::shared_ptr<uint64_t> memory);

  std::shared_ptr<Regions> regions_;
  std::shared_ptr<uint64_t> memory_;  // This writer's buffer of pending keys. Null after a move.
  bool holds_keys_ = false;
  RegionWriter* next_ = nullptr;  // The next in the linked list of one filter's writers.
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_REGION_WRITER_H_
