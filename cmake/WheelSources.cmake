# scripts/wheel makes CMake include this file first. It compiles Abseil from the sources in
# WORMHASH_WHEEL_SOURCES, so that it can be linked into the Python module.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(ABSL_PROPAGATE_CXX_STD ON CACHE BOOL "")
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections)
add_subdirectory(${WORMHASH_WHEEL_SOURCES}/abseil abseil EXCLUDE_FROM_ALL)
