# Install rules and packages. An installed tree may be moved anywhere.

include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/wormhash)
install(TARGETS wormhash_worm wormhash_leveldb EXPORT wormhash-header-targets)
install(EXPORT wormhash-header-targets NAMESPACE wormhash:: DESTINATION ${package_dir})
install(DIRECTORY include/wormhash DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES LICENSE README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
# The release of Abseil is filled in last, because a parent may still replace Abseil.
set(abseil_release $<TARGET_PROPERTY:wormhash_worm,WORMHASH_ABSEIL_RELEASE>)
configure_package_config_file(cmake/wormhash-config.cmake.in wormhash-config.cmake.gen
                              INSTALL_DESTINATION ${package_dir})
file(GENERATE OUTPUT wormhash-config.cmake INPUT ${PROJECT_BINARY_DIR}/wormhash-config.cmake.gen)
# Every release is backward compatible, even across major versions.
write_basic_package_version_file(wormhash-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/wormhash-config.cmake
              ${PROJECT_BINARY_DIR}/wormhash-config-version.cmake
              cmake/Abseil.cmake cmake/Inspect.cmake
        DESTINATION ${package_dir})
if(WORMHASH_HEADERS_ONLY)
  return()
endif()

install(TARGETS wormhash wormhash_simulate EXPORT wormhash-targets)
install(EXPORT wormhash-targets NAMESPACE wormhash:: DESTINATION ${package_dir})

file(RELATIVE_PATH libdir_to_includedir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(shared_flags "")
set(static_libs "")
if(BUILD_SHARED_LIBS)
  set(shared_flags -DWORMHASH_SHARED)
else()
  # A C compiler does not link the C++ runtime or libm by default, so the .pc file lists them.
  set(static_libs ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(FILTER static_libs INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
  list(TRANSFORM static_libs PREPEND -l)
  list(JOIN static_libs " " static_libs)
endif()
set(abseil_flag $<TARGET_PROPERTY:wormhash_worm,WORMHASH_ABSEIL_FLAG>)
configure_file(cmake/wormhash.pc.in wormhash.pc.gen @ONLY)
file(GENERATE OUTPUT wormhash.pc INPUT ${PROJECT_BINARY_DIR}/wormhash.pc.gen)
configure_file(cmake/wormhash-simulate.pc.in wormhash-simulate.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/wormhash.pc ${PROJECT_BINARY_DIR}/wormhash-simulate.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(origin $ORIGIN)
if(APPLE)
  set(origin @loader_path)
endif()
# A parent's Abseil is installed beside the library, and the loader does not use a program's search
# path for the dependencies of the program's libraries.
if(BUILD_SHARED_LIBS)
  set_property(TARGET wormhash APPEND PROPERTY INSTALL_RPATH ${origin})
endif()

if(WORMHASH_BUILD_CLI)
  file(RELATIVE_PATH bindir_to_libdir ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(BUILD_SHARED_LIBS)
    set_target_properties(wormhash_cli PROPERTIES INSTALL_RPATH "${origin}/${bindir_to_libdir}")
  endif()
  install(TARGETS wormhash_cli)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_PACKAGE_CONTACT "The wormhash maintainers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  # dpkg-shlibdeps adds the packages of the libraries that the command loads.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libabsl-dev)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  include(CPack)
endif()
