load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

cc_library(
    name = "cli",
    srcs = glob(["**/*.cc"]),
    hdrs = glob(["**/*.h"]),
    copts = COPTS,
    include_prefix = "wormhash/cli",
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
        "@bzip2//:bz2",
        "@cli11",
        "@lz4//:lz4_frame",
        "@nlohmann_json//:json",
        "@xz//:lzma",
        "@zlib",
        "@zstd",
    ],
)

cc_binary(
    name = "wormhash",
    deps = [":cli"],
)
