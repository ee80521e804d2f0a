load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS", "THREAD_LINKOPTS")

exports_files(["LICENSE"])

# Each of these headers compiles for only one kind of processor, so `parse_headers` must skip them.
ONE_PROCESSOR_HEADERS = glob([
    "include/**/*_neon.h",
    "include/**/*x86.h",
]) + ["include/wormhash/internal/layouts/sectorized_called.h"]

SIMULATE_HEADERS = [
    "include/wormhash/internal/simulated.h",
    "include/wormhash/simulate.h",
]

cc_library(
    name = "wormhash",
    srcs = glob(["src/**/*.cc"]),
    hdrs = glob(
        ["include/**/*.h"],
        exclude = ONE_PROCESSOR_HEADERS + SIMULATE_HEADERS + ["include/wormhash/leveldb.h"],
    ),
    copts = OPTIMISED_COPTS,
    includes = ["include"],
    linkopts = THREAD_LINKOPTS,
    textual_hdrs = ONE_PROCESSOR_HEADERS,
    visibility = ["//visibility:public"],
    deps = [
        ":private_headers",
        "@abseil-cpp//absl/base:config",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/numeric:bits",
        "@abseil-cpp//absl/numeric:int128",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:cord",
        "@abseil-cpp//absl/time",
        "@abseil-cpp//absl/types:span",
        "@highway//:hwy",
        "@xxhash",
    ],
)

SIMULATE_DEPS = [
    ":wormhash",
    "@abseil-cpp//absl/status",
    "@abseil-cpp//absl/status:statusor",
    "@abseil-cpp//absl/types:span",
]

cc_library(
    name = "simulate",
    hdrs = SIMULATE_HEADERS,
    visibility = ["//visibility:public"],
    deps = SIMULATE_DEPS + ["//simulator"],
)

# The simulator implements these headers, so it cannot depend on the target above.
cc_library(
    name = "simulate_headers",
    hdrs = SIMULATE_HEADERS,
    visibility = ["//simulator:__pkg__"],
    deps = SIMULATE_DEPS,
)

# These headers need only the standard library.
cc_library(
    name = "worm",
    hdrs = [
        "include/wormhash/bare_filter.h",
        "include/wormhash/internal/arithmetic.h",
        "include/wormhash/internal/inline.h",
        "include/wormhash/internal/mix_steps.h",
        "include/wormhash/internal/mixer_table.h",
        "include/wormhash/mixers.h",
        "include/wormhash/worm.h",
    ],
    includes = ["include"],
    visibility = ["//visibility:public"],
)

# A user depends on this and on their own LevelDB, so that no other user needs one.
cc_library(
    name = "leveldb",
    hdrs = [
        "include/wormhash/internal/export.h",
        "include/wormhash/internal/plain_xxh3.h",
        "include/wormhash/internal/xxh.h",
    ],
    textual_hdrs = ["include/wormhash/leveldb.h"],
    visibility = ["//visibility:public"],
    deps = [
        ":worm",
        "@xxhash",  # The header does not use xxHash, but a user's program may rely on getting it here.
    ],
)

# The options in bazel/options.bzl put these on the include path, so a user cannot see them.
cc_library(
    name = "private_headers",
    textual_hdrs = glob(["src/**/*.h"]),
    visibility = ["//:__subpackages__"],
)
