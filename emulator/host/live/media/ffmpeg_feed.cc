extern "C" {
#include <libavcodec/avcodec.h>
#include <libavdevice/avdevice.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
}

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "base/error.h"
#include "base/interrupt.h"
#include "base/output.h"
#include "base/text.h"
#include "emulator/host/live/media.h"
#include "emulator/host/live/media/rgb_converter.h"
#include "emulator/host/live/media/v4l2_format.h"

namespace vpanel {
namespace {

template <class Object, void (*kFree)(Object**)>
struct AvDeleter {
  void operator()(Object* object) const { kFree(&object); }
};

template <class Object, void (*kFree)(Object**)>
using AvOwned = std::unique_ptr<Object, AvDeleter<Object, kFree>>;

void free_pipe_context(AVIOContext** context) {
  av_freep(static_cast<void*>(&(*context)->buffer));
  avio_context_free(context);
}

using AvSettings = std::vector<std::pair<const char*, std::string>>;

// Formats that hold their pictures themselves. Playlists and the like would open other files.
constexpr const char* kSelfContainedFormats =
    "rawvideo,yuv4mpegpipe,nut,matroska,webm,mov,mp4,avi,mpegts,mpeg,flv,ogg,h264,hevc,mjpeg,gif,"
    "ivf,apng,image2,"
    "bmp_pipe,png_pipe,jpeg_pipe,ppm_pipe,pgm_pipe,pbm_pipe,pam_pipe,tiff_pipe,webp_pipe";

// Whether this is an MP4 whose pictures come before their index, so that it cannot be streamed.
bool has_index_last(Input& input) {
  constexpr std::size_t kBoxHeaderBytes = 8;
  constexpr std::size_t kFurthest = 1 << 16;
  for (std::size_t offset = 0; offset < kFurthest;) {
    const std::string_view head = input.peek(offset + kBoxHeaderBytes);
    if (head.size() < offset + kBoxHeaderBytes) break;
    const std::string_view type = head.substr(offset + 4);
    if (type == "moov" || (offset == 0 && type != "ftyp")) break;
    if (type == "mdat") return true;
    offset += std::max<std::size_t>(AV_RB32(head.data() + offset), kBoxHeaderBytes);
  }
  return false;
}

class FfmpegFeed final : public PictureFeed {
 public:
  FfmpegFeed(std::string name, const FeedOptions& options)
      : name_(std::move(name)), stop_(options.stop), colors_(options.colors) {
    av_log_set_level(AV_LOG_QUIET);
  }

  void open_input(Input input, const FeedOptions& options) {
    const bool is_raw = !options.size.empty();
    const std::string extension = to_lower(std::filesystem::path(name_).extension().string());
    if (!is_raw && is_listed(".rgb .raw .yuv", extension))
      throw Error(name_, "is raw pixels; give --size WxH, and --pixel-format unless it is rgb24");
    AvSettings settings{{"protocol_whitelist", "file"},
                        {"format_whitelist", kSelfContainedFormats},
                        {"pattern_type", "none"},
                        {"frame_size", "4096"}};
    if (is_raw) {
      settings.emplace_back("video_size", options.size);
      settings.emplace_back("pixel_format",
                            options.pixel_format.empty() ? "rgb24" : options.pixel_format);
    }
    progress_ = input.progress();
    // A file is opened by its name, since MP4 needs to seek.
    const std::string address = input.file_path()                  ? "file:" + *input.file_path()
                                : !is_raw && has_index_last(input) ? "file:" + copy_to_file(input)
                                                                   : "";
    if (address.empty()) {
      constexpr int kBufferBytes = 1 << 16;
      pipe_.emplace(std::move(input));
      pipe_context_.reset(avio_alloc_context(static_cast<unsigned char*>(av_malloc(kBufferBytes)),
                                             kBufferBytes, 0, this, read_pipe, nullptr, nullptr));
    }
    open(address, is_raw ? av_find_input_format("rawvideo") : nullptr, settings);
    const AVStream& video = *format_->streams[stream_];
    const AVRational rate =
        video.avg_frame_rate.num > 0 ? video.avg_frame_rate : video.r_frame_rate;
    if (!is_raw && rate.num > 0 && av_q2d(rate) <= 1000) rate_hz_ = av_q2d(rate);
  }

  void open_grabber(const FeedOptions& options) {
    avdevice_register_all();
    const std::string path = name_.substr(name_.find(':') + 1);
    const std::string format =
        options.pixel_format.empty() ? query_v4l2(path).name : options.pixel_format;
    AvSettings settings;
    if (!options.size.empty()) settings.emplace_back("video_size", options.size);
    if (!format.empty()) settings.emplace_back("input_format", format);
    is_device_ = true;
    open(path, av_find_input_format("v4l2"), settings);
    const ColorCoding declared = query_v4l2(path).colors;  // Of the format that it has now.
    if (!colors_.matrix) colors_.matrix = declared.matrix;
    if (!colors_.is_full_range) colors_.is_full_range = declared.is_full_range;
  }

  std::shared_ptr<const Image> next() override {
    while (true) {
      const int status = avcodec_receive_frame(decoder_.get(), frame_.get());
      if (status == AVERROR_EOF && pipe_failure_) std::rethrow_exception(pipe_failure_);
      if (status == AVERROR_EOF && count_ == 0) throw Error(name_, "holds no whole picture");
      if (status == AVERROR_EOF) return nullptr;
      if (status == 0) break;
      if (status != AVERROR(EAGAIN)) check(status, fmt::format("decode picture {}", count_));
      feed_decoder();
    }
    if (frame_->width > kMaxWidth || frame_->height > kMaxHeight) {
      throw Error(name_, fmt::format("the picture is {} x {}; the limit is {} x {}", frame_->width,
                                     frame_->height, kMaxWidth, kMaxHeight));
    }
    ++count_;
    return std::make_shared<Image>(
        converter_.convert(*frame_, frame_->width, frame_->height, colors_));
  }

  [[nodiscard]] std::optional<double> rate_hz() const override { return rate_hz_; }

  [[nodiscard]] std::optional<double> progress() const override {
    if (pipe_ || is_device_ || format_->pb == nullptr)
      return progress_ ? progress_() : std::nullopt;
    return static_cast<double>(avio_tell(format_->pb)) /
           std::max<std::int64_t>(1, avio_size(format_->pb));
  }

 private:
  static int read_pipe(void* self, std::uint8_t* buffer, int size) {
    auto& feed = *static_cast<FfmpegFeed*>(self);
    try {
      const std::size_t filled =
          feed.pipe_->read({reinterpret_cast<char*>(buffer), static_cast<std::size_t>(size)});
      return filled > 0 ? static_cast<int>(filled) : AVERROR_EOF;
    } catch (...) {
      feed.pipe_failure_ = std::current_exception();
      return AVERROR_EOF;
    }
  }

  std::string copy_to_file(Input& input) {
    copy_.reset(std::tmpfile());
    if (!copy_) throw Error::from_errno(name_, "make a temporary copy");
    Output output("a temporary copy of " + name_, ::dup(::fileno(copy_.get())));
    std::vector<char> buffer(1 << 16);
    while (const std::size_t size = input.read(buffer)) output.write({buffer.data(), size});
    return fmt::format("/proc/self/fd/{}", ::fileno(copy_.get()));
  }

  void check(int status, const std::string& action) const {
    if (status >= 0) return;
    if (pipe_failure_) std::rethrow_exception(pipe_failure_);
    std::array<char, AV_ERROR_MAX_STRING_SIZE> cause{};
    av_strerror(status, cause.data(), cause.size());
    throw Error(name_, fmt::format("cannot {}: {}", action, cause.data()));
  }

  void open(const std::string& address, const AVInputFormat* kind, const AvSettings& settings) {
    AVDictionary* dictionary = nullptr;
    for (const auto& [key, value] : settings) av_dict_set(&dictionary, key, value.c_str(), 0);
    AVFormatContext* format = avformat_alloc_context();
    if (format == nullptr) throw std::bad_alloc();
    format->pb = pipe_context_.get();
    // A device that has lost its signal must not keep the thread waiting.
    if (is_device_) format->flags |= AVFMT_FLAG_NONBLOCK;
    const int status = avformat_open_input(&format, address.c_str(), kind, &dictionary);
    av_dict_free(&dictionary);
    format_.reset(format);
    check(status,
          kind != nullptr && !is_device_ ? "read it at that --size and --pixel-format" : "open it");
    // Looking ahead holds up a live source, so a pipe gets it only where no header tells the rate.
    const bool lacks_header =
        av_match_name(format->iformat->name, "mpegts,mpeg,flv,h264,hevc") != 0;
    if (!is_device_ && (!pipe_ || lacks_header || format->nb_streams == 0))
      check(avformat_find_stream_info(format, nullptr), "read it");

    const auto is_video = [](const AVStream* stream) {
      return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
    };
    stream_ = std::find_if(format->streams, format->streams + format->nb_streams, is_video) -
              format->streams;
    if (stream_ == format->nb_streams) throw Error(name_, "holds no video");
    const AVCodecParameters* parameters = format->streams[stream_]->codecpar;
    const AVCodec* codec = avcodec_find_decoder(parameters->codec_id);
    decoder_.reset(avcodec_alloc_context3(codec));
    check(decoder_ ? avcodec_parameters_to_context(decoder_.get(), parameters) : AVERROR(ENOMEM),
          "decode it");
    decoder_->max_pixels = std::int64_t{kMaxWidth + 64} * kMaxHeight;
    check(avcodec_open2(decoder_.get(), codec, nullptr), "decode it");
  }

  void feed_decoder() {
    if (stop_.stop_requested() || interrupted()) throw Error(name_, "interrupted");
    av_packet_unref(packet_.get());
    const int status = av_read_frame(format_.get(), packet_.get());
    if (status == AVERROR(EAGAIN)) return std::this_thread::sleep_for(std::chrono::milliseconds(2));
    if (status == AVERROR_EOF)
      return check(avcodec_send_packet(decoder_.get(), nullptr), "decode the end");
    check(status, fmt::format("read picture {}", count_));
    if (packet_->stream_index != static_cast<int>(stream_) || packet_->size == 0) return;
    const bool is_damaged = (packet_->flags & AV_PKT_FLAG_CORRUPT) != 0;
    if (is_damaged && !is_device_)
      throw Error(name_, fmt::format("picture {} is damaged or cut off", count_));
    if (is_damaged) return;
    const int sent = avcodec_send_packet(decoder_.get(), packet_.get());
    if (!is_device_) check(sent, fmt::format("decode picture {}", count_));
  }

  std::string name_;
  std::stop_token stop_;
  ColorCoding colors_;
  bool is_device_ = false;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> copy_{nullptr, std::fclose};
  std::optional<Input> pipe_;
  std::exception_ptr pipe_failure_;
  std::function<std::optional<double>()> progress_;
  AvOwned<AVIOContext, free_pipe_context> pipe_context_;
  AvOwned<AVFormatContext, avformat_close_input> format_;
  AvOwned<AVCodecContext, avcodec_free_context> decoder_;
  AvOwned<AVPacket, av_packet_free> packet_{av_packet_alloc()};
  AvOwned<AVFrame, av_frame_free> frame_{av_frame_alloc()};
  unsigned stream_ = 0;
  std::optional<double> rate_hz_;
  RgbConverter converter_;
  std::uint64_t count_ = 0;
};

}  // namespace

std::unique_ptr<PictureFeed> open_video(Input input, const FeedOptions& options) {
  auto feed = std::make_unique<FfmpegFeed>(input.name(), options);
  feed->open_input(std::move(input), options);
  return feed;
}

std::unique_ptr<PictureFeed> open_v4l2(const std::string& spec, const FeedOptions& options) {
  auto feed = std::make_unique<FfmpegFeed>(spec, options);
  feed->open_grabber(options);
  return feed;
}

}  // namespace vpanel
