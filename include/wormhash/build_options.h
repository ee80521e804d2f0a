// Options for a filter that is built from all its keys at once.
//
//   BuildOptions options;
//   options.parquet_sizes = ParquetSizes::kAny;
//   auto filter = std::move(builder).Build(/*fp_rate=*/0.01, options);

#ifndef WORMHASH_BUILD_OPTIONS_H_
#define WORMHASH_BUILD_OPTIONS_H_

#include <functional>

#include "wormhash/sizing.h"

namespace wormhash {

// Later releases may add members, so set them by name.
struct BuildOptions {
  ParquetSizes parquet_sizes = ParquetSizes::kArrow;

  // A ribbon or a Bloom filter is built on this many threads. Its bytes do not depend on the
  // number.
  int threads = 1;

  // If set, a ribbon build calls it now and then, on the calling thread, with the
  // share of the work that is done. Returning false ends the build with Cancelled.
  std::function<bool(double)> progress{};
};

}  // namespace wormhash

#endif  // WORMHASH_BUILD_OPTIONS_H_
