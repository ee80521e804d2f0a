// Options for a filter that is built from all its keys at once.
//
//   BuildOptions options;
//   options.parquet_sizes = ParquetSizes::kAny;
//   auto filter = std::move(builder).Build(/*fp_rate=*/0.01, options);

#ifndef WORMHASH_BUILD_OPTIONS_H_
#define WORMHASH_BUILD_OPTIONS_H_

#include "wormhash/sizing.h"

namespace wormhash {

// Later releases may add members, so set them by name.
struct BuildOptions {
  ParquetSizes parquet_sizes = ParquetSizes::kArrow;
};

}  // namespace wormhash

#endif  // WORMHASH_BUILD_OPTIONS_H_
