# An example project that uses only worm.h and mixers.h, which need no other library. It uses an
# installed wormhash, or with -DWORMHASH_SOURCE=FOLDER a checkout.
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
