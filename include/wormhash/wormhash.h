// Includes every public C++ header except leveldb.h, which needs LevelDB. New users should start
// with docs/tutorial.md.

#ifndef WORMHASH_WORMHASH_H_
#define WORMHASH_WORMHASH_H_

// platform.h comes first, so that its error is the first one shown on an unsupported platform.
#include "wormhash/internal/platform.h"

// The public headers.
#include "wormhash/any_filter.h"
#include "wormhash/any_filter_base.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/any_hasher.h"
#include "wormhash/bare_filter.h"
#include "wormhash/blocked_bloom_filter.h"
#include "wormhash/bloom_filter.h"
#include "wormhash/build_options.h"
#include "wormhash/bytes.h"
#include "wormhash/clock.h"
#include "wormhash/concurrent_filter.h"
#include "wormhash/counting_filter.h"
#include "wormhash/cuckoo_filter.h"
#include "wormhash/decimal.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/expiring_filter.h"
#include "wormhash/file_lock.h"
#include "wormhash/filter_base.h"
#include "wormhash/filter_builder.h"
#include "wormhash/filter_options.h"
#include "wormhash/filter_type.h"
#include "wormhash/filter_view.h"
#include "wormhash/growing_filter.h"
#include "wormhash/hashers.h"
#include "wormhash/insertion.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/kind_traits.h"
#include "wormhash/mixers.h"
#include "wormhash/parallel_inserter.h"
#include "wormhash/promise.h"
#include "wormhash/removal.h"
#include "wormhash/ribbon_filter.h"
#include "wormhash/sectorized_bloom_filter.h"
#include "wormhash/sizing.h"
#include "wormhash/spelling.h"
#include "wormhash/split_block_filter.h"
#include "wormhash/time_parser.h"
#include "wormhash/version.h"
#include "wormhash/window.h"
#include "wormhash/worm.h"

#endif  // WORMHASH_WORMHASH_H_
