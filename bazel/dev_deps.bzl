"""Declares the dependencies of the command, the tests and the benchmarks for a WORKSPACE file."""

load("//bazel:system_library.bzl", "system_library")

# buildifier: disable=unnamed-macro
def wormhash_dev_deps():
    """Declares what the command, the tests and the benchmarks need beyond the library."""
    system_library(name = "cli11", targets = {":cli11": ""})
    system_library(name = "google_benchmark", targets = {":benchmark": "benchmark"})
    system_library(name = "googletest", targets = {":gtest_main": "gtest_main"})
    system_library(name = "nlohmann_json", targets = {":json": ""})
    system_library(name = "bzip2", targets = {":bz2": "-lbz2"})
    system_library(name = "lz4", targets = {":lz4_frame": "liblz4"})
    system_library(name = "xz", targets = {":lzma": "liblzma"})
    system_library(name = "zlib", targets = {":zlib": "zlib"})
    system_library(name = "zstd", targets = {":zstd": "libzstd"})
