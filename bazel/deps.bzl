"""Declares the library's dependencies for a WORKSPACE file."""

load("//bazel:system_library.bzl", "system_library")

# buildifier: disable=unnamed-macro
def wormhash_deps():
    """Uses the system's Abseil, Highway and xxHash, unless the workspace has declared its own."""
    system_library(
        name = "abseil-cpp",
        also_known_as = "com_google_absl",
        headers = ["absl"],
        targets = {
            "absl/algorithm:container": "",
            "absl/base:config": "",
            "absl/base:core_headers": "",
            "absl/cleanup:cleanup": "",
            "absl/container:flat_hash_map": "absl_flat_hash_map",
            "absl/container:flat_hash_set": "absl_flat_hash_set",
            "absl/functional:function_ref": "",
            "absl/hash:hash": "absl_hash",
            "absl/numeric:bits": "",
            "absl/numeric:int128": "absl_int128",
            "absl/status:status": "absl_status",
            "absl/status:statusor": "absl_statusor",
            "absl/strings:cord": "absl_cord",
            "absl/strings:str_format": "absl_str_format",
            "absl/strings:strings": "absl_strings",
            "absl/time:time": "absl_time",
            "absl/types:span": "absl_span",
        },
    )
    system_library(name = "highway", also_known_as = "com_google_highway", targets = {":hwy": "libhwy"}, headers = ["hwy"])
    system_library(name = "xxhash", targets = {":xxhash": ""}, headers = ["xxhash.h"], header_package = "libxxhash")
