// The name, format version and traits of each kind, as plain data that every floor above may read.

#ifndef WORMHASH_TRAITS_KIND_TABLE_H_
#define WORMHASH_TRAITS_KIND_TABLE_H_

#include <cstdint>
#include <string>

#include "wormhash/kind_traits.h"

namespace wormhash::internal {

struct KindRow {
  FilterKind kind;
  const char* name;         // As the command line and error messages spell it.
  uint16_t format_version;  // The first version of the file format that can describe the kind.
  uint32_t traits;          // Bit t is set if the kind has the Trait with the value t.
};

// Returns the kind's row, or null for a value that is no kind.
const KindRow* FindRow(FilterKind kind);

// Returns the words for a filter of this kind in a message, such as "a growing filter".
std::string AFilterOf(FilterKind kind);

}  // namespace wormhash::internal

#endif  // WORMHASH_TRAITS_KIND_TABLE_H_
