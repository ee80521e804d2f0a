# Chooses the library's own dependencies: Abseil, Highway and xxHash.
#
# A parent project may define its own copy of each, before or after it adds wormhash. So this file
# looks for the system's copies now, and makes its choice once the top-level project has been read.
# Our interface has Abseil's types in it, so a program must have exactly one Abseil. Highway and
# xxHash are compiled into the library from their headers, so any number of copies is safe.

include(${CMAKE_CURRENT_LIST_DIR}/Abseil.cmake)

# Finds an installed package, unless the parent has already defined `target`. The folder that it
# finds is taken out of the cache, where it would decide the parent's own later search.
macro(wormhash_find_for_now name target)
  if(NOT TARGET ${target})
    set(was_chosen "$CACHE{${name}_DIR}")
    find_package(${name} CONFIG QUIET)
    set_property(GLOBAL PROPERTY wormhash_${name}_dir ${${name}_DIR})
    if(NOT was_chosen)
      unset(${name}_DIR CACHE)
    endif()
  endif()
endmacro()

# Records the include folders of `target` as those of `package`.
function(wormhash_take_headers package target)
  wormhash_include_folders(folders ${target})
  set_property(GLOBAL PROPERTY wormhash_${package}_headers "${folders}")
endfunction()

# Takes the headers of `target`, unless they are older than `oldest`. The other arguments are the
# macros in `header` that give the version. A release that has moved those macros is new enough.
function(wormhash_take_if_new_enough package target oldest header)
  if(NOT TARGET ${target})
    return()
  endif()
  set(version "")
  foreach(macro ${ARGN})
    wormhash_read_macro(part ${target} ${header} ${macro})
    list(APPEND version ${part})
  endforeach()
  list(JOIN version . version)
  if(version STREQUAL "" OR NOT version VERSION_LESS oldest)
    wormhash_take_headers(${package} ${target})
  else()
    set_property(GLOBAL PROPERTY wormhash_${package}_refusal
                 "wormhash cannot use the target ${target}, which has version ${version}. It needs ${oldest} or later.")
  endif()
endfunction()

# Takes each dependency that the current directory can see, in place of any that was taken before.
function(wormhash_take_visible_targets)
  foreach(target wormhash_system_hwy hwy::hwy hwy)
    wormhash_take_if_new_enough(libhwy-dev ${target} 1.0.1 hwy/highway.h HWY_MAJOR HWY_MINOR HWY_PATCH)
  endforeach()
  wormhash_take_if_new_enough(libxxhash-dev xxHash::xxhash 0.8 xxhash.h XXH_VERSION_MAJOR XXH_VERSION_MINOR)
  if(TARGET absl::statusor)
    wormhash_take_headers(libabsl-dev absl::statusor)
    wormhash_abseil_release(release)
    set_property(TARGET wormhash_worm PROPERTY WORMHASH_ABSEIL_RELEASE "${release}")
  endif()
endfunction()

function(wormhash_report_missing)
  foreach(package libabsl-dev libhwy-dev libxxhash-dev)
    get_property(is_found GLOBAL PROPERTY wormhash_${package}_headers SET)
    if(NOT is_found)
      get_property(refusal GLOBAL PROPERTY wormhash_${package}_refusal)
      if(refusal)
        message(SEND_ERROR "${refusal}")
      endif()
      if(package STREQUAL libxxhash-dev)
        message(NOTICE "To use your own copy of xxhash.h, set WORMHASH_XXHASH_INCLUDE_DIR to its folder.")
      endif()
      wormhash_missing(${package})
    endif()
  endforeach()
  wormhash_stop_if_missing()
endfunction()

# Makes our targets link the Abseil that the current directory sees. CMake looks up a library's name
# in the directory that linked it, so each name is removed and linked again from here.
function(wormhash_link_abseil_again)
  get_property(targets GLOBAL PROPERTY wormhash_targets)
  foreach(target ${targets})
    get_property(private TARGET ${target} PROPERTY LINK_LIBRARIES)
    get_property(public TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
    foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
      get_property(others TARGET ${target} PROPERTY ${property})
      list(FILTER others EXCLUDE REGEX "absl::")
      set_property(TARGET ${target} PROPERTY ${property} "${others}")
    endforeach()
    list(FILTER private INCLUDE REGEX "^absl::")
    list(FILTER public INCLUDE REGEX "^absl::")
    list(REMOVE_ITEM private ${public})
    target_link_libraries(${target} PUBLIC ${public} PRIVATE ${private})
  endforeach()
endfunction()

# Makes our sources include the chosen headers of `package`, through files that name their whole
# paths. Other copies on the parent's include path then cannot displace them. Their folder also stays
# off the path, because it may hold another Abseil, or be the host's /usr/include in a cross build.
# `main` is one of the headers, and the other arguments are patterns that match the rest.
function(wormhash_use_headers package main)
  get_property(folders GLOBAL PROPERTY wormhash_${package}_headers)
  wormhash_find_header(path "${folders}" ${main})
  set(forwarders ${wormhash_BINARY_DIR}/prefixed)
  if(NOT path)
    # The folders are generator expressions, as Conan's are.
    string(REGEX REPLACE "/.*" "" top ${main})
    file(REMOVE_RECURSE ${forwarders}/${top})
    target_include_directories(wormhash_settings SYSTEM INTERFACE ${folders})
    return()
  endif()
  string(REGEX REPLACE "/+${main}$" "" folder "${path}")
  list(TRANSFORM ARGN PREPEND "${folder}/" OUTPUT_VARIABLE patterns)
  file(GLOB headers RELATIVE "${folder}" "${path}" ${patterns})
  foreach(header ${headers})
    file(CONFIGURE OUTPUT ${forwarders}/${header}
         CONTENT "#pragma GCC system_header\n#include \"${folder}/${header}\"\n")
  endforeach()
endfunction()

# Sets `out` to the folders of the Abseil packages that the given directories have found.
function(wormhash_list_abseil_packages out)
  set(folders "")
  foreach(directory ${ARGN})
    get_directory_property(is_found DIRECTORY ${directory} DEFINITION absl_FOUND)
    get_directory_property(folder DIRECTORY ${directory} DEFINITION absl_DIR)
    if(is_found)
      list(APPEND folders ${folder})
    endif()
  endforeach()
  set(${out} "${folders}" PARENT_SCOPE)
endfunction()

# This function runs in the top-level directory, after all of its commands.
function(wormhash_choose_dependencies)
  # If another directory has found a different Abseil, the top level finds that one too. The
  # directories that link wormhash decide, if any of them has found one.
  wormhash_list_users(users)
  wormhash_list_abseil_packages(packages ${users})
  if(NOT packages)
    wormhash_list_directories(directories ${CMAKE_SOURCE_DIR})
    wormhash_list_abseil_packages(packages ${directories})
  endif()
  get_property(absl_was_in GLOBAL PROPERTY wormhash_absl_dir)
  foreach(theirs ${packages})
    if(DEFINED absl_was_in AND NOT TARGET absl::statusor AND NOT theirs STREQUAL absl_was_in)
      set(absl_DIR ${theirs})
      find_package(absl CONFIG QUIET)
    endif()
  endforeach()
  if(DEFINED absl_was_in AND TARGET absl::statusor AND NOT wormhash_IS_TOP_LEVEL)
    wormhash_link_abseil_again()
  endif()
  # The next run of CMake finds the same packages, even if its environment differs.
  foreach(name absl hwy)
    get_property(folder GLOBAL PROPERTY wormhash_${name}_dir)
    if(folder)
      set(${name}_DIR ${folder} CACHE PATH "The folder of the CMake package ${name}")
    endif()
  endforeach()

  wormhash_take_visible_targets()
  wormhash_report_missing()
  wormhash_check_abseil_standard()
  get_property(release TARGET wormhash_worm PROPERTY WORMHASH_ABSEIL_RELEASE)
  wormhash_check_users_have_abseil("${release}")
  # The compiler checks this number, and so catches an Abseil that was not found as a CMake package.
  if(release MATCHES "^([0-9]+)")
    set(definition WORMHASH_INTERNAL_ABSEIL_RELEASE=${CMAKE_MATCH_1})
    target_compile_definitions(wormhash PUBLIC ${definition})
    set_property(TARGET wormhash_worm PROPERTY WORMHASH_ABSEIL_FLAG -D${definition})
  endif()
  wormhash_use_headers(libhwy-dev hwy/highway.h hwy/*.h hwy/ops/*.h)
  wormhash_use_headers(libxxhash-dev xxhash.h)
endfunction()

wormhash_find_for_now(absl absl::statusor)
if(NOT TARGET hwy AND NOT TARGET hwy::hwy)
  wormhash_find_for_now(hwy hwy::hwy)
endif()
# Highway's headers alone are enough. They serve if there is no package, or if the parent's Highway
# is too old.
if(NOT CMAKE_DISABLE_FIND_PACKAGE_hwy)
  find_path(wormhash_system_hwy_folder hwy/highway.h NO_CACHE)
  if(wormhash_system_hwy_folder)
    add_library(wormhash_system_hwy INTERFACE IMPORTED)
    target_include_directories(wormhash_system_hwy INTERFACE ${wormhash_system_hwy_folder})
  endif()
endif()
find_path(WORMHASH_XXHASH_INCLUDE_DIR xxhash.h)
if(WORMHASH_XXHASH_INCLUDE_DIR)
  set_property(GLOBAL PROPERTY wormhash_libxxhash-dev_headers ${WORMHASH_XXHASH_INCLUDE_DIR})
endif()
wormhash_take_visible_targets()

# The other components cannot wait for their packages, so one error names all that are missing now.
get_property(others_are_missing GLOBAL PROPERTY wormhash_missing SET)
if(PROJECT_IS_TOP_LEVEL OR others_are_missing)
  wormhash_report_missing()
endif()
cmake_language(DEFER DIRECTORY ${CMAKE_SOURCE_DIR} CALL wormhash_choose_dependencies)
