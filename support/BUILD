load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS", "THREAD_LINKOPTS")

cc_library(
    name = "support",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/support",
    linkopts = THREAD_LINKOPTS,
    visibility = ["//:__subpackages__"],
    deps = [
        "//:private_headers",
        "//:wormhash",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
    ],
)
