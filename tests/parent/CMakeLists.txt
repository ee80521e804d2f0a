# A user's project, which scripts/check/consumers configures in several ways.
#
# ADD lists what the project adds, in order. Each item is one of these:
#
#   wormhash, installed        wormhash's sources, or an installed wormhash
#   optional                   an installed wormhash if it suits the project, and otherwise the sources
#   abseil, highway, xxhash    the project's own copy of that library, whose sources are in SOURCES
#   wrapped                    a target `hwy` that only links the one that has Highway's headers
#   declared                   its own Abseil, which FetchContent adds when anyone searches for one
#   app                        a directory that finds the installed Abseil in APP_ABSEIL for itself
#   tool                       a directory that finds the Abseil in TOOL_ABSEIL, and does not link wormhash
#   precompiled                a precompiled header with Highway in it, for every target
#   exported                   a library that links wormhash, and that install(EXPORT) lists
#
# Every target, wormhash's too, gets the flags in OPTIONS through a linked target, which puts them
# after the target's own flags.
cmake_minimum_required(VERSION 3.24)
project(parent LANGUAGES C CXX)

set(ABSL_PROPAGATE_CXX_STD ON CACHE BOOL "")
foreach(part HWY_ENABLE_CONTRIB HWY_ENABLE_EXAMPLES HWY_ENABLE_TESTS HWY_ENABLE_INSTALL XXHASH_BUILD_XXHSUM)
  set(${part} OFF CACHE BOOL "")
endforeach()
set(HWY_FORCE_STATIC_LIBS ON CACHE BOOL "")

add_library(options INTERFACE IMPORTED GLOBAL)
target_compile_options(options INTERFACE ${OPTIONS})

foreach(item ${ADD})
  if(item STREQUAL wormhash)
    link_libraries($<BUILD_INTERFACE:options>)
    # Many projects have an old or trimmed xxhash.h on the include path of all their targets.
    file(CONFIGURE OUTPUT vendored/xxhash.h CONTENT "#error the library took the parent's xxhash.h")
    include_directories(${PROJECT_BINARY_DIR}/vendored)
    add_subdirectory(../.. wormhash)
    set_directory_properties(PROPERTIES LINK_LIBRARIES "" INCLUDE_DIRECTORIES "")
  elseif(item STREQUAL installed)
    find_package(wormhash REQUIRED)
  elseif(item STREQUAL optional)
    find_package(wormhash QUIET)
    if(NOT wormhash_FOUND)
      add_subdirectory(../.. wormhash)
    endif()
  elseif(item STREQUAL wrapped)
    add_library(vendored_highway INTERFACE)
    target_include_directories(vendored_highway INTERFACE ${SOURCES}/highway)
    add_library(hwy INTERFACE)
    target_link_libraries(hwy INTERFACE vendored_highway)
  elseif(item STREQUAL declared)
    include(FetchContent)
    FetchContent_Declare(absl SOURCE_DIR ${SOURCES}/abseil OVERRIDE_FIND_PACKAGE)
  elseif(item STREQUAL app)
    add_subdirectory(app)
    add_library(middle STATIC own_abseil.cc)
    add_library(parent::middle ALIAS middle)
    target_link_libraries(middle PRIVATE wormhash::wormhash)
  elseif(item STREQUAL tool)
    add_subdirectory(tool)
  elseif(item STREQUAL precompiled)
    target_precompile_headers(options INTERFACE <hwy/highway.h>)
  elseif(item STREQUAL exported)
    add_library(exported STATIC answers.cc)
    target_link_libraries(exported PRIVATE wormhash::wormhash)
    install(TARGETS exported EXPORT parent)
    install(EXPORT parent DESTINATION lib/cmake/parent)
  elseif(item STREQUAL xxhash)
    add_subdirectory(${SOURCES}/xxhash/cmake_unofficial xxhash EXCLUDE_FROM_ALL)
    # xxHash makes a project that has no build type a Release build.
    set(CMAKE_BUILD_TYPE "" CACHE STRING "" FORCE)
  else()
    add_subdirectory(${SOURCES}/${item} ${item} EXCLUDE_FROM_ALL)
  endif()
endforeach()

add_executable(answers answers.cc)
target_link_libraries(answers PRIVATE wormhash::wormhash options)

# Each of these sources uses the project's own copy of a library, before main() uses wormhash.
function(use_own name library)
  if(name IN_LIST ADD)
    add_library(own_${name} OBJECT own_${name}.cc)
    target_include_directories(own_${name} PRIVATE .)
    target_link_libraries(own_${name} PUBLIC ${library})
    target_link_libraries(answers PRIVATE own_${name})
  endif()
endfunction()
use_own(abseil absl::status)
use_own(highway hwy)
use_own(xxhash xxHash::xxhash)
