"""A static library that holds its dependencies too, which Bazel 4 has no rule for."""

def _archive(ctx):
    objects = [
        file
        for linker_input in ctx.attr.library[CcInfo].linking_context.linker_inputs.to_list()
        for library in linker_input.libraries
        for file in library.pic_objects or []
    ]
    ctx.actions.run(
        executable = "ar",
        arguments = ["qcsD", ctx.outputs.out.path] + [file.path for file in objects],
        inputs = objects,
        outputs = [ctx.outputs.out],
        use_default_shell_env = True,
    )

vp_archive = rule(
    implementation = _archive,
    attrs = {
        "library": attr.label(providers = [CcInfo]),
        "out": attr.output(),
    },
)
