load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

package(default_visibility = ["//:__subpackages__"])

DEPS = [
    "//:private_headers",
    "//:wormhash",
    "//support",
    "@abseil-cpp//absl/numeric:bits",
    "@abseil-cpp//absl/status",
    "@abseil-cpp//absl/status:statusor",
    "@abseil-cpp//absl/strings",
    "@abseil-cpp//absl/strings:str_format",
    "@abseil-cpp//absl/types:span",
]

# The simulation's program reads a mixer's steps, and needs nothing else of this folder.
cc_library(
    name = "mixer",
    srcs = ["mixer.cc"],
    hdrs = ["mixer.h"],
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/mixer_lab",
    deps = DEPS + ["@highway//:hwy"],
)

cc_library(
    name = "mixer_lab",
    srcs = glob(
        ["*.cc"],
        exclude = ["mixer.cc"],
    ),
    hdrs = glob(["*.h"]) + ["flip_counter.cc"],
    copts = OPTIMISED_COPTS,
    include_prefix = "wormhash/mixer_lab",
    deps = DEPS + [
        ":mixer",
        "@highway//:hwy",
    ],
)
