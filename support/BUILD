load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

cc_library(
    name = "support",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/support",
    linkopts = ["-pthread"],
    visibility = ["//:__subpackages__"],
    deps = [
        "//:wormhash",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/strings",
    ],
)
