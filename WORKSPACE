workspace(name = "vpanel")

# Bazel 4 would download these three although a native C++ build uses nothing from them.
# Local stand-ins keep the build offline; every real dependency is a system package.
local_repository(
    name = "rules_cc",
    path = "tools/bazel/rules_cc",
)

local_repository(
    name = "rules_java",
    path = "tools/bazel/rules_java",
)

local_repository(
    name = "remote_coverage_tools",
    path = "tools/bazel/remote_coverage_tools",
)
