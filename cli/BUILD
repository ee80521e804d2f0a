load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

cc_library(
    name = "cli",
    srcs = glob(["**/*.cc"]),
    hdrs = glob(["**/*.h"]),
    copts = COPTS,
    linkopts = select({
        "@bazel_tools//src/conditions:darwin": ["-liconv"],
        "//conditions:default": [],
    }),
    visibility = ["//:__subpackages__"],
    deps = [
        "//:wormhash",
        "//bloom_simulation_tests:simulation",
        "//mixer_lab",
        "//support",
        "@abseil-cpp//absl/container:flat_hash_set",
        "@cli11",
        "@nlohmann_json//:json",
    ],
)

cc_binary(
    name = "wormhash",
    deps = [":cli"],
)
