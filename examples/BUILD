load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_test")
load("//bazel:options.bzl", "COPTS")

[cc_binary(
    name = source[:-len(".cc")],
    srcs = [source],
    copts = COPTS,
    deps = ["//:wormhash"],
) for source in glob(["*.cc"])]

cc_test(
    name = "worm_alone",
    size = "small",
    srcs = ["worm/hello.cc"],
    copts = COPTS,
    deps = ["//:worm"],
)

cc_test(
    name = "cure_double_hashing",
    size = "small",
    srcs = ["simulate/cure_double_hashing.cc"],
    copts = COPTS,
    deps = [
        "//:simulate",
        "//:worm",
    ],
)
