"""Bazel's own BUILD files load cc_library from this file."""

load(":defs.bzl", _cc_library = "cc_library")

cc_library = _cc_library
