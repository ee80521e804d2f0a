include(GoogleTest)

# Full optimisation of the tests themselves costs more than it saves, and so does any under a sanitizer.
set(optimisation -O1)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize" OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(optimisation -O0)
endif()

# Adds a GoogleTest program. The other arguments go to add_executable().
function(wormhash_add_tests target library)
  add_executable(${target} ${ARGN})
  wormhash_configure(${target})
  target_compile_options(${target} PRIVATE ${optimisation})
  target_link_libraries(${target} PRIVATE ${library} GTest::gtest_main)
endfunction()

# The tests of the library and the instruments are one program, since that is the quickest to build.
# The other three folders have programs of their own, below.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cc)
list(FILTER sources EXCLUDE REGEX "^(allocation|cli|leveldb)/")
set(tested wormhash_tools)
if(WIN32)
  # The instruments other than the simulator need a POSIX system. So do the tests that fork or call
  # setrlimit(), whose place system/windows.cc takes.
  set(tested wormhash_internals)
  set_target_properties(wormhash_tools PROPERTIES EXCLUDE_FROM_ALL ON)
  list(FILTER sources EXCLUDE REGEX "^(bloom_simulation_tests|mixer_lab|system)/|no_memory_test")
  # These tests include <windows.h>, whose macros must not reach the others.
  set_source_files_properties(hashing/hashers_test.cc include/few_keys_test.cc
                              PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wa,-mbig-obj>)
  wormhash_add_tests(wormhash_windows_tests wormhash_internals system/windows.cc)
  # A program's own `new` does not reach the code in a DLL.
  target_link_options(wormhash_windows_tests PRIVATE $<$<BOOL:${MINGW}>:-static>)
  gtest_discover_tests(wormhash_windows_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60)
  # scripts/check/windows runs this program.
  add_executable(wormhash_write_files interop/write_files.cc)
  wormhash_configure(wormhash_write_files)
  target_link_libraries(wormhash_write_files PRIVATE wormhash)
endif()
wormhash_add_tests(wormhash_tests "${tested};absl::hash" ${sources})
if(WIN32)
  target_sources(wormhash_tests PRIVATE $<TARGET_OBJECTS:wormhash_simulate>)
endif()
gtest_discover_tests(wormhash_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_TIMEOUT 60)

# Each folder's tests are also a program that is built only on request. Those of kinds/cuckoo are
# wormhash_kinds_cuckoo_tests, which `scripts/test --folder kinds/cuckoo` builds and runs.
foreach(source ${sources})
  get_filename_component(folder ${source} DIRECTORY)
  string(MAKE_C_IDENTIFIER wormhash_${folder}_tests target)
  set(library wormhash_internals absl::hash)
  if(IS_DIRECTORY ${PROJECT_SOURCE_DIR}/${folder} AND NOT folder STREQUAL "include")
    set(library wormhash_tools)
  endif()
  if(NOT TARGET ${target})
    wormhash_add_tests(${target} "${library}" EXCLUDE_FROM_ALL)
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
  target_sources(${target} PRIVATE ${source})
endforeach()
# One file compares these kinds' kernels with their scalar definitions, so each kind runs it too.
foreach(kind blocked cuckoo sectorized split_block standard)
  target_sources(wormhash_kinds_${kind}_tests PRIVATE kernels/kernels_test.cc)
endforeach()

# The inline single-key paths depend on the caller's flags, so they are tested
# once for each set that this processor can run.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$" AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  include(CheckCXXSourceRuns)
  foreach(feature avx2 avx512dq)
    check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"${feature}\"); }"
                          WORMHASH_RUNS_${feature})
    if(WORMHASH_RUNS_${feature})
      wormhash_add_tests(wormhash_${feature}_tests wormhash_internals kernels/kernels_test.cc)
      target_compile_options(wormhash_${feature}_tests PRIVATE -O1 -m${feature})
      add_test(NAME Kernels.with_${feature}_flags COMMAND wormhash_${feature}_tests)
    endif()
  endforeach()
  # A user's program on Windows need not have the macro that Windows.cmake defines for ours.
  if(MINGW AND WORMHASH_RUNS_avx2)
    wormhash_add_tests(wormhash_user_flags_tests wormhash_internals kernels/kernels_test.cc)
    target_compile_options(wormhash_user_flags_tests PRIVATE -O1 -mavx2 -UWORMHASH_UNALIGNED_VECTOR_MOVES)
    add_test(NAME Kernels.with_a_users_flags COMMAND wormhash_user_flags_tests)
  endif()
endif()

# This test replaces the allocator, so it is a program of its own. The linker's --wrap reaches only
# the calls in a static library.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT BUILD_SHARED_LIBS)
  file(GLOB sources CONFIGURE_DEPENDS allocation/*.cc)
  wormhash_add_tests(wormhash_allocation_tests wormhash::simulate ${sources})
  set_source_files_properties(allocation/failing_allocator.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  foreach(name aligned_alloc calloc free malloc mmap munmap pthread_create realloc)
    target_link_options(wormhash_allocation_tests PRIVATE LINKER:--wrap=${name})
  endforeach()
  gtest_discover_tests(wormhash_allocation_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60)
endif()

if(WORMHASH_LEVELDB)
  wormhash_add_tests(wormhash_leveldb_tests "wormhash::leveldb;${WORMHASH_LEVELDB}" leveldb/policy_test.cc)
  target_compile_options(wormhash_leveldb_tests PRIVATE -fno-rtti)  # LevelDB may have no RTTI.
  gtest_discover_tests(wormhash_leveldb_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_TIMEOUT 60)
endif()

foreach(name absent_members api api_1_1 api_1_2 api_1_3 api_1_4 keys_1_4 simulate_1_4)
  add_executable(wormhash_frozen_${name} frozen/${name}.cc)
  wormhash_configure(wormhash_frozen_${name})
  target_compile_options(wormhash_frozen_${name} PRIVATE ${optimisation})
  target_link_libraries(wormhash_frozen_${name} PRIVATE wormhash)
  add_test(NAME Frozen.${name} COMMAND wormhash_frozen_${name})
endforeach()
target_link_libraries(wormhash_frozen_simulate_1_4 PRIVATE wormhash::simulate)

enable_language(C)
foreach(name c_api c_api_1_2 c_api_1_3 c_api_1_4)
  set(target wormhash_frozen_${name})
  add_executable(${target} frozen/${name}.c)
  wormhash_configure(${target})
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF UNITY_BUILD OFF)
  target_compile_options(${target} PRIVATE -pedantic)
  target_link_libraries(${target} PRIVATE wormhash)
  add_test(NAME Frozen.${name} COMMAND ${target} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

if(WORMHASH_BUILD_CLI AND NOT CMAKE_CROSSCOMPILING)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  wormhash_add_tests(wormhash_cli_tests wormhash_cli_parts cli/dedup_parts_test.cc)
  gtest_discover_tests(wormhash_cli_tests DISCOVERY_TIMEOUT 60)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # The tests find this beside the command. A sanitizer must not instrument it, since it is loaded
    # into programs that have none.
    add_library(wormhash_fake_system MODULE cli/fake_system.cc)
    wormhash_configure(wormhash_fake_system)
    target_compile_options(wormhash_fake_system PRIVATE -fno-sanitize=all -U_FORTIFY_SOURCE)
    target_link_options(wormhash_fake_system PRIVATE -fno-sanitize=all)
    set_target_properties(wormhash_fake_system PROPERTIES
      PREFIX "" OUTPUT_NAME fake_system LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:wormhash_cli>)
  endif()
  file(GLOB scripts CONFIGURE_DEPENDS cli/*_test.py)
  foreach(script ${scripts})
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME Cli.${name} COMMAND Python3::Interpreter -B ${script})
    set_tests_properties(Cli.${name} PROPERTIES ENVIRONMENT WORMHASH=$<TARGET_FILE:wormhash_cli>)
  endforeach()
  foreach(name floors packages)
    add_test(NAME Setup.${name}
             COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/setup/${name}_test.py)
  endforeach()
  foreach(name flags flags_1_1 flags_1_2 flags_1_3 flags_1_4 flags_keys_1_4 flags_remove_1_4)
    add_test(NAME Frozen.${name}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/frozen/${name}.sh $<TARGET_FILE:wormhash_cli>)
  endforeach()
endif()

if(WORMHASH_BUILD_PYTHON AND WORMHASH_BUILD_CLI)
  file(GLOB scripts CONFIGURE_DEPENDS python/*_test.py)
  foreach(script ${scripts})
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME Python.${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q --tb=short -p no:cacheprovider ${script})
    set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT
      "WORMHASH=$<TARGET_FILE:wormhash_cli>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  endforeach()
endif()

# These are the tests that use threads, which are all that ThreadSanitizer needs to build.
wormhash_add_tests(wormhash_thread_tests wormhash_internals EXCLUDE_FROM_ALL
  handle/lifetimes_test.cc include/concurrent_filter_test.cc parallel/parallel_inserter_test.cc
  simulator/simulate_scheme_test.cc $<TARGET_OBJECTS:wormhash_simulate>)
target_compile_options(wormhash_thread_tests PRIVATE -O1)

option(WORMHASH_FUZZ "Build the fuzzer, which needs clang" OFF)
if(WORMHASH_FUZZ)
  # Only the code under test gets coverage feedback, in copies that outrank the library's.
  set(splitter_sources csv encoding fields json key_batch later_header lines splitter table table_header)
  list(TRANSFORM splitter_sources REPLACE ".+" "../cli/input/\\0.cc")
  list(APPEND splitter_sources ../cli/args/numbers.cc)
  # A unity group is one object in the library, so the fuzzer replaces whole groups.
  set(library ${PROJECT_SOURCE_DIR}/src/wormhash)
  file(GLOB reader_sources ${library}/codes/*.cc ${library}/files/*.cc ${library}/kinds/*/*.cc ${library}/parquet/*.cc)
  list(FILTER reader_sources EXCLUDE REGEX "kernels.cc$")
  set(value_sources ${library}/text/value_text.cc)
  foreach(name reader splitter value)
    add_executable(wormhash_${name}_fuzzer fuzz/${name}_fuzzer.cc ${${name}_sources})
    wormhash_configure(wormhash_${name}_fuzzer)
    set_target_properties(wormhash_${name}_fuzzer PROPERTIES UNITY_BUILD_BATCH_SIZE 5)
    target_compile_options(wormhash_${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    target_link_options(wormhash_${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    target_link_libraries(wormhash_${name}_fuzzer PRIVATE wormhash_internals)
  endforeach()
  target_link_libraries(wormhash_splitter_fuzzer PRIVATE simdjson::simdjson absl::str_format)
endif()
