"""What the command, the tests and the benchmarks need, for a WORKSPACE."""

load("//bazel:system_library.bzl", "system_library")

# buildifier: disable=unnamed-macro
def wormhash_dev_deps():
    system_library(name = "cli11", targets = {":cli11": ""})
    system_library(name = "google_benchmark", targets = {":benchmark": "benchmark"})
    system_library(name = "googletest", targets = {":gtest_main": "gtest_main"})
    system_library(name = "nlohmann_json", targets = {":json": ""})
