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
        "//:private_headers",
        "//:wormhash",
        "//support",
        "@abseil-cpp//absl/numeric:bits",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/strings:str_format",
        "@abseil-cpp//absl/types:span",
        "@highway//:hwy",
    ],
)
