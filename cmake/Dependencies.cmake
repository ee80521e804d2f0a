# Finds the dependencies of every enabled component, and reports all the missing ones in one error.

include(${CMAKE_CURRENT_LIST_DIR}/Missing.cmake)

find_package(Threads REQUIRED)

if(WORMHASH_BUILD_CLI)
  wormhash_find(libcli11-dev CLI11 CONFIG)
  wormhash_find(nlohmann-json3-dev nlohmann_json CONFIG)
  wormhash_find(libsimdjson-dev simdjson CONFIG)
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

include(${CMAKE_CURRENT_LIST_DIR}/LibraryDependencies.cmake)

# The library is written in C++, so even a C program that uses it needs the C++ linker. CMake cannot
# enable that language for a directory above this one, and its own error does not say what to do.
function(wormhash_check_users_have_cxx)
  wormhash_list_users(users COMPILING)
  foreach(directory ${users})
    get_directory_property(has_cxx DIRECTORY ${directory} DEFINITION CMAKE_CXX_COMPILER_LOADED)
    if(NOT has_cxx)
      message(FATAL_ERROR "${directory} links wormhash, which is written in C++. Add CXX to the "
                          "languages of your project(), as in project(NAME LANGUAGES C CXX).")
    endif()
  endforeach()
endfunction()
cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL wormhash_check_users_have_cxx)
