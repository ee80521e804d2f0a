// BloomFactory is the base of the Bloom filters' factories. It lets FilterBuilder insert the
// collected hashes on several threads.

#ifndef WORMHASH_BLOOM_BLOOM_FACTORY_H_
#define WORMHASH_BLOOM_BLOOM_FACTORY_H_

#include "wormhash/store/factory.h"

namespace wormhash::internal {

class BloomFactory : public Factory {
 protected:
  ~BloomFactory() = default;
  absl::Status Fill(const std::shared_ptr<Store>& store, Collector& hashes, uint64_t keys,
                    int threads) const override;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_BLOOM_BLOOM_FACTORY_H_
