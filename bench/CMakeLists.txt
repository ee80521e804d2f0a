add_library(wormhash_baselines STATIC baselines.cc)
wormhash_configure(wormhash_baselines)
set_target_properties(wormhash_baselines PROPERTIES UNITY_BUILD OFF)
target_link_libraries(wormhash_baselines PUBLIC wormhash_internals)

# This program reads its flags and its files of keys as the command does.
if(WORMHASH_BUILD_CLI)
  add_executable(wormhash_versus versus/main.cc versus/race.cc)
  wormhash_configure(wormhash_versus)
  set_target_properties(wormhash_versus PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(wormhash_versus PRIVATE wormhash_baselines wormhash_cli_parts)
endif()

add_executable(wormhash_bench
  harness.cc workload.cc
  calls_benchmark.cc costs_benchmark.cc engine_benchmark.cc forgetting_benchmark.cc growing_benchmark.cc integers_benchmark.cc
  keys_benchmark.cc parts_benchmark.cc strings_benchmark.cc)
wormhash_configure(wormhash_bench)
# Unity builds are off, since other code in a translation unit can change a timed loop's inlining.
set_target_properties(wormhash_bench PROPERTIES UNITY_BUILD OFF)
target_link_libraries(wormhash_bench
  PRIVATE wormhash_baselines absl::flat_hash_map absl::flat_hash_set benchmark::benchmark Threads::Threads)

if(TARGET wormhash_tools)
  target_sources(wormhash_bench PRIVATE simulate_benchmark.cc)
  target_link_libraries(wormhash_bench PRIVATE wormhash_tools)
endif()

find_path(WORMHASH_BOOST_INCLUDE_DIR boost/bloom.hpp)
if(WORMHASH_BOOST_INCLUDE_DIR)
  target_sources(wormhash_bench PRIVATE boost_benchmark.cc)
  target_include_directories(wormhash_bench SYSTEM PRIVATE ${WORMHASH_BOOST_INCLUDE_DIR})
endif()

# WORMHASH_PYARROW_DIR is the folder of PyPI's pyarrow package, which has the headers and libraries
# of Acero, Arrow's query engine.
if(WORMHASH_PYARROW_DIR)
  file(GLOB arrow_libraries
       ${WORMHASH_PYARROW_DIR}/libarrow.so.* ${WORMHASH_PYARROW_DIR}/libarrow_acero.so.*)
  add_library(wormhash_acero_bench OBJECT acero_benchmark.cc)
  wormhash_configure(wormhash_acero_bench)
  set_target_properties(wormhash_acero_bench PROPERTIES CXX_STANDARD 20 UNITY_BUILD OFF)
  target_include_directories(wormhash_acero_bench SYSTEM PRIVATE ${WORMHASH_PYARROW_DIR}/include)
  target_link_libraries(wormhash_acero_bench PUBLIC wormhash_internals benchmark::benchmark ${arrow_libraries})
  target_link_libraries(wormhash_bench PRIVATE wormhash_acero_bench)
endif()

find_library(WORMHASH_LIBBLOOM bloom)
if(WORMHASH_LEVELDB)
  target_sources(wormhash_bench PRIVATE leveldb_benchmark.cc)
  # This file derives from a class of LevelDB's, which may have no RTTI.
  set_source_files_properties(leveldb_benchmark.cc PROPERTIES COMPILE_OPTIONS -fno-rtti)
  target_link_libraries(wormhash_bench PRIVATE ${WORMHASH_LEVELDB})
endif()
if(WORMHASH_LIBBLOOM AND WORMHASH_LEVELDB)
  target_sources(wormhash_bench PRIVATE peers_benchmark.cc)
  target_link_libraries(wormhash_bench PRIVATE ${WORMHASH_LIBBLOOM})
else()
  message(STATUS "wormhash: benchmarking without libbloom and LevelDB")
endif()
