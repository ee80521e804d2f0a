"""Compiler options for our own targets. None reaches a user's."""

COPTS = ["-std=c++17", "-Wall", "-Wextra"]

# Vector kernels are of little use unoptimised, even in a quick build.
OPTIMISED_COPTS = COPTS + ["-O3"]
