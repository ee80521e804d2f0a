// A table of the name, file format version and traits of each kind of filter. It is plain data, so
// using it does not link the code of any kind.

#ifndef WORMHASH_TRAITS_KIND_TABLE_H_
#define WORMHASH_TRAITS_KIND_TABLE_H_

#include <cstdint>
#include <string>

#include "wormhash/kind_traits.h"

namespace wormhash::internal {

struct KindRow {
  FilterKind kind;
  const char* name;         // The name used on the command line and in error messages.
  uint16_t format_version;  // The first version of the file format that can describe the kind.
  uint32_t traits;          // Bit t is set if the kind has the Trait with the value t.
};

// Returns the table row for `kind`, or null if `kind` is not a valid FilterKind.
const KindRow* FindRow(FilterKind kind);

// Returns a phrase for use in messages, such as "a growing filter" or "an expiring filter".
std::string AFilterOf(FilterKind kind);

}  // namespace wormhash::internal

#endif  // WORMHASH_TRAITS_KIND_TABLE_H_
