load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

cc_library(
    name = "headers",
    hdrs = glob(["*.h"]) + ["baselines.cc"],
    include_prefix = "wormhash/bench",
)

# Build this target with `-c opt`. Only the CMake build includes the benchmarks of other filter
# libraries, because the Bazel registry lacks those libraries.
cc_binary(
    name = "bench",
    srcs = glob(
        ["*.cc"],
        exclude = [
            "acero_benchmark.cc",
            "boost_benchmark.cc",
            "leveldb_benchmark.cc",
            "peers_benchmark.cc",
        ],
    ),
    copts = COPTS,
    deps = [
        ":headers",
        "//:wormhash",
        "//bloom_simulation_tests:simulation",
        "//support",
        "@abseil-cpp//absl/container:flat_hash_map",
        "@abseil-cpp//absl/container:flat_hash_set",
        "@google_benchmark//:benchmark",
        "@highway//:hwy",
    ],
)
