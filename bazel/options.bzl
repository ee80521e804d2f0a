"""Compiler options for our own targets. None reaches a user's."""

# No -std: Abseil's types depend on it, so it must be the one that the user builds Abseil with.
COPTS = ["-Wall", "-Wextra"]

# Vector kernels are of little use unoptimised, even in a quick build.
OPTIMISED_COPTS = COPTS + ["-O3"]
