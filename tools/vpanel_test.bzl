"""A capture and a panel as a test target, so that large suites shard and cache."""

def vpanel_test(name, capture, panel, command = "replay", flags = [], data = [], **attributes):
    """Fails as `vpanel` does. Bazel gets a JUnit case for each rule, and report.html as an output.

    Args:
      name: the test.
      capture: the file to judge, or the rule that makes it.
      panel: the name of a built-in panel, or the label of a .toml file.
      command: "replay", "check" or "identify".
      flags: more arguments. `$(location ...)` names a file in `data`.
      data: the files that `flags` refer to.
      **attributes: passed to the test.
    """
    is_file = panel.endswith(".toml")
    program = str(Label("//emulator/app:vpanel"))
    native.sh_test(
        name = name,
        srcs = [str(Label("//tools:vpanel_test.sh"))],
        args = [
            "$(location %s)" % program,
            command,
            "$(location %s)" % capture,
            "--panel",
            "$(location %s)" % panel if is_file else panel,
        ] + flags,
        data = [program, capture] + ([panel] if is_file else []) + data,
        **attributes
    )
