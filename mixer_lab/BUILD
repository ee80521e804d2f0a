load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

cc_library(
    name = "mixer_lab",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]),
    copts = OPTIMISED_COPTS,
    visibility = ["//:__subpackages__"],
    deps = [
        "//:wormhash",
        "//support",
        "@abseil-cpp//absl/strings:str_format",
        "@highway//:hwy",
    ],
)
