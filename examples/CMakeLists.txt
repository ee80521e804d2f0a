foreach(example join_prefilter kv_store)
  add_executable(${example} ${example}.cc)
  wormhash_configure(${example})
  target_link_libraries(${example} PRIVATE wormhash::wormhash)
  add_test(NAME Example.${example} COMMAND ${example})
endforeach()

# scripts/check/simulate builds and runs these. They are listed here for the linter and for editors.
add_subdirectory(simulate EXCLUDE_FROM_ALL)
