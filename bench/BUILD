load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

DEPS = [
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
    "@google_benchmark//:benchmark",
    "@highway//:hwy",
]

cc_library(
    name = "headers",
    hdrs = glob(["*.h"]) + ["baselines.cc"],
    copts = COPTS,
    include_prefix = "wormhash/bench",
    deps = DEPS,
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
    deps = DEPS + [":headers"],
)
