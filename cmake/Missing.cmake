# Tells the user which packages are missing, with the one command that installs them all.

# Records that the apt package `package` is missing. packages.txt has its names on other systems.
function(wormhash_missing package)
  set_property(GLOBAL APPEND PROPERTY wormhash_missing ${package})
endfunction()

# Stops with an error if wormhash_missing() has recorded any package.
function(wormhash_stop_if_missing)
  get_property(missing GLOBAL PROPERTY wormhash_missing)
  if(NOT missing)
    return()
  endif()
  # The install commands are in the same order as the columns of packages.txt.
  set(commands "sudo apt-get install" "sudo dnf install" "sudo pacman -S --needed" "sudo apk add"
               "brew install")
  set(advice "Install this system's equivalents of Debian's")
  set(column 0)
  foreach(command ${commands})
    string(REGEX REPLACE "^(sudo )?([^ ]+) .*" "\\2" manager "${command}")
    unset(manager_path)
    find_program(manager_path ${manager} NO_CACHE NO_CMAKE_SYSTEM_PATH)
    if(manager_path)
      set(advice "${command}")
      list(FIND commands "${command}" column)
      break()
    endif()
  endforeach()
  file(STRINGS ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/packages.txt rows)
  foreach(row ${rows})
    string(REGEX MATCHALL "[^ ]+" names "${row}")
    list(GET names 0 name)
    if(name IN_LIST missing)
      list(GET names ${column} name)
      list(APPEND packages ${name})
    endif()
  endforeach()
  list(REMOVE_ITEM packages -)
  list(REMOVE_DUPLICATES packages)
  list(JOIN packages " " packages)
  if(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR
      "wormhash needs these libraries for ${CMAKE_SYSTEM_NAME}, where this machine's own packages "
      "cannot serve: ${packages}. Add their sources to your project, or name a folder that has "
      "them in CMAKE_PREFIX_PATH. docs/windows.md has an example.")
  endif()
  message(FATAL_ERROR "wormhash needs packages that are missing:\n  ${advice} ${packages}\n")
endfunction()

# Calls find_package(${name} ...), and records the apt package `package` as missing if that fails.
macro(wormhash_find package name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    wormhash_missing(${package})
  endif()
endmacro()
