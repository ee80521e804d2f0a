find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
# The folder simulate/ is a program that only Bazel builds.
list(FILTER sources EXCLUDE REGEX "/(main|simulate/[^/]*)\\.cc$")
# All but main() is a library, so that tests can link the parts.
add_library(wormhash_cli_parts STATIC ${sources})
wormhash_configure(wormhash_cli_parts)
set_target_properties(wormhash_cli_parts PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
target_link_libraries(wormhash_cli_parts PUBLIC
  wormhash_tools CLI11::CLI11 nlohmann_json::nlohmann_json simdjson::simdjson Iconv::Iconv
  BZip2::BZip2 LibLZMA::LibLZMA ZLIB::ZLIB PkgConfig::wormhash_lz4 PkgConfig::wormhash_zstd)

add_executable(wormhash_cli main.cc)
wormhash_configure(wormhash_cli)
set_target_properties(wormhash_cli PROPERTIES OUTPUT_NAME wormhash)
target_link_libraries(wormhash_cli PRIVATE wormhash_cli_parts)

# These files are slow to optimise, and their code runs only once per command.
set_source_files_properties(args/parser.cc output/report.cc PROPERTIES COMPILE_OPTIONS -O0)

# This file is compiled alone, so that simdjson's macros reach no other.
set_source_files_properties(input/json.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The built program generates its own man page and bash completion from its --help text.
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
