#include "emulator/output/video_file.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <map>
#include <utility>

#include "base/error.h"
#include "base/text.h"

namespace vpanel {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> codec_arguments(const std::string& path) {
  // Browsers and bug trackers play only 4:2:0, which needs even sizes; and no GIF above 50 Hz.
  // A player guesses the matrix and the range from the size, unless the file names them.
  const std::string web_video =
      "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv:"
      "flags=bicubic+accurate_rnd -pix_fmt yuv420p -colorspace bt709 -color_range tv "
      "-color_primaries bt709 -color_trc iec61966-2-1 ";
  const std::map<std::string, std::string> by_extension{
      {".mp4", web_video + "-crf 18 -preset veryfast -movflags +faststart -f mp4"},
      {".webm", web_video + "-crf 24 -b:v 0 -deadline realtime -cpu-used 6 -f webm"},
      {".mkv", "-c:v ffv1 -f matroska"},
      {".gif",
       "-vf fps=50,split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1 -f gif"},
      {".webp", "-loop 0 -f webp"},
      {".apng", "-plays 0 -f apng"},
      {".png", "-plays 0 -f apng"}};
  const auto entry = by_extension.find(to_lower(fs::path(path).extension().string()));
  if (entry == by_extension.end()) {
    throw Error(path, "a video's name must end in .mp4, .webm, .mkv, .gif, .webp or .apng");
  }
  return split(entry->second, ' ');
}

}  // namespace

VideoFile::VideoFile(std::string path)
    : path_(std::move(path)),
      temporary_path_(
          fs::absolute(path_).replace_filename(fmt::format(".vpanel-{}.video", ::getpid()))),
      codec_arguments_(codec_arguments(path_)) {
  check_writable(path_);
}

VideoFile::~VideoFile() {
  stop();
  if (log_ >= 0) ::close(log_);
  ::unlink(temporary_path_.c_str());
}

void VideoFile::write(const Image& image, double rate_hz) {
  if (has_failed_) return;
  if (!pipe_) {
    canvas_ = Image::black(image.width, image.height);
    start(rate_hz);
  }
  canvas_ = image.crop({0, 0, canvas_.width, canvas_.height});
  try {
    pipe_->write({reinterpret_cast<const char*>(canvas_.rgb.data()), canvas_.rgb.size()});
  } catch (const Error&) {
    stop();
    fail();
  }
}

void VideoFile::start(double rate_hz) {
  std::vector<std::string> arguments =
      split(fmt::format("ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -r {:.3f} -i -",
                        canvas_.width, canvas_.height, rate_hz),
            ' ');
  arguments.append_range(codec_arguments_);
  arguments.push_back("file:" + temporary_path_);
  std::vector<char*> argv(arguments.size() + 1);
  std::ranges::transform(arguments, argv.begin(), [](std::string& text) { return text.data(); });

  // A socket rather than a pipe, so that the encoder's failing raises no SIGPIPE.
  std::array<int, 2> ends{};
  log_ = ::memfd_create("ffmpeg", MFD_CLOEXEC);
  if (log_ < 0 || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw Error::from_errno(path_, "connect to ffmpeg");
  }
  pipe_.emplace(path_ + " (through ffmpeg)", ends[0]);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, log_, STDERR_FILENO);
  // In a group of its own it outlives Ctrl-C, and closes the file when our input to it ends.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int problem = posix_spawnp(&encoder_, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  ::close(ends[1]);
  errno = problem;
  has_failed_ = problem != 0;
  if (has_failed_) throw Error::from_errno(path_, "start the ffmpeg program, which encodes videos");
}

bool VideoFile::stop() {
  pipe_.reset();
  int status = -1;
  while (encoder_ != 0 && ::waitpid(encoder_, &status, 0) < 0 && errno == EINTR) {
  }
  encoder_ = 0;
  return status == 0;
}

std::string VideoFile::complaint() const {
  std::string text(300, 0);
  text.resize(std::max<ssize_t>(0, ::pread(log_, text.data(), text.size(), 0)));
  return text.substr(0, text.find('\n'));
}

void VideoFile::fail() {
  has_failed_ = true;
  const std::string cause = complaint();
  throw Error(path_, "ffmpeg could not finish the video" + (cause.empty() ? "" : ": " + cause));
}

void VideoFile::finish() {
  if (has_failed_) return;
  if (!pipe_) throw Error(path_, "there is no picture to make a video of");
  // ffmpeg exits with 0 even where it could not write the end of the file, but it does say so.
  if (!stop() || !complaint().empty()) fail();
  if (::rename(temporary_path_.c_str(), path_.c_str()) != 0)
    throw Error::from_errno(path_, "replace");
}

}  // namespace vpanel
