find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(Iconv REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(wormhash_cli ${sources})
wormhash_configure(wormhash_cli)
set_target_properties(wormhash_cli PROPERTIES OUTPUT_NAME wormhash UNITY_BUILD_BATCH_SIZE 16)
target_link_libraries(wormhash_cli PRIVATE
  wormhash_tools absl::flat_hash_set CLI11::CLI11 nlohmann_json::nlohmann_json Iconv::Iconv)

# These are slow to optimise, and run only once.
set_source_files_properties(args/parser.cc output/report.cc PROPERTIES COMPILE_OPTIONS -O0)
