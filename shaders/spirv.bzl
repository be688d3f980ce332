"""Compiles GLSL with the system's glslc."""

def vp_spirv(name, src, includes = [], **attributes):
    """Makes NAME.spv, for Vulkan 1.1.

    Args:
      name: the rule.
      src: the shader, whose extension names its stage.
      includes: the files that it includes.
      **attributes: passed to the rule.
    """
    native.genrule(
        name = name,
        srcs = [src] + includes,
        outs = [name + ".spv"],
        cmd = "glslc --target-env=vulkan1.1 -O -Werror -o $@ $(location %s)" % src,
        **attributes
    )
