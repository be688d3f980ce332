#include "emulator/host/live/picture_files.h"

#include <glob.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "base/file_guard.h"
#include "base/png.h"
#include "base/text.h"
#include "lvds/store/words_file.h"

namespace vpanel {
namespace {

bool has_extension(const std::string& path, std::string_view list) {
  return is_listed(list, to_lower(std::filesystem::path(path).extension().string()));
}

// "%04d" as a glob.
std::string as_glob(std::string pattern) {
  const std::size_t percent = pattern.rfind('%');
  const std::size_t letter = pattern.find_first_not_of("0123456789", percent + 1);
  if (percent != pattern.npos && letter != pattern.npos && pattern[letter] == 'd')
    pattern.replace(percent, letter - percent + 1, "[0-9]*");
  return pattern;
}

// MPEG-TS, MPEG-PS, H.264 and HEVC have no magic number, only the marks that begin their packets.
bool looks_like_mpeg(Input& input) {
  using namespace std::string_view_literals;
  const auto has_sync_bytes = [&](std::size_t first, std::size_t packet_bytes) {
    // Only as far as it matches: a live recording may be slow to send more.
    for (std::size_t at = first; at < 4 * packet_bytes; at += packet_bytes) {
      if (input.peek(at + 1).size() <= at || input.peek(at + 1)[at] != 0x47) return false;
    }
    return true;
  };
  const std::string_view head = input.peek(4);
  const bool has_start_code = head.starts_with("\0\0\1"sv) || head == "\0\0\0\1"sv;
  if (!has_start_code && !has_sync_bytes(0, 188) && !has_sync_bytes(4, 192)) return false;
  // Raw words may begin with the same bytes, and text may have a G in each of those places.
  const std::string_view more = input.peek(4 * 188);
  return !looks_like_words(more) && more.contains('\0');
}

class PictureFiles final : public PictureFeed {
 public:
  PictureFiles(std::vector<std::string> paths, FeedOptions options)
      : paths_(std::move(paths)), options_(std::move(options)) {}

  std::shared_ptr<const Image> next() override {
    if (used_ == paths_.size()) return nullptr;
    Input input = Input::open(paths_[used_++]);
    if (looks_like_png(input.peek(8))) return std::make_shared<Image>(read_png(std::move(input)));
    return open_video(std::move(input), options_)->next();
  }

  [[nodiscard]] std::optional<double> progress() const override {
    return static_cast<double>(used_) / paths_.size();
  }

 private:
  std::vector<std::string> paths_;
  FeedOptions options_;
  std::size_t used_ = 0;
};

}  // namespace

bool looks_like_media(Input& input) {
  using namespace std::string_view_literals;
  if (has_extension(input.name(), ".ts .mts .mpg .h264 .264 .hevc .flv .tga .rgb .raw .yuv .apng"))
    return true;
  if (has_extension(input.name(), ".words")) return false;
  if (looks_like_mpeg(input)) return true;
  const std::string_view head = input.peek(12);
  for (const std::string_view magic :
       {"\xFF\xD8\xFF"sv, "GIF8"sv, "RIFF"sv, "YUV4MPEG2"sv, "nut/multi"sv, "\x1A\x45\xDF\xA3"sv,
        "II*\0"sv, "MM\0*"sv, "OggS"sv, "FLV\1"sv, "DKIF"sv}) {
    if (head.starts_with(magic)) return true;
  }
  if (head.size() < 12) return false;
  const bool is_netpbm = head[0] == 'P' && head[1] >= '1' && head[1] <= '7' && is_space(head[2]);
  const bool is_bmp = head.starts_with("BM") && head.substr(6, 4) == "\0\0\0\0"sv;
  return is_netpbm || is_bmp || head.substr(4, 4) == "ftyp";
}

std::vector<std::string> picture_files(const std::string& spec) {
  std::vector<std::string> paths;
  std::error_code ignored;
  if (std::filesystem::is_directory(spec, ignored)) {
    for (const auto& entry : std::filesystem::directory_iterator(spec, ignored)) {
      const bool is_hidden = entry.path().filename().string().starts_with('.');
      if (!is_hidden &&
          has_extension(entry.path(),
                        ".png .bmp .ppm .pgm .pnm .jpg .jpeg .tif .tiff .tga .rgb .raw"))
        paths.push_back(entry.path());
    }
  } else if (!std::filesystem::exists(spec, ignored)) {
    glob_t found{};
    if (::glob(as_glob(spec).c_str(), GLOB_NOSORT, nullptr, &found) == 0)
      paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
    ::globfree(&found);
  }
  std::ranges::sort(paths, [](const std::string& a, const std::string& b) {
    return ::strverscmp(a.c_str(), b.c_str()) < 0;
  });
  // Each is opened only when it is due, and the run may end before.
  std::ranges::for_each(paths, note_input);
  return paths;
}

std::unique_ptr<PictureFeed> open_picture_files(std::vector<std::string> paths,
                                                const FeedOptions& options) {
  const auto is_png = [](const std::string& path) {
    return has_extension(path, ".png") || looks_like_png(Input::open(path).peek(8));
  };
  if (!has_media() && !std::ranges::all_of(paths, is_png)) throw Handover{};
  return std::make_unique<PictureFiles>(std::move(paths), options);
}

}  // namespace vpanel
