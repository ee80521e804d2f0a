cmake_minimum_required(VERSION 3.21)

file(STRINGS include/wormhash/version.h version_lines REGEX "^#define WORMHASH_VERSION_[A-Z]+ [0-9]")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(wormhash VERSION ${version} LANGUAGES CXX
        DESCRIPTION "Bloom, ribbon, growing and cuckoo filters on worm hashing")

include(cmake/Windows.cmake)

# Inside another project, only the library is built.
option(WORMHASH_HEADERS_ONLY "Define only the targets that are headers alone" OFF)
option(WORMHASH_BUILD_CLI "Build the wormhash command" ${PROJECT_IS_TOP_LEVEL})
option(WORMHASH_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(WORMHASH_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(WORMHASH_BUILD_PYTHON "Build the Python package" OFF)
option(WORMHASH_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(WORMHASH_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  if(NOT CMAKE_CXX_STANDARD)
    set(CMAKE_CXX_STANDARD 17)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

include(GNUInstallDirs)

# A parent includes our headers as system headers, so that its warnings do not apply to them.
set(system_headers "")
if(NOT PROJECT_IS_TOP_LEVEL)
  set(system_headers $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endif()

# These headers need only the standard library, and leave nothing to link.
add_library(wormhash_worm INTERFACE)
add_library(wormhash::worm ALIAS wormhash_worm)
set_target_properties(wormhash_worm PROPERTIES EXPORT_NAME worm)
target_compile_features(wormhash_worm INTERFACE cxx_std_17)
target_include_directories(wormhash_worm INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(wormhash_worm SYSTEM INTERFACE ${system_headers})
# This is wormhash/leveldb.h. It looks for nothing itself, and takes the user's own LevelDB. The header
# does not use xxHash, but a user's program may rely on getting that library from this target.
add_library(wormhash_leveldb INTERFACE)
add_library(wormhash::leveldb ALIAS wormhash_leveldb)
set_target_properties(wormhash_leveldb PROPERTIES EXPORT_NAME leveldb)
target_link_libraries(wormhash_leveldb INTERFACE wormhash_worm
  $<TARGET_NAME_IF_EXISTS:leveldb::leveldb> $<TARGET_NAME_IF_EXISTS:xxHash::xxhash>)
if(WORMHASH_HEADERS_ONLY)
  if(WORMHASH_INSTALL)
    include(cmake/Install.cmake)
  endif()
  return()
endif()

include(cmake/Dependencies.cmake)
include(cmake/Settings.cmake)

# Our files are small beside the headers that they share. Bazel builds each alone. This comes after
# the search for dependencies, which may add a parent's Abseil below this directory.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()

# Every private header is included under the prefix wormhash/, so that it cannot be confused with a
# header of the user's. The library's own lie in src/wormhash/. Each header of the tools and the tests
# gets a one-line file that forwards to it, as Bazel's include_prefix does. So does a source that
# Highway includes once for each instruction set.
file(GLOB_RECURSE tool_headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} bench/*.h
     bloom_simulation_tests/*.h cli/*.h mixer_lab/*.h python/src/*.h simulator/*.h support/*.h tests/*.h)
foreach(header ${tool_headers} bench/baselines.cc mixer_lab/flip_counter.cc)
  file(CONFIGURE OUTPUT prefixed/wormhash/${header}
       CONTENT "#include \"${PROJECT_SOURCE_DIR}/${header}\"\n")
endforeach()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cc)
if(NOT library_sources)
  message(FATAL_ERROR "CMake cannot list the sources in ${PROJECT_SOURCE_DIR}/src. It reads square "
                      "brackets in a path as a pattern, so move wormhash to a path that has none.")
endif()
add_library(wormhash ${library_sources})
add_library(wormhash::wormhash ALIAS wormhash)
wormhash_configure(wormhash)
target_compile_features(wormhash PUBLIC cxx_std_17)
target_include_directories(wormhash
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(wormhash SYSTEM INTERFACE ${system_headers})
set(public_libraries absl::int128 absl::span absl::status absl::statusor absl::strings absl::time)
set(private_libraries absl::bits absl::cleanup absl::cord absl::function_ref Threads::Threads)
target_link_libraries(wormhash PUBLIC ${public_libraries} PRIVATE ${private_libraries})
set_target_properties(wormhash PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  UNITY_BUILD_MODE GROUP
  VERSION ${PROJECT_VERSION}
  # Inline code knows the layout of the compiled classes.
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
include(cmake/Shared.cmake)

# In a unity build each kind is one object, so a program links only the kinds that it uses. The
# folders that every program needs share objects, which saves compiling their headers many times.
set(unity_group_keys base system simd hashing text)
set(unity_group_core time traits collectors store parallel bloom handle builder)
set(unity_group_any any guards)
set(unity_group_split_block parquet)
foreach(source ${library_sources})
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(group ${folder} NAME)
  foreach(shared keys core any split_block)
    if(group IN_LIST unity_group_${shared})
      set(group ${shared})
    endif()
  endforeach()
  # A file that uses Highway stands alone, since Highway may include it in itself several times.
  # So does a file that uses xxHash, since each has its own settings for it.
  file(STRINGS ${source} stands_alone REGEX "wormhash/(simd/targets|hashing/inline_xxhash).h")
  if(NOT stands_alone)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  else()
    # GCC 12 gives false warnings about its own AVX-512 intrinsics. With link-time optimisation they
    # would appear in the parent's link, where we cannot turn them off.
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-lto>)
  endif()
endforeach()

# This is wormhash/simulate.h. It is for tests, so it is always static, and a parent compiles it only
# to link it or to install it.
file(GLOB simulate_sources CONFIGURE_DEPENDS simulator/*.cc support/*.cc)
add_library(wormhash_simulate STATIC ${simulate_sources})
add_library(wormhash::simulate ALIAS wormhash_simulate)
wormhash_configure(wormhash_simulate)
target_link_libraries(wormhash_simulate PUBLIC wormhash PRIVATE Threads::Threads)
set_target_properties(wormhash_simulate PROPERTIES
  EXCLUDE_FROM_ALL $<NOT:$<BOOL:${WORMHASH_INSTALL}>>
  EXPORT_NAME simulate
  POSITION_INDEPENDENT_CODE ON
  UNITY_BUILD_BATCH_SIZE 0)

if(WORMHASH_BUILD_CLI OR WORMHASH_BUILD_TESTS)
  file(GLOB tool_sources CONFIGURE_DEPENDS bloom_simulation_tests/*.cc mixer_lab/*.cc)
  # Linking wormhash_simulate would add the shared library to a program that has wormhash_internals.
  add_library(wormhash_tools STATIC ${tool_sources} $<TARGET_OBJECTS:wormhash_simulate>)
  wormhash_configure(wormhash_tools)
  set_source_files_properties(mixer_lab/flip_counter.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(wormhash_tools
    PUBLIC wormhash_internals absl::int128 absl::str_format Threads::Threads)
endif()

if(WORMHASH_BUILD_CLI)
  add_subdirectory(cli)
endif()
if(WORMHASH_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(WORMHASH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(examples)
endif()
if(WORMHASH_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(WORMHASH_INSTALL)
  include(cmake/Install.cmake)
endif()
