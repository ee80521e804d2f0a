// Options for a filter that is built from all its keys at once.
//
//   wormhash::BuildOptions options;
//   options.parquet_sizes = wormhash::ParquetSizes::kAny;
//   auto filter = std::move(builder).Build(/*fp_rate=*/0.01, options);

#ifndef WORMHASH_BUILD_OPTIONS_H_
#define WORMHASH_BUILD_OPTIONS_H_

#include <functional>

#include "wormhash/sizing.h"

namespace wormhash {

// Later releases may add members, so set them by name.
struct BuildOptions {
  ParquetSizes parquet_sizes = ParquetSizes::kArrow;

  // The number of threads that build a ribbon or Bloom filter. The result does not depend on it.
  int threads = 1;

  // An optional callback. A ribbon filter's build calls it periodically, on the calling thread,
  // with the fraction of the work that is done. If it returns false, the build fails with
  // Cancelled.
  std::function<bool(double)> progress{};
};

}  // namespace wormhash

#endif  // WORMHASH_BUILD_OPTIONS_H_
