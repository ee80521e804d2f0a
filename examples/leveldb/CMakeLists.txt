# An example project that gives LevelDB our filter policy. It needs only the headers of an installed
# wormhash, and links no wormhash library.
cmake_minimum_required(VERSION 3.21)
project(hello LANGUAGES CXX)

find_package(Threads REQUIRED)
find_package(leveldb CONFIG REQUIRED)
find_package(wormhash 1.2 REQUIRED COMPONENTS leveldb)

add_executable(hello hello.cc)
target_link_libraries(hello PRIVATE wormhash::leveldb)
# LevelDB is often built without RTTI, and a file that defines a filter policy must then match it.
target_compile_options(hello PRIVATE -fno-rtti)
