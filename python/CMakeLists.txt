# Builds the Python extension. pip runs this file through pyproject.toml. After an ordinary CMake
# build, the package can be imported from the python folder of the build tree.

execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

set(CMAKE_UNITY_BUILD OFF)
file(GLOB sources CONFIGURE_DEPENDS src/*.cc)
if(SKBUILD_SABI_COMPONENT)
  set(stable_abi STABLE_ABI)
endif()
# NB_DOMAIN gives this module its own copies of nanobind's function types. __init__.py can then make
# those types picklable without affecting other modules.
nanobind_add_module(wormhash_python NB_DOMAIN wormhash NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS
                    ${stable_abi} ${sources})
wormhash_configure(wormhash_python)
target_link_libraries(wormhash_python
  PRIVATE wormhash absl::cleanup absl::function_ref absl::str_format)
set(package ${CMAKE_CURRENT_BINARY_DIR}/wormhash)
set_target_properties(wormhash_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON)
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/wormhash wormhash/*.py)
foreach(module ${modules})
  configure_file(wormhash/${module} ${package}/${module} COPYONLY)
endforeach()

if(NOT SKBUILD)
  return()
endif()

# scripts/wheel links Abseil statically. Any other build copies the system's shared Abseil into the
# wheel, because the system's static build cannot go into a module.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # --disable-new-dtags sets RPATH instead of RUNPATH. The copied libraries need one another, and
  # the loader searches RPATH, but not RUNPATH, for such indirect dependencies.
  target_link_options(wormhash_python PRIVATE
    LINKER:--disable-new-dtags LINKER:--as-needed LINKER:--version-script,${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(wormhash_python PROPERTIES INSTALL_RPATH $ORIGIN/libs)
  install(CODE [[
    file(GET_RUNTIME_DEPENDENCIES MODULES $<TARGET_FILE:wormhash_python>
         RESOLVED_DEPENDENCIES_VAR libraries
         PRE_INCLUDE_REGEXES "^libabsl" PRE_EXCLUDE_REGEXES ".")
    foreach(library ${libraries})
      get_filename_component(name ${library} NAME)
      file(REAL_PATH ${library} contents)
      file(INSTALL ${contents} DESTINATION ${CMAKE_INSTALL_PREFIX}/wormhash/libs RENAME ${name})
    endforeach()
  ]] COMPONENT python)
endif()
install(TARGETS wormhash_python LIBRARY DESTINATION wormhash COMPONENT python)
