load("//cc:defs.bzl", "compiler_flag")

# Bazel's own @bazel_tools//tools/cpp:compiler is an alias of this target.
compiler_flag(
    name = "compiler",
    visibility = ["//visibility:public"],
)
