"""Compiler options for wormhash's own targets. They do not propagate to a user's targets."""

# There is no -std flag here. Abseil's types depend on the C++ standard, so wormhash must use the
# standard with which the user builds Abseil.
COPTS = ["-Wall", "-Wextra"]

# The vector kernels are too slow without optimisation, so they get -O3 in every build mode.
OPTIMISED_COPTS = COPTS + ["-O3"]
