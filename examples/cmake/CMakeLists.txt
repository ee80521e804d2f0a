# An example project that uses an installed wormhash, or fetches one with -DWORMHASH_GIT=URL.
cmake_minimum_required(VERSION 3.21)
project(hello LANGUAGES CXX)

if(WORMHASH_GIT)
  include(FetchContent)
  FetchContent_Declare(wormhash GIT_REPOSITORY ${WORMHASH_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(wormhash)
else()
  find_package(wormhash 1.0 REQUIRED)
endif()

add_executable(hello hello.cc)
target_link_libraries(hello PRIVATE wormhash::wormhash)
