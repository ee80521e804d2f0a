load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

DEPS = [
    "//:simulate",
    "//simulator",
    "//:wormhash",
    "//bloom_simulation_tests:simulation",
    "//support",
    "//:private_headers",
    "@abseil-cpp//absl/numeric:bits",
    "@abseil-cpp//absl/status",
    "@abseil-cpp//absl/status:statusor",
    "@abseil-cpp//absl/strings",
    "@abseil-cpp//absl/types:span",
    "@abseil-cpp//absl/container:flat_hash_map",
    "@abseil-cpp//absl/container:flat_hash_set",
    "@highway//:hwy",
]

cc_library(
    name = "baselines",
    srcs = ["baselines.cc"],
    hdrs = [
        "baselines.cc",
        "baselines.h",
        "loops.h",
        "versus/race.h",
    ],
    copts = COPTS,
    include_prefix = "wormhash/bench",
    deps = DEPS,
)

cc_library(
    name = "headers",
    hdrs = glob(
        ["*.h"],
        exclude = [
            "baselines.h",
            "loops.h",
        ],
    ),
    copts = COPTS,
    include_prefix = "wormhash/bench",
    deps = DEPS + [
        ":baselines",
        "@google_benchmark//:benchmark",
    ],
)

# The worm against fastrange double hashing, in one table. Build this target with `-c opt`.
cc_binary(
    name = "versus",
    srcs = glob(["versus/*.cc"]) + ["//cli:simulate/unpack_by_program.cc"],
    copts = COPTS,
    deps = DEPS + [
        ":baselines",
        "//cli:common",
        "@abseil-cpp//absl/strings:str_format",
    ],
)

# Build this target with `-c opt`. Only the CMake build includes the benchmarks of other filter
# libraries, because the Bazel registry lacks those libraries.
cc_binary(
    name = "bench",
    srcs = glob(
        ["*.cc"],
        exclude = [
            "acero_benchmark.cc",
            "baselines.cc",
            "boost_benchmark.cc",
            "leveldb_benchmark.cc",
            "peers_benchmark.cc",
        ],
    ),
    copts = COPTS,
    deps = DEPS + [
        ":baselines",
        ":headers",
        "@google_benchmark//:benchmark",
    ],
)
