// The release that these headers belong to. CMakeLists.txt reads it from here.

#ifndef WORMHASH_VERSION_H_
#define WORMHASH_VERSION_H_

#define WORMHASH_VERSION_MAJOR 1
#define WORMHASH_VERSION_MINOR 2
#define WORMHASH_VERSION_PATCH 0

#endif  // WORMHASH_VERSION_H_
