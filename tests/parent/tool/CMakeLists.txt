# This directory stands for a separate program, which has another Abseil and does not link wormhash.
set(absl_DIR ${TOOL_ABSEIL})
find_package(absl CONFIG REQUIRED)
