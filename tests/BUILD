load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//bazel:options.bzl", "COPTS")

cc_library(
    name = "helpers",
    hdrs = glob(["**/*.h"]),
    include_prefix = "wormhash/tests",
)

# The tests in cli/ and in allocation/ run under CMake.
[cc_test(
    name = source[:-len(".cc")].replace("/", "_"),
    size = "small",
    srcs = [source],
    copts = COPTS,
    data = ["cases.tsv"] + glob(["golden/*"]),
    deps = [
        ":helpers",
        "//:wormhash",
        "//bloom_simulation_tests:simulation",
        "//mixer_lab",
        "//support",
        "@abseil-cpp//absl/hash",
        "@googletest//:gtest_main",
        "@highway//:hwy",
    ],
) for source in glob(
    ["**/*_test.cc"],
    exclude = [
        "allocation/*",
        "cli/*",
        "leveldb/*",
    ],
)]

[cc_test(
    name = source.split(".")[0].replace("/", "_"),
    size = "small",
    srcs = [source],
    copts = COPTS,
    data = glob(["golden/*"]),
    deps = ["//:wormhash"],
) for source in glob([
    "frozen/*.c",
    "frozen/*.cc",
])]

# This takes the system's LevelDB.
cc_test(
    name = "leveldb_policy_test",
    size = "small",
    srcs = ["leveldb/policy_test.cc"],
    copts = COPTS + ["-fno-rtti"],  # LevelDB may have no RTTI.
    data = glob(["golden/*"]),
    linkopts = ["-lleveldb"],
    deps = [
        "//:leveldb",
        "@googletest//:gtest_main",
    ],
)
