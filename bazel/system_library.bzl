"""Exposes a system library under the labels that it has in the Bazel Central Registry."""

# The variables that change pkg-config's answers.
PKG_CONFIG_VARIABLES = ["PKG_CONFIG_LIBDIR", "PKG_CONFIG_PATH", "PKG_CONFIG_SYSROOT_DIR"]

def _options_in(text):
    """Splits pkg-config's answer into options, in which a space is still escaped."""
    words = text.strip().replace("\\ ", "\n").split(" ")
    return [word.replace("\n", "\\ ") for word in words if word]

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
    options = _options_in(result.stdout)

    # A shared library outside the system's folders must also be found when the program runs.
    return options + ["-Wl,-rpath," + option[2:] for option in options if option.startswith("-L")]

def _compile_options(ctx, packages):
    """Returns the header folders and the macros that pkg-config gives for the packages."""
    folders, defines = {}, {}
    for package in packages:
        options = _options_in(ctx.execute(["pkg-config", "--cflags", package]).stdout)
        for previous, option in zip([""] + options, options):
            for prefix, found in [("-I", folders), ("-isystem", folders), ("-D", defines)]:
                if previous == prefix:
                    found[option] = True
                elif option.startswith(prefix) and option != prefix:
                    found[option[len(prefix):]] = True
    return [folder.replace("\\ ", " ") for folder in folders], list(defines)

def _link_headers(ctx, folders, headers):
    """Links each of the headers into include/, and returns whether the folders had any.

    Bazel accepts no header from outside a repository. A folder may also hold other libraries, which
    must not displace the user's, so only this library's headers are linked.
    """
    linked = False
    for header in headers:
        paths = [ctx.path(folder + "/" + header) for folder in folders]
        for path in [path for path in paths if path.exists][:1]:
            ctx.symlink(path, "include/" + header)
            linked = True
    return linked

def write_build_files(ctx, rules_by_folder):
    for folder, rules in rules_by_folder.items():
        ctx.file(folder + "/BUILD", "\n".join([
            "load('@rules_cc//cc:defs.bzl', 'cc_library')",
            "package(default_visibility = ['//visibility:public'])",
        ] + rules + [""]))

def write_system_library(ctx, targets, headers, header_package):
    """Fills a repository with targets for a system library.

    Args:
      ctx: The repository's context.
      targets: As for system_library().
      headers: As for system_library().
      header_package: As for system_library().
    """
    packages = [name for name in targets.values() + [header_package] if name and not name.startswith("-l")]
    folders, defines = _compile_options(ctx, packages)
    linked = _link_headers(ctx, folders, headers)
    files = {".": [
        "filegroup(name = 'headers', srcs = {})".format("glob(['include/**'], allow_empty = False)" if linked else []),
        "cc_library(name = 'options', includes = {}, defines = {})".format(["include"] if linked else [], defines),
    ]}
    for label, package in targets.items():
        folder, name = label.split(":")
        rule = "cc_library(name = {}, textual_hdrs = ['//:headers'], linkopts = {}, deps = ['//:options'])"
        files.setdefault(folder or ".", []).append(rule.format(repr(name), _link_options(ctx, package)))
    write_build_files(ctx, files)

def _system_library_impl(ctx):
    if not ctx.attr.forward_to:
        write_system_library(ctx, ctx.attr.targets, ctx.attr.headers, ctx.attr.header_package)
        return
    files = {}
    for label in ctx.attr.targets:
        folder, name = label.split(":")
        rule = "alias(name = '{}', actual = '@{}//{}')".format(name, ctx.attr.forward_to, label)
        files.setdefault(folder or ".", []).append(rule)
    write_build_files(ctx, files)

_system_library = repository_rule(
    implementation = _system_library_impl,
    attrs = {
        "forward_to": attr.string(),
        "header_package": attr.string(),
        "headers": attr.string_list(),
        "targets": attr.string_dict(),
    },
    environ = PKG_CONFIG_VARIABLES,
    local = True,
)

def system_library(name, targets, also_known_as = None, headers = [], header_package = ""):
    """Declares a repository for a system library, unless the workspace has one of that name.

    Args:
      name: The repository.
      targets: The pkg-config package for each "directory:name"; "-lNAME" for a
        library that has none; or "" if there is nothing to link.
      also_known_as: An older name. If the workspace has declared that one, its
        targets are used, so that the program holds one copy of the library.
      headers: The library's header files or header folders, as an #include
        spells them. They are sought where `pkg-config --cflags` says, and then
        on the compiler's own path.
      header_package: A pkg-config package that says where the headers are, for
        a library that has nothing to link. It need not be installed.
    """
    if native.existing_rule(name):
        return
    declared = also_known_as and native.existing_rule(also_known_as)
    _system_library(
        name = name,
        targets = targets,
        headers = headers,
        header_package = header_package,
        forward_to = also_known_as if declared else "",
    )
