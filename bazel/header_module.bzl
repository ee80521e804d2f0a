"""Lets wormhash use the headers of any release of a module, under any release of Bazel.

Bazel 9 has no built-in C++ rules, so it cannot read the BUILD files of Highway before 1.3.0.bcr.1
or of xxHash before 0.8.3.bcr.1. To ask for those releases would force them on every user. The
library needs only the headers of the two, so it can do without their BUILD files.
"""

load("//bazel:system_library.bzl", "write_build_files")

def _has_built_in_rules():
    # A development build of Bazel has no version.
    return native.bazel_version and int(native.bazel_version.split(".")[0]) < 9

def _loads_its_rules(ctx, folder):
    files = [folder.get_child(name) for name in ["BUILD.bazel", "BUILD"]]
    text = ctx.read([file for file in files if file.exists][0]).replace("'", '"')
    used = [rule for rule in ["cc_binary", "cc_library", "cc_test"] if rule + "(" in text]
    return all(['"{}"'.format(rule) in text for rule in used])

def _header_module_impl(ctx):
    target = ctx.attr.target
    rule = "alias(name = '{}', actual = '{}')".format(target.name, target)
    if not _has_built_in_rules():
        folder = ctx.path(target.same_package_label("MODULE.bazel")).dirname
        if not _loads_its_rules(ctx, folder):
            for header in ctx.attr.headers:
                ctx.symlink(folder.get_child(header), header)
            rule = "cc_library(name = '{}', textual_hdrs = glob(['**/*.h']))".format(target.name)
    write_build_files(ctx, {".": [rule]})

header_module = repository_rule(
    doc = "Has one target, which is an alias of the module's own if Bazel can read that one.",
    implementation = _header_module_impl,
    attrs = {
        "headers": attr.string_list(doc = "The header files and folders at the module's top."),
        "target": attr.label(doc = "The module's library, which must be in its top package."),
    },
)
