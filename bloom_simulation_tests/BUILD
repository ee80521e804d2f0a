load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

cc_library(
    name = "simulation",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/bloom_simulation_tests",
    visibility = ["//:__subpackages__"],
    deps = [
        "//:private_headers",
        "//:wormhash",
        "//simulator",
        "//support",
        "@abseil-cpp//absl/algorithm:container",
        "@abseil-cpp//absl/numeric:bits",
        "@abseil-cpp//absl/numeric:int128",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/types:span",
    ],
)

# bazel run //bloom_simulation_tests:simulate -- ARGS is `wormhash simulate ARGS`.
cc_binary(
    name = "simulate",
    args = ["simulate"],
    deps = ["//cli:simulate_main"],
)
