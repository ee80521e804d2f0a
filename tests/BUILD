load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//bazel:options.bzl", "COPTS")

DEPS = [
    "//:simulate",
    "//:wormhash",
    "//bloom_simulation_tests:simulation",
    "//mixer_lab",
    "//simulator",
    "//support",
    "//:private_headers",
    "@abseil-cpp//absl/numeric:bits",
    "@abseil-cpp//absl/numeric:int128",
    "@abseil-cpp//absl/status",
    "@abseil-cpp//absl/status:statusor",
    "@abseil-cpp//absl/strings",
    "@abseil-cpp//absl/time",
    "@abseil-cpp//absl/types:span",
    "@googletest//:gtest",
    "@abseil-cpp//absl/hash",
]

cc_library(
    name = "helpers",
    testonly = True,
    hdrs = glob(["**/*.h"]),
    copts = COPTS,
    include_prefix = "wormhash/tests",
    deps = DEPS,
)

# The tests in cli/ and in allocation/ run under CMake.
[cc_test(
    name = source[:-len(".cc")].replace("/", "_"),
    size = "small",
    srcs = [source],
    copts = COPTS,
    data = ["cases.tsv"] + glob(["golden/*"]),
    deps = DEPS + [
        ":helpers",
        "@googletest//:gtest_main",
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
    deps = [
        "//:simulate",
        "//:wormhash",
    ],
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
        "//:worm",
        "@googletest//:gtest",
        "@googletest//:gtest_main",
    ],
)
