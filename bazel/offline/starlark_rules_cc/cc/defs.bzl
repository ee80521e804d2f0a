"""An offline replacement for rules_cc under Bazel 9, which has no built-in C++ rules.

These rules call g++, and link everything statically. They have only the attributes that wormhash
and its dependencies use.
"""

_Info = provider(
    doc = "Each field is a depset of what a target and all its dependencies give to a dependent.",
    fields = ["headers", "copts", "objects", "linkopts"],
)

def _join(*folders):
    return "/".join([folder for folder in folders if folder])

def _own_headers(ctx):
    """Returns the target's headers, and the compiler options that find them."""
    root = ctx.label.workspace_root or "."
    headers = ctx.files.hdrs + ctx.files.textual_hdrs + [file for file in ctx.files.srcs if file.extension != "cc"]
    copts = ["-iquote" + root] + ["-D" + define for define in ctx.attr.defines]
    copts += ["-isystem" + _join(root, ctx.label.package, folder) for folder in ctx.attr.includes]
    if ctx.attr.include_prefix:
        folder = "_includes/" + ctx.label.name
        for header in ctx.attr.hdrs:
            link = ctx.actions.declare_file(_join(folder, ctx.attr.include_prefix, header.label.name))
            ctx.actions.symlink(output = link, target_file = header.files.to_list()[0])
            headers.append(link)
        copts.append("-I" + _join(ctx.bin_dir.path, root, ctx.label.package, folder))
    return headers, copts

def _run_compiler(ctx, arguments, inputs, output):
    ctx.actions.run(
        executable = "g++",
        arguments = arguments + ["-o", output.path],
        inputs = inputs,
        outputs = [output],
        use_default_shell_env = True,
    )

def _compile(ctx):
    def with_deps(field, own):
        return depset(own, transitive = [getattr(dep[_Info], field) for dep in ctx.attr.deps])

    own_headers, own_copts = _own_headers(ctx)
    headers = with_deps("headers", own_headers)
    copts = with_deps("copts", own_copts)

    # The last option turns off the optimisation that wormhash asks for, to save time.
    options = copts.to_list() + ctx.fragments.cpp.cxxopts + ctx.attr.copts + ["-fPIC", "-O0"]
    objects = []
    for source in [file for file in ctx.files.srcs if file.extension == "cc"]:
        objects.append(ctx.actions.declare_file(_join("_objects", ctx.label.name, source.path + ".o")))
        _run_compiler(ctx, options + ["-c", source.path], depset([source], transitive = [headers]), objects[-1])
    return _Info(
        headers = headers,
        copts = copts,
        objects = with_deps("objects", objects),
        linkopts = with_deps("linkopts", ctx.attr.linkopts),
    )

def _library_impl(ctx):
    info = _compile(ctx)
    return [info, DefaultInfo(files = info.objects)]

def _binary_impl(ctx):
    info = _compile(ctx)
    program = ctx.actions.declare_file(ctx.label.name)
    objects = [file.path for file in info.objects.to_list()]
    _run_compiler(ctx, objects + info.linkopts.to_list() + ctx.fragments.cpp.linkopts, info.objects, program)
    return DefaultInfo(executable = program)

_ATTRIBUTES = {
    "alwayslink": attr.bool(),
    "copts": attr.string_list(),
    "defines": attr.string_list(),
    "deps": attr.label_list(providers = [_Info]),
    "hdrs": attr.label_list(allow_files = True),
    "include_prefix": attr.string(),
    "includes": attr.string_list(),
    "linkopts": attr.string_list(),
    "linkstatic": attr.bool(),
    "srcs": attr.label_list(allow_files = True),
    "textual_hdrs": attr.label_list(allow_files = True),
}

cc_library = rule(implementation = _library_impl, attrs = _ATTRIBUTES, fragments = ["cpp"])

cc_binary = rule(implementation = _binary_impl, attrs = _ATTRIBUTES, fragments = ["cpp"], executable = True)

# buildifier: disable=unused-variable
def cc_test(name, **_attributes):
    """Declares nothing, because no test is run with these rules."""

compiler_flag = rule(implementation = lambda _ctx: config_common.FeatureFlagInfo(value = "gcc"))
