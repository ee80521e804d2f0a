load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//bazel:options.bzl", "COPTS")

[cc_binary(
    name = source[:-len(".cc")],
    srcs = [source],
    copts = COPTS,
    deps = ["//:wormhash"],
) for source in glob(["*.cc"])]
