"""Exposes a system library under the labels that it has in the Bazel Central Registry."""

def _link_options(ctx, package):
    if not package:
        return []
    if package.startswith("-l"):
        return [package]
    result = ctx.execute(["pkg-config", "--libs", package])
    if result.return_code != 0:
        fail("pkg-config cannot find {}: install it, or declare @{} yourself.\n{}".format(
            package,
            ctx.name,
            result.stderr,
        ))
    return [option for option in result.stdout.strip().split(" ") if option]

def _system_library_impl(ctx):
    files = {}
    for label, package in ctx.attr.targets.items():
        directory, name = label.split(":")
        if ctx.attr.forward_to:
            rule = "alias(name = {}, actual = {})".format(
                repr(name),
                repr("@{}//{}".format(ctx.attr.forward_to, label)),
            )
        else:
            rule = "cc_library(name = {}, linkopts = {})".format(
                repr(name),
                repr(_link_options(ctx, package)),
            )
        files.setdefault(directory or ".", []).append(rule)
    for directory, rules in files.items():
        ctx.file(directory + "/BUILD", "\n".join([
            "load('@rules_cc//cc:defs.bzl', 'cc_library')",
            "package(default_visibility = ['//visibility:public'])",
        ] + rules + [""]))

_system_library = repository_rule(
    implementation = _system_library_impl,
    attrs = {"forward_to": attr.string(), "targets": attr.string_dict()},
    environ = ["PKG_CONFIG_PATH"],
    local = True,
)

def system_library(name, targets, also_known_as = None):
    """Declares a repository for a system library, unless the workspace has one of that name.

    Args:
      name: The repository.
      targets: The pkg-config package for each "directory:name"; "-lNAME" for a
        library that has none; or "" if there is nothing to link. The
        headers must be on the compiler's own path.
      also_known_as: An older name. If the workspace has declared that one, its
        targets are used, so that the program holds one copy of the library.
    """
    if native.existing_rule(name):
        return
    declared = also_known_as and native.existing_rule(also_known_as)
    _system_library(name = name, targets = targets, forward_to = also_known_as if declared else "")
