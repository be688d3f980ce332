#pragma once

#include <chrono>
#include <optional>
#include <string>

// Results go to standard output; logs and progress go to standard error.

namespace vpanel {

enum class Stream { out, err };

/// Throws Error if the text cannot be written.
void print(Stream stream, std::string_view text);

/// At a terminal, unless NO_COLOR is set.
bool wants_color(Stream stream);

/// Information shows only with SPDLOG_LEVEL=info.
void log_info(const std::string& text);
void log_warning(const std::string& text);
void log_error(const std::string& text);

/// Appears at a terminal once the work has taken a while, and leaves no trace.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// Whether it is time to call `draw`. Cheap.
  [[nodiscard]] bool is_due() const { return enabled_ && std::chrono::steady_clock::now() >= due_; }

  void draw(std::optional<double> done_ratio, const std::string& status);

 private:
  bool enabled_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point due_;
};

}  // namespace vpanel
