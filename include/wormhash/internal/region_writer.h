// The compiled half of ParallelInserter. src/wormhash/parallel/region_writer.cc explains how it
// works.

#ifndef WORMHASH_INTERNAL_REGION_WRITER_H_
#define WORMHASH_INTERNAL_REGION_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

class Store;

// Regions are what the writers of one filter share: the locks of its parts. A pointer to them
// keeps the filter's store alive.
class Regions;
absl::StatusOr<std::shared_ptr<Regions>> RegionsOf(const std::shared_ptr<Store>& store);

class RegionWriter {
 public:
  static absl::StatusOr<RegionWriter> For(std::shared_ptr<Regions> regions);

  RegionWriter(RegionWriter&& other) noexcept;
  RegionWriter& operator=(RegionWriter&& other) noexcept;
  ~RegionWriter();

  absl::Status Insert(const KeyArray& keys);
  void Flush();

 private:
  friend class Regions;
  RegionWriter(std::shared_ptr<Regions> regions, std::shared_ptr<uint64_t> memory);

  std::shared_ptr<Regions> regions_;
  std::shared_ptr<uint64_t> memory_;  // It is null after a move.
  bool holds_keys_ = false;
  RegionWriter* next_ = nullptr;  // The writers of one filter form a list.
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_REGION_WRITER_H_
