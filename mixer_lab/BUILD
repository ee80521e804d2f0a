load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

cc_library(
    name = "mixer_lab",
    srcs = glob(["*.cc"]),
    hdrs = glob(["*.h"]) + ["flip_counter.cc"],
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/mixer_lab",
    visibility = ["//:__subpackages__"],
    deps = [
        "//:wormhash",
        "//support",
        "@abseil-cpp//absl/strings:str_format",
        "@highway//:hwy",
    ],
)
