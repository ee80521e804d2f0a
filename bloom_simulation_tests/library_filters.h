// Wraps the library's own filters for the simulation.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_LIBRARY_FILTERS_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_LIBRARY_FILTERS_H_

#include "wormhash/bloom_simulation_tests/schemes.h"
#include "wormhash/filter_type.h"

namespace wormhash::simulation {

// Returns a FilterType of `kind` for a filter that is given only hashes, and never keys.
FilterType TypeForHashes(FilterKind kind);

MadeFilter MakeLibraryFilter(FilterKind kind, Shape shape, Calls calls);

// A bare filter has only calls for one key, so `calls` makes no difference.
MadeFilter MakeBareFilter(Shape shape, Calls calls);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_LIBRARY_FILTERS_H_
