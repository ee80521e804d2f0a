// A file that is mapped for queries. While they are few, the system is told to
// read only the page that each one touches, and not the megabytes around it.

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
  // The system reads the file ahead while a Scan lives. The mapping may be null.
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
  ~Mapping();

  const char* data() const { return start_; }

  // Once the queries would touch much of the file anyway, turns read-ahead on.
  void CountProbes(uint64_t keys) const;

 private:
  uint64_t FewProbes() const { return bytes_ >> 16; }
  void Advise(bool reads_ahead) const;

  const char* start_;
  uint64_t bytes_;
  mutable std::atomic<uint64_t> probes_{0};
};

}  // namespace wormhash::internal

#endif  // WORMHASH_SYSTEM_MAPPING_H_
