# Stops CMake if the program's Abseil cannot work with wormhash. The build includes this file, and
# so does the installed package.

include("${CMAKE_CURRENT_LIST_DIR}/Inspect.cmake")

# Sets `out` to a name that two copies of Abseil share only if they have the same symbols. The name
# is "()" if Abseil's headers cannot be found.
function(wormhash_abseil_release out)
  wormhash_read_macro(version absl::statusor absl/base/config.h ABSL_LTS_RELEASE_VERSION)
  wormhash_read_macro(namespace absl::statusor absl/base/options.h ABSL_OPTION_INLINE_NAMESPACE_NAME)
  string(STRIP "${version} (${namespace})" release)
  set(${out} "${release}" PARENT_SCOPE)
endfunction()

# Sets `out` to an error message if this directory sees another Abseil than `release`, which wormhash
# was built with, and otherwise to "".
function(wormhash_abseil_mismatch out release)
  set(${out} "" PARENT_SCOPE)
  if(NOT TARGET absl::statusor)
    return()
  endif()
  wormhash_abseil_release(theirs)
  get_property(is_imported TARGET absl::statusor PROPERTY IMPORTED)
  if(is_imported AND absl_SOURCE_DIR AND (TARGET absl_statusor OR TARGET statusor))
    set(theirs "from ${absl_SOURCE_DIR} as well")
  endif()
  if(NOT theirs STREQUAL release AND NOT "()" STREQUAL theirs AND NOT "()" STREQUAL release)
    string(CONCAT problem
      "The installed wormhash was built with Abseil ${release}, but this project uses Abseil "
      "${theirs}, and a program must have only one. Build wormhash inside this project, with "
      "add_subdirectory() or FetchContent. Or install a wormhash that was built with your Abseil, "
      "and add that Abseil before find_package(wormhash). If you link only wormhash::worm or "
      "wormhash::leveldb, which need no Abseil, call find_package(wormhash COMPONENTS worm).")
    set(${out} "${problem}" PARENT_SCOPE)
  endif()
endfunction()

# Stops if this directory sees another Abseil than `release`, and some target links the library.
function(wormhash_check_abseil_is release)
  wormhash_abseil_mismatch(problem "${release}")
  if(NOT problem)
    return()
  endif()
  wormhash_list_users(users)
  if(users)
    message(FATAL_ERROR "${problem}")
  endif()
endfunction()

# Stops if a directory links wormhash, but has found another version of Abseil than `release`. The
# targets of that Abseil cannot be seen from here, so only the version's number is compared.
function(wormhash_check_users_have_abseil release)
  wormhash_list_users(users)
  foreach(directory ${users})
    get_directory_property(theirs DIRECTORY "${directory}" DEFINITION absl_VERSION)
    if(theirs AND release MATCHES "^([0-9]+)")
      if(NOT theirs MATCHES "^${CMAKE_MATCH_1}")
        message(FATAL_ERROR
          "wormhash uses Abseil ${release}, but ${directory} links it with Abseil ${theirs}, and a "
          "program must have only one. Find or add your Abseil once, in the top-level "
          "CMakeLists.txt, and add wormhash with add_subdirectory() or FetchContent.")
      endif()
    endif()
  endforeach()
endfunction()

# Stops if the parent compiles Abseil as C++14. An older Abseil then has a string_view of its own,
# while our C++17 code would call its functions with std::string_view.
function(wormhash_check_abseil_standard)
  if(NOT TARGET absl::strings)
    return()
  endif()
  get_property(is_imported TARGET absl::strings PROPERTY IMPORTED)
  wormhash_read_macro(follows_standard absl::statusor absl/base/options.h ABSL_OPTION_USE_STD_STRING_VIEW)
  if(is_imported OR NOT follows_standard STREQUAL 2)
    return()
  endif()
  get_property(standard TARGET absl::strings PROPERTY CXX_STANDARD)
  get_property(features TARGET absl::strings PROPERTY COMPILE_FEATURES)
  get_property(options TARGET absl::strings PROPERTY COMPILE_OPTIONS)
  if(NOT standard)
    set(standard ${CMAKE_CXX_STANDARD_DEFAULT})
  endif()
  if(standard MATCHES "^(98|11|14)$" AND
     NOT "${features} ${options} ${CMAKE_CXX_FLAGS}" MATCHES "(cxx_std_|\\+\\+)(1[7z]|2)")
    message(FATAL_ERROR
      "wormhash needs an Abseil that is compiled as C++17 or later, but this project compiles it as "
      "C++${standard}. Add set(CMAKE_CXX_STANDARD 17) before you add Abseil.")
  endif()
endfunction()
