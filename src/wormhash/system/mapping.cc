#include "wormhash/system/mapping.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "wormhash/base/status.h"

namespace wormhash::internal {

absl::StatusOr<std::shared_ptr<const Mapping>> Mapping::Of(const os::InputFile& file) {
  WORMHASH_ASSIGN_OR_RETURN(const char* const start, file.Map());
  absl::Cleanup unmap_on_failure = [&] { os::Unmap(start, file.size()); };
  auto mapping = std::make_shared<const Mapping>(start, file.size());
  std::move(unmap_on_failure).Cancel();
  mapping->Advise(/*reads_ahead=*/false);
  return mapping;
}

void Mapping::CountProbes(uint64_t keys) const {
  if (probes_.load(std::memory_order_relaxed) > FewProbes()) return;
  if (probes_.fetch_add(keys, std::memory_order_relaxed) + keys > FewProbes())
    Advise(/*reads_ahead=*/true);
}

}  // namespace wormhash::internal
