load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

cc_library(
    name = "simulator",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/simulator",
    visibility = ["//:__subpackages__"],
    deps = [
        "//:private_headers",
        "//:simulate_headers",
        "//:wormhash",
        "//support",
        "@abseil-cpp//absl/algorithm:container",
        "@abseil-cpp//absl/numeric:int128",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/types:span",
    ],
)
