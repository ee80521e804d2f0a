# A C project that uses an installed wormhash.
cmake_minimum_required(VERSION 3.21)
project(hello LANGUAGES C)

find_package(wormhash 1.1 REQUIRED)
add_executable(hello hello.c)
target_link_libraries(hello PRIVATE wormhash::wormhash)
