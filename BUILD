load("@rules_cc//cc:defs.bzl", "cc_library")
load("//bazel:options.bzl", "OPTIMISED_COPTS")

exports_files(["LICENSE"])

cc_library(
    name = "wormhash",
    srcs = glob(["src/**/*.cc"]),
    hdrs = glob(["include/**/*.h"]),
    copts = OPTIMISED_COPTS + ["-fno-exceptions"],
    includes = ["include"],
    linkopts = ["-pthread"],
    visibility = ["//visibility:public"],
    deps = [
        ":private_headers",
        "//base",
        "@abseil-cpp//absl/cleanup",
        "@abseil-cpp//absl/functional:function_ref",
        "@abseil-cpp//absl/numeric:bits",
        "@abseil-cpp//absl/status",
        "@abseil-cpp//absl/status:statusor",
        "@abseil-cpp//absl/strings",
        "@abseil-cpp//absl/types:span",
        "@highway//:hwy",
        "@xxhash",
    ],
)

cc_library(
    name = "private_headers",
    textual_hdrs = glob(["src/**/*.h"]),
    visibility = ["//:__subpackages__"],
)
