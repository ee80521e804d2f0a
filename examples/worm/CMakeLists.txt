# A project that uses only the worm and the mixers, and so needs no other library: from an installed
# wormhash, or with -DWORMHASH_SOURCE=FOLDER from a checkout.
cmake_minimum_required(VERSION 3.21)
project(hello LANGUAGES CXX)

if(WORMHASH_SOURCE)
  set(WORMHASH_HEADERS_ONLY ON)
  add_subdirectory(${WORMHASH_SOURCE} wormhash)
else()
  find_package(wormhash 1.2 REQUIRED COMPONENTS worm)
endif()

add_executable(hello hello.cc)
target_link_libraries(hello PRIVATE wormhash::worm)
