"""Compiler options for wormhash's own targets. They do not propagate to a user's targets.

Bazel puts a target's options after those of the command line, so these options win.
"""

def _by_compiler(gnu, clang_cl):
    return select({"//bazel:clang_cl": clang_cl, "//conditions:default": gnu})

# This path is empty unless wormhash is a dependency of another project.
_ROOT = Label("//:BUILD").workspace_root

# A consumer's warnings are meant for its own code, and must not stop ours from building.
_WARNINGS = _by_compiler(
    gnu = ["-w"] if _ROOT else ["-Wall", "-Wextra"],
    clang_cl = ["/w"] if _ROOT else ["/W4"],
)

# The private headers are found through an option, because Bazel would pass an `includes` attribute
# on to every target that depends on the library.
_PRIVATE_HEADERS = ["-I{}/src".format(_ROOT or ".")]

# cmake/Windows.cmake says why GCC needs these options on Windows.
_MINGW_OPTIONS = ["-Wa,-muse-unaligned-vector-move", "-DWORMHASH_UNALIGNED_VECTOR_MOVES", "-fno-lto"]

_UNALIGNED_VECTORS = select({
    "//bazel:windows_x86_64_gcc": _MINGW_OPTIONS,
    "//bazel:windows_x86_64_mingw-gcc": _MINGW_OPTIONS,
    "//conditions:default": [],
})

# A filter's shape and the simulation's verdicts must not depend on the user's floating-point flags.
_EXACT_ARITHMETIC = _by_compiler(
    gnu = ["-fno-fast-math", "-ffp-contract=off"],
    clang_cl = ["/clang:-fno-fast-math", "/clang:-ffp-contract=off"],
)

# There is no -std flag here. Abseil's types depend on the C++ standard, so wormhash must use the
# standard with which the user builds Abseil.
COPTS = _WARNINGS + _PRIVATE_HEADERS + _UNALIGNED_VECTORS + _EXACT_ARITHMETIC

# The vector kernels are too slow without optimisation, so they get -O3 in every build mode.
OPTIMISED_COPTS = COPTS + _by_compiler(gnu = ["-O3"], clang_cl = ["/clang:-O3"])

THREAD_LINKOPTS = select({"@platforms//os:windows": [], "//conditions:default": ["-pthread"]})
