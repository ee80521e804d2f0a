"""The libraries that the simulation and the benchmark need, and that the library itself does not.

Another module may run those two programs, so their libraries cannot be a `dev_dependency`. An
ordinary `bazel_dep` would change the versions of every user's modules, even if the user builds only
the library: for example, the only cli11 module that Bazel 9 can load needs rules_cc 0.2.16, and
cannot be in one graph with an older cli11. So the programs have private copies, which Bazel fetches
only when it builds one of them.
"""

load("//bazel:system_library.bzl", "PKG_CONFIG_VARIABLES", "write_build_files", "write_system_library")

# For each repository, `system` has the arguments of system_library(). `archive` is a release, and
# `rule` builds that release.
TOOL_DEPS = {
    "cli11": struct(
        system = dict(targets = {":cli11": ""}, headers = ["CLI"], header_package = "CLI11"),
        archive = dict(
            url = "https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz",
            integrity = "sha256-8tiTplw7EyTFDU5oLAzcAh3QR3riwEhUTznu1mVLaZo=",
            stripPrefix = "CLI11-2.4.2",
        ),
        rule = """cc_library(name = "cli11", textual_hdrs = glob(["include/**/*.hpp"]), includes = ["include"])""",
    ),
    "google_benchmark": struct(
        system = dict(targets = {":benchmark": "benchmark"}, headers = ["benchmark"], header_package = ""),
        archive = dict(
            url = "https://github.com/google/benchmark/archive/refs/tags/v1.9.1.tar.gz",
            integrity = "sha256-MhMcCO4x7v8siWjX6HTzy2SANDd9/DKkw3f6h5bYSYE=",
            stripPrefix = "benchmark-1.9.1",
        ),
        rule = """cc_library(
            name = "benchmark",
            srcs = glob(["src/*.cc"], exclude = ["src/benchmark_main.cc"]),
            textual_hdrs = glob(["include/**/*.h", "src/*.h"]),
            defines = ["BENCHMARK_STATIC_DEFINE"],
            includes = ["include"],
            linkopts = select({
                "@platforms//os:windows": ["-DEFAULTLIB:shlwapi.lib"],
                "//conditions:default": ["-pthread"],
            }),
            linkstatic = True,
        )""",
    ),
    "nlohmann_json": struct(
        system = dict(targets = {":json": ""}, headers = ["nlohmann"], header_package = "nlohmann_json"),
        archive = dict(
            url = "https://github.com/nlohmann/json/archive/refs/tags/v3.11.3.tar.gz",
            integrity = "sha256-DY71r3+XlOMmNIAZPEkVSbK6bMdLsBiQYgKtpJinlAY=",
            stripPrefix = "json-3.11.3",
        ),
        rule = """cc_library(name = "json", textual_hdrs = glob(["include/**/*.hpp"]), includes = ["include"])""",
    ),
}

def _tool_dep_impl(ctx):
    dep = TOOL_DEPS[ctx.attr.library]
    if ctx.download_and_extract(allow_fail = True, **dep.archive).success:
        # The release's own BUILD file may need other modules, or an older Bazel.
        ctx.delete("BUILD.bazel")
        write_build_files(ctx, {".": [dep.rule]})
        return

    package = dep.system["header_package"] or dep.system["targets"].values()[0]
    if ctx.execute(["pkg-config", "--exists", package]).return_code != 0:
        fail("cannot download {}, and pkg-config cannot find {}. Pass --distdir, or install it.".format(
            dep.archive["url"],
            package,
        ))

    # buildifier: disable=print
    print("wormhash: cannot download {}, so the system's {} is used.".format(dep.archive["url"], package))
    write_system_library(ctx, **dep.system)

_tool_dep = repository_rule(
    implementation = _tool_dep_impl,
    attrs = {"library": attr.string()},
    environ = PKG_CONFIG_VARIABLES,
)

# buildifier: disable=unnamed-macro
def declare_tool_deps():
    for name in TOOL_DEPS:
        _tool_dep(name = name, library = name)
