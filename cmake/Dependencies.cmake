# The library's dependencies. A parent project's own targets come first.

# Reports what is missing, and goes on so that all of it is reported at once.
function(wormhash_missing what debian fedora homebrew)
  message(SEND_ERROR "wormhash needs ${what}. Install ${debian} on Debian or Ubuntu, "
                     "${fedora} on Fedora, or ${homebrew} with Homebrew.")
  set(WORMHASH_LACKS_A_PACKAGE ON PARENT_SCOPE)
endfunction()

find_package(Threads REQUIRED)

if(NOT TARGET absl::statusor)
  find_package(absl CONFIG QUIET)
  if(NOT absl_FOUND)
    wormhash_missing(Abseil libabsl-dev abseil-cpp-devel abseil)
  endif()
endif()

if(TARGET hwy)
  set(WORMHASH_HIGHWAY hwy)
else()
  if(NOT TARGET hwy::hwy)
    find_package(hwy CONFIG QUIET)
    if(NOT hwy_FOUND)
      wormhash_missing(Highway libhwy-dev highway-devel highway)
    endif()
  endif()
  set(WORMHASH_HIGHWAY hwy::hwy)
endif()

# Only the header: xxHash is compiled inline.
if(TARGET xxHash::xxhash)
  set(WORMHASH_XXHASH_INCLUDE_DIR $<TARGET_PROPERTY:xxHash::xxhash,INTERFACE_INCLUDE_DIRECTORIES>)
else()
  find_path(WORMHASH_XXHASH_INCLUDE_DIR xxhash.h)
  if(NOT WORMHASH_XXHASH_INCLUDE_DIR)
    wormhash_missing(xxHash libxxhash-dev xxhash-devel xxhash)
  endif()
endif()

if(WORMHASH_LACKS_A_PACKAGE)
  message(FATAL_ERROR "wormhash cannot be built without the packages named above.")
endif()
