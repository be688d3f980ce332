#include "lvds/power/power_files.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "base/error.h"
#include "base/text.h"
#include "base/unicode.h"
#include "lvds/capture/open.h"
#include "lvds/power/power_names.h"
#include "lvds/signal/merge.h"

namespace vpanel {
namespace {

class RenamedCapture final : public Capture {
 public:
  RenamedCapture(std::unique_ptr<Capture> capture, std::string name)
      : capture_(std::move(capture)), header_(capture_->header()) {
    header_.signals.front().name = std::move(name);
  }

  [[nodiscard]] const CaptureHeader& header() const override { return header_; }
  void watch(const Watch& watch) override { capture_->watch(watch); }
  bool read(Block& block) override { return capture_->read(block); }

 private:
  std::unique_ptr<Capture> capture_;
  CaptureHeader header_;
};

}  // namespace

std::unique_ptr<Capture> open_channel_files(std::span<const std::string> paths) {
  if (paths.size() > kMaxExportFiles)
    throw Error("there are more files than the limit of " + std::to_string(kMaxExportFiles));
  std::vector<NamedCapture> parts;
  std::map<std::string, int> uses;
  for (const std::string& path : paths) {
    if (std::ranges::count(paths, path) > 1) throw Error(path, "is given twice");
    parts.push_back({to_valid_utf8(stem_of(path)), open_capture(path)});
    for (const Signal& signal : parts.back().capture->header().signals) ++uses[signal.name];
  }
  for (auto& [stem, capture] : parts) {
    const std::vector<Signal>& signals = capture->header().signals;
    if (signals.size() != 1 || power_role(signals[0])) continue;
    if (uses[signals[0].name] > 1 || power_role({.name = stem}))
      capture = std::make_unique<RenamedCapture>(std::move(capture), stem);
  }
  return merge_captures(join(paths, ", "), std::move(parts));
}

}  // namespace vpanel
