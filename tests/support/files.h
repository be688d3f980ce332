#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>

namespace vpanel {

/// A path in a folder that belongs to the running test.
std::string scratch_path(const std::string& name);

/// Writes a file at `scratch_path(name)` and returns that path.
std::string scratch_file(const std::string& name, std::string_view bytes);

std::string read_file(const std::string& path);

/// The absolute path of a file in the test's `data`, given from the top of the tree.
std::string runfile(const std::string& path);

/// The path of a third-party sample in the folder that VPANEL_SAMPLES names, such as
/// "captures/x.vcd.xz", or "" if it is not there. See `SKIP_WITHOUT`.
std::string sample_path(const std::string& name);

#define SKIP_WITHOUT(path) \
  if ((path).empty()) GTEST_SKIP() << "the third-party samples are not present"

/// The text of the Error that `action` throws, or "no error".
std::string error_of(const std::function<void()>& action);

}  // namespace vpanel
