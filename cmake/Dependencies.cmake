# Finds the dependencies of every enabled component, and reports all the missing ones in one error.
# If a parent project already defines a dependency's target, that target is used.

include(${CMAKE_CURRENT_LIST_DIR}/Missing.cmake)

find_package(Threads REQUIRED)

if(NOT TARGET absl::statusor)
  wormhash_find(libabsl-dev absl CONFIG)
endif()

if(TARGET hwy)
  set(WORMHASH_HIGHWAY hwy)
else()
  if(NOT TARGET hwy::hwy)
    wormhash_find(libhwy-dev hwy CONFIG)
  endif()
  set(WORMHASH_HIGHWAY hwy::hwy)
endif()

# xxHash is compiled inline, so only its header is needed.
if(TARGET xxHash::xxhash)
  set(WORMHASH_XXHASH_INCLUDE_DIR $<TARGET_PROPERTY:xxHash::xxhash,INTERFACE_INCLUDE_DIRECTORIES>)
else()
  find_path(WORMHASH_XXHASH_INCLUDE_DIR xxhash.h)
  if(NOT WORMHASH_XXHASH_INCLUDE_DIR)
    wormhash_missing(libxxhash-dev)
  endif()
endif()

if(WORMHASH_BUILD_CLI)
  wormhash_find(libcli11-dev CLI11 CONFIG)
  wormhash_find(nlohmann-json3-dev nlohmann_json CONFIG)
  wormhash_find(zlib1g-dev ZLIB)
  wormhash_find(libbz2-dev BZip2)
  wormhash_find(liblzma-dev LibLZMA)
  wormhash_find(pkg-config PkgConfig)
  foreach(codec zstd lz4)
    if(PkgConfig_FOUND)
      pkg_check_modules(wormhash_${codec} QUIET IMPORTED_TARGET lib${codec})
    endif()
    if(NOT wormhash_${codec}_FOUND)
      wormhash_missing(lib${codec}-dev)
    endif()
  endforeach()
endif()
if(WORMHASH_BUILD_PYTHON)
  wormhash_find(python3-dev Python 3.10 COMPONENTS Interpreter Development.Module
                ${SKBUILD_SABI_COMPONENT})
endif()
if(WORMHASH_BUILD_TESTS)
  wormhash_find(libgtest-dev GTest CONFIG)
endif()
# LevelDB is optional; without it, its tests and benchmarks are skipped. The scripts install it.
if(WORMHASH_BUILD_TESTS OR WORMHASH_BUILD_BENCHMARKS)
  find_library(WORMHASH_LEVELDB leveldb)
endif()
if(WORMHASH_BUILD_BENCHMARKS)
  wormhash_find(libbenchmark-dev benchmark CONFIG)
endif()

wormhash_stop_if_missing()
