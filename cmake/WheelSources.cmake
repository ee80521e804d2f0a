# scripts/wheel makes CMake include this file first. It compiles Abseil and Highway from the sources
# in WORMHASH_WHEEL_SOURCES, so that they can be linked into the Python module.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(ABSL_PROPAGATE_CXX_STD ON CACHE BOOL "")
foreach(part CONTRIB EXAMPLES TESTS)
  set(HWY_ENABLE_${part} OFF CACHE BOOL "")
endforeach()
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:--gc-sections)
foreach(library abseil highway)
  add_subdirectory(${WORMHASH_WHEEL_SOURCES}/${library} ${library} EXCLUDE_FROM_ALL)
endforeach()
