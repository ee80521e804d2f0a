// A Mapping is a memory-mapped filter file. Read-ahead starts off, so that a query reads only one
// page and not the megabytes around it. It is turned on after many queries.

#ifndef WORMHASH_SYSTEM_MAPPING_H_
#define WORMHASH_SYSTEM_MAPPING_H_

#include <atomic>
#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {

class Mapping {
 public:
  // A Scan turns read-ahead on for its lifetime, for code that reads the whole file. If `mapping`
  // is null, it does nothing.
  class Scan {
   public:
    explicit Scan(const Mapping* mapping) : mapping_(mapping) {
      if (mapping_ != nullptr) mapping_->Advise(/*reads_ahead=*/true);
    }
    Scan(const Scan&) = delete;
    Scan& operator=(const Scan&) = delete;
    ~Scan() {
      if (mapping_ != nullptr) mapping_->Advise(mapping_->probes_ > mapping_->FewProbes());
    }

   private:
    const Mapping* mapping_;
  };

  static absl::StatusOr<std::shared_ptr<const Mapping>> Of(const os::InputFile& file);

  Mapping(const char* start, uint64_t bytes) : start_(start), bytes_(bytes) {}
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { os::Unmap(start_, bytes_); }

  const char* data() const { return start_; }

  // Records that `keys` more keys were queried. Turns read-ahead on once there have been enough
  // queries to touch much of the file anyway.
  void CountProbes(uint64_t keys) const;

 private:
  uint64_t FewProbes() const { return bytes_ >> 16; }
  void Advise(bool reads_ahead) const { os::SetReadAhead(start_, bytes_, reads_ahead); }

  const char* start_;
  uint64_t bytes_;
  mutable std::atomic<uint64_t> probes_{0};
};

}  // namespace wormhash::internal

#endif  // WORMHASH_SYSTEM_MAPPING_H_
