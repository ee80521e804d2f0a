#include "wormhash/version.h"

#define WORMHASH_DOTTED(major, minor, patch) #major "." #minor "." #patch
#define WORMHASH_EXPAND_DOTTED(major, minor, patch) WORMHASH_DOTTED(major, minor, patch)

const char* wormhash::LinkedVersion() {
  return WORMHASH_EXPAND_DOTTED(WORMHASH_VERSION_MAJOR, WORMHASH_VERSION_MINOR,
                                WORMHASH_VERSION_PATCH);
}
