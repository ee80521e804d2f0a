# The library's dependencies. A parent project's own targets come first.

find_package(Threads REQUIRED)

if(NOT TARGET absl::statusor)
  find_package(absl CONFIG REQUIRED)
endif()

if(TARGET hwy)
  set(WORMHASH_HIGHWAY hwy)
else()
  if(NOT TARGET hwy::hwy)
    find_package(hwy CONFIG REQUIRED)
  endif()
  set(WORMHASH_HIGHWAY hwy::hwy)
endif()

# Only the header: xxHash is compiled inline.
if(TARGET xxHash::xxhash)
  set(WORMHASH_XXHASH_INCLUDE_DIR $<TARGET_PROPERTY:xxHash::xxhash,INTERFACE_INCLUDE_DIRECTORIES>)
else()
  find_path(WORMHASH_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
endif()
