# This directory chooses an installed Abseil, which the rest of the project cannot see.
# It links wormhash only through a library of the top level.
set(absl_DIR ${APP_ABSEIL})
find_package(absl CONFIG REQUIRED)
add_executable(app ../answers.cc)
target_link_libraries(app PRIVATE parent::middle absl::status)
