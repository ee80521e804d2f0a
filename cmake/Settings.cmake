# The compiler settings of our own targets. None of them reaches a user's target.

# A target's linked options come last on its command line, so these outrank every flag of a parent.
add_library(wormhash_settings INTERFACE)

# -ffast-math would remove the checks for NaN and infinity, and a fused multiply-add could change a
# filter's size from one processor to the next.
set(options -fno-fast-math -ffp-contract=off)
if(PROJECT_IS_TOP_LEVEL OR WORMHASH_WERROR)
  list(APPEND options -Wall -Wextra -Wconversion $<$<BOOL:${WORMHASH_WERROR}>:-Werror>)
else()
  # A parent's warnings are meant for its own code, and must not stop ours from building.
  list(APPEND options -w)
endif()
if(CMAKE_CXX_COMPILER_FRONTEND_VARIANT STREQUAL "MSVC")
  list(TRANSFORM options PREPEND /clang: REGEX "^-")
endif()
# CMake drops an option that a parent has already given, even if the parent's next option undoes it.
# It keeps a group of options whole.
list(JOIN options " " options)
target_compile_options(wormhash_settings INTERFACE "SHELL:${options}")

# Marks `target` as one of ours.
function(wormhash_configure target)
  target_include_directories(${target} BEFORE PRIVATE ${wormhash_SOURCE_DIR}/src ${wormhash_BINARY_DIR}/prefixed)
  # A parent's precompiled header could include Highway or xxHash before we have configured them.
  set_target_properties(${target} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  set_property(GLOBAL APPEND PROPERTY wormhash_targets ${target})
endfunction()

# Links wormhash_settings after all of each target's other libraries. Any folder that it adds is
# then searched last, which matters if that holds another copy of Abseil. The property is set
# directly, because target_link_libraries() would make an installed archive depend on it.
function(wormhash_apply_settings)
  get_property(targets GLOBAL PROPERTY wormhash_targets)
  set_property(TARGET ${targets} APPEND PROPERTY LINK_LIBRARIES wormhash_settings)
endfunction()
cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL wormhash_apply_settings)
