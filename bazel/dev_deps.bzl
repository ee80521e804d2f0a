"""Declares the dependencies of the command, the tests and the benchmarks for a WORKSPACE file."""

load("//bazel:system_library.bzl", "system_library")
load("//bazel:tool_deps.bzl", "TOOL_DEPS")

# buildifier: disable=unnamed-macro
def wormhash_dev_deps():
    """Declares what the command, the tests and the benchmarks need beyond the library."""
    for name, dep in TOOL_DEPS.items():
        system_library(name = name, **dep.system)
    system_library(name = "googletest", targets = {":gtest": "gtest", ":gtest_main": "gtest_main"}, headers = ["gtest"])
    system_library(name = "bzip2", targets = {":bz2": "-lbz2"})
    system_library(name = "lz4", targets = {":lz4_frame": "liblz4"}, headers = ["lz4frame.h"])
    system_library(name = "simdjson", targets = {":simdjson": "simdjson"}, headers = ["simdjson.h"])
    system_library(name = "xz", targets = {":lzma": "liblzma"}, headers = ["lzma", "lzma.h"])
    system_library(name = "zlib", targets = {":zlib": "zlib"}, headers = ["zconf.h", "zlib.h"])
    system_library(name = "zstd", targets = {":zstd": "libzstd"}, headers = ["zstd.h", "zstd_errors.h"])
