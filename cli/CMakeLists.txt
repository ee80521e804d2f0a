find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(BZip2 REQUIRED)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET zlib libzstd liblzma liblz4)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(wormhash_cli ${sources})
wormhash_configure(wormhash_cli)
set_target_properties(wormhash_cli PROPERTIES OUTPUT_NAME wormhash UNITY_BUILD_BATCH_SIZE 16)
target_link_libraries(wormhash_cli PRIVATE
  wormhash_tools CLI11::CLI11 nlohmann_json::nlohmann_json Iconv::Iconv
  BZip2::BZip2 PkgConfig::codecs)

# These are slow to optimise, and run only once.
set_source_files_properties(args/parser.cc output/report.cc PROPERTIES COMPILE_OPTIONS -O0)

# The command writes its own man page and completion, from the source of its --help.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET wormhash_cli POST_BUILD
    COMMAND wormhash_cli --generate-man >wormhash.1
    COMMAND wormhash_cli --generate-bash >wormhash.bash
    BYPRODUCTS wormhash.1 wormhash.bash)
  if(WORMHASH_INSTALL)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wormhash.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/wormhash.bash RENAME wormhash
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  endif()
endif()
