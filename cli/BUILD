load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//bazel:options.bzl", "COPTS")

package(default_visibility = ["//:__subpackages__"])

exports_files(["simulate/unpack_by_program.cc"])

DEPS = [
    "//:private_headers",
    "//:wormhash",
    "//bloom_simulation_tests:simulation",
    "//mixer_lab:mixer",
    "//simulator",
    "//support",
    "@abseil-cpp//absl/algorithm:container",
    "@abseil-cpp//absl/base:core_headers",
    "@abseil-cpp//absl/numeric:bits",
    "@abseil-cpp//absl/numeric:int128",
    "@abseil-cpp//absl/status",
    "@abseil-cpp//absl/status:statusor",
    "@abseil-cpp//absl/strings",
    "@abseil-cpp//absl/strings:str_format",
    "@abseil-cpp//absl/types:span",
]

COMMON_SOURCES = glob(
    [
        "args/*.cc",
        "input/*.cc",
    ],
    exclude = [
        "input/batch_parser.cc",
        "input/codecs.cc",
        "input/json.cc",
        "input/key_flags.cc",
        "input/line_flags.cc",
        "input/unpack.cc",
    ],
) + [
    "commands/simulate.cc",
    "output/long_run.cc",
    "output/output.cc",
    "output/report.cc",
    "output/simulation_report.cc",
]

COMMON_HEADERS = glob([
    "args/*.h",
    "input/*.h",
    "output/*.h",
])

# What the simulation's program shares with the whole command. Each of the two adds its own main()
# and its own way to decompress an input, and is linked whole so that this library finds them.
cc_library(
    name = "common",
    srcs = COMMON_SOURCES,
    hdrs = COMMON_HEADERS,
    copts = COPTS,
    include_prefix = "wormhash/cli",
    linkopts = select({
        "@platforms//os:osx": ["-liconv"],
        "//conditions:default": [],
    }),
    linkstatic = True,
    deps = DEPS + [
        "@cli11",
        "@nlohmann_json//:json",
    ],
)

cc_library(
    name = "simulate_main",
    srcs = glob(["simulate/*.cc"]),
    copts = COPTS,
    linkstatic = True,
    deps = DEPS + [":common"],
    alwayslink = True,
)

cc_library(
    name = "cli",
    srcs = glob(
        ["**/*.cc"],
        exclude = COMMON_SOURCES + ["simulate/*"],
    ),
    hdrs = glob(
        ["**/*.h"],
        exclude = COMMON_HEADERS,
    ),
    copts = COPTS,
    include_prefix = "wormhash/cli",
    linkstatic = True,
    deps = DEPS + [
        ":common",
        "//mixer_lab",
        "@bzip2//:bz2",
        "@lz4//:lz4_frame",
        "@simdjson",
        "@xz//:lzma",
        "@zlib",
        "@zstd",
    ],
    alwayslink = True,
)

cc_binary(
    name = "wormhash",
    deps = [":cli"],
)
