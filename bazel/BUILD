# The conditions that options.bzl selects on.
package(default_visibility = ["//:__subpackages__"])

config_setting(
    name = "clang_cl",
    flag_values = {"@bazel_tools//tools/cpp:compiler": "clang-cl"},
)

# Bazel's own MinGW toolchain has the first name, and a cross compiler usually has the second.
[config_setting(
    name = "windows_x86_64_" + compiler,
    constraint_values = [
        "@platforms//cpu:x86_64",
        "@platforms//os:windows",
    ],
    flag_values = {"@bazel_tools//tools/cpp:compiler": compiler},
) for compiler in [
    "mingw-gcc",
    "gcc",
]]
