# Makes a shared build of the library export its interface and nothing else. Also defines the target
# wormhash_internals, for our own tools and tests, which call functions that are not exported.

if(NOT BUILD_SHARED_LIBS)
  add_library(wormhash_internals ALIAS wormhash)
  return()
endif()

set_target_properties(wormhash PROPERTIES
  DEFINE_SYMBOL WORMHASH_BUILDING_SHARED
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON
  WINDOWS_EXPORT_ALL_SYMBOLS OFF)
target_compile_definitions(wormhash INTERFACE WORMHASH_SHARED)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(wormhash PRIVATE "LINKER:--version-script,${CMAKE_CURRENT_LIST_DIR}/exports.map")
  set_property(TARGET wormhash APPEND PROPERTY LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()

# This archive holds the shared library's own objects, so nothing is compiled twice.
add_library(wormhash_internals STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:wormhash>)
wormhash_configure(wormhash_internals)
set_target_properties(wormhash_internals PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(wormhash_internals PUBLIC wormhash_worm ${public_libraries} ${private_libraries})
