# The settings that a build for Windows needs. This file is included before the options are declared.

if(NOT WIN32)
  return()
endif()

# These parts need a POSIX system.
set(WORMHASH_BUILD_CLI OFF CACHE BOOL "Build the wormhash command")
set(WORMHASH_BUILD_BENCHMARKS OFF CACHE BOOL "Build the benchmarks")

# The macros of <windows.h> must not reach the other sources of a unity build.
file(GLOB windows_sources ${PROJECT_SOURCE_DIR}/src/wormhash/system/win*.cc)
set_source_files_properties(${windows_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# GCC aligns the stack only to 16 bytes on Windows, yet it moves AVX vectors to and from the stack
# with instructions that need 32 or 64 (GCC bug 54412). The assembler's option, from binutils 2.38,
# turns each aligned move into an unaligned one. Link-time optimisation can drop that option.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wa,-muse-unaligned-vector-move -fno-lto)
  add_compile_definitions(WORMHASH_UNALIGNED_VECTOR_MOVES)
endif()

# __builtin_cpu_supports() reads a variable in Clang's own runtime library, which is not linked by
# default when Clang stands in for Microsoft's compiler. The public headers call it too.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_SIMULATE_ID STREQUAL "MSVC")
  set(runtime_query --rtlib=compiler-rt --print-libgcc-file-name)
  if(CMAKE_CXX_COMPILER_FRONTEND_VARIANT STREQUAL "MSVC")
    list(TRANSFORM runtime_query PREPEND /clang:)
  endif()
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${runtime_query} ERROR_QUIET
                  OUTPUT_VARIABLE wormhash_clang_runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(EXISTS "${wormhash_clang_runtime}" AND NOT WORMHASH_HEADERS_ONLY)
    file(TO_CMAKE_PATH "${wormhash_clang_runtime}" wormhash_clang_runtime)
    cmake_language(DEFER CALL target_link_libraries wormhash PUBLIC "${wormhash_clang_runtime}")
  endif()
endif()
