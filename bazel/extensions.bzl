"""wormhash's own module extension. It has a file to itself, because Bazel 4 cannot load one."""

load("//bazel:header_module.bzl", "header_module")
load("//bazel:tool_deps.bzl", "declare_tool_deps")

def _deps_impl(_module_ctx):
    header_module(name = "highway", target = "@highway_module//:hwy", headers = ["hwy"])
    header_module(name = "xxhash", target = "@xxhash_module//:xxhash", headers = ["xxhash.h"])
    declare_tool_deps()

deps = module_extension(implementation = _deps_impl)
