# An example project that judges Bloom filters with wormhash::simulate. Each example that needs
# another library is built if that library is found.
cmake_minimum_required(VERSION 3.21)
project(judging LANGUAGES CXX)

if(NOT TARGET wormhash::simulate)
  find_package(wormhash 1.4 REQUIRED COMPONENTS simulate)
endif()

add_executable(cure_double_hashing cure_double_hashing.cc)
target_link_libraries(cure_double_hashing PRIVATE wormhash::simulate)

find_package(GTest CONFIG QUIET)
if(GTest_FOUND)
  add_executable(my_filter_test my_filter_test.cc)
  target_link_libraries(my_filter_test PRIVATE wormhash::simulate GTest::gtest_main)
endif()

find_library(LEVELDB_LIBRARY leveldb)
if(LEVELDB_LIBRARY)
  add_executable(judge_leveldb judge_leveldb.cc)
  target_link_libraries(judge_leveldb PRIVATE wormhash::simulate ${LEVELDB_LIBRARY})
  # LevelDB is often built without RTTI, and a file that defines a filter policy must then match it.
  target_compile_options(judge_leveldb PRIVATE -fno-rtti)
endif()

# Boost.Bloom is in Boost 1.89 and later.
find_path(WORMHASH_BOOST_INCLUDE_DIR boost/bloom.hpp)
if(WORMHASH_BOOST_INCLUDE_DIR)
  add_executable(judge_boost judge_boost.cc)
  target_link_libraries(judge_boost PRIVATE wormhash::simulate)
  target_include_directories(judge_boost SYSTEM PRIVATE ${WORMHASH_BOOST_INCLUDE_DIR})
endif()
