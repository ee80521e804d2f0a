#include "wormhash/system/mapping.h"

#include <sys/mman.h>

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "wormhash/system/posix.h"

namespace wormhash::internal {

absl::StatusOr<std::shared_ptr<const Mapping>> Mapping::Of(int fd, uint64_t bytes) {
  void* start = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, fd, 0);
  if (start == MAP_FAILED) return posix::SystemError("cannot map");
  absl::Cleanup unmap_on_failure = [&] { munmap(start, bytes); };
  auto mapping = std::make_shared<const Mapping>(start, bytes);
  std::move(unmap_on_failure).Cancel();
  mapping->Advise(/*reads_ahead=*/false);
  return mapping;
}

Mapping::~Mapping() { munmap(start_, bytes_); }

void Mapping::Advise(bool reads_ahead) const {
  madvise(start_, bytes_, reads_ahead ? MADV_NORMAL : MADV_RANDOM);
}

void Mapping::CountProbes(uint64_t keys) const {
  if (probes_.load(std::memory_order_relaxed) > FewProbes()) return;
  if (probes_.fetch_add(keys, std::memory_order_relaxed) + keys > FewProbes())
    Advise(/*reads_ahead=*/true);
}

}  // namespace wormhash::internal
