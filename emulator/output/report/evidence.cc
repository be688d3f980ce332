#include "emulator/output/report/evidence.h"

#include <algorithm>
#include <utility>

#include "base/overloaded.h"
#include "emulator/glass/cpu/cpu_kernel.h"
#include "emulator/glass/cpu/cpu_renderer.h"
#include "emulator/host/test_card.h"
#include "lvds/video/pixels.h"

namespace vpanel {
namespace {

constexpr int kThumbnailWidth = 160;
constexpr int kLastFrameWidth = 640;
constexpr std::array<int, 8> kFilmOffsetsMs{-100, -17, 0, 17, 50, 100, 200, 400};

constexpr std::size_t kMaxFilmstrips = 16;
constexpr std::size_t kMaxCycles = 4;
constexpr std::size_t kMaxCycleSteps = 48;
// A finding about a state is made when the state ends, and shown where it began.
constexpr std::size_t kMaxScenesWithFrames = 512;
constexpr std::size_t kMaxScenes = 1 << 16;

std::shared_ptr<const WordImage> shrink(const WordImage& picture, Mapping mapping, int max_width) {
  const int step = (std::max(picture.width, picture.height) + max_width - 1) / max_width;
  Image small = Image::black(std::max(1, picture.width / step), std::max(1, picture.height / step));
  const int columns = std::min(step, picture.width);
  const int rows = std::min(step, picture.height);
  std::vector<std::uint8_t> row(3 * picture.width);
  std::vector<std::uint32_t> sums(row.size());
  for (int y = 0; y < small.height; ++y) {
    std::ranges::fill(sums, 0);
    for (int down = 0; down < rows; ++down) {
      unmap_pixels(
          std::span(picture.words).subspan((y * step + down) * picture.width, picture.width),
          mapping, row.data());
      add_codes(row, sums.data());
    }
    for (int i = 0; i < 3 * small.width; ++i) {
      std::uint32_t sum = 0;
      for (int across = 0; across < columns; ++across)
        sum += sums[3 * (i / 3 * step + across) + i % 3];
      small.rgb[3 * y * small.width + i] = sum / (rows * columns);
    }
  }
  return std::make_shared<WordImage>(map_image(small, mapping));
}

auto drawn_state(const Connector& connector) {
  return std::tuple(connector.supply ? static_cast<int>(connector.supply->phase) : -1,
                    connector.video, connector.lit());
}

bool is_wanted(const Evidence& evidence, Picoseconds time_ps) {
  return evidence.filmstrips.size() < kMaxFilmstrips && evidence.filmstrip_at(time_ps) == nullptr;
}

// Puts the instrument's own samples beside what was read from them.
void add_samples(const RecordedChannel& channel, Evidence& evidence) {
  if (evidence.waveforms.tracks.empty()) return;
  std::vector<Waveforms> edges = edge_windows(channel, evidence.waveforms);
  std::vector<Waveforms*> windows{&evidence.waveforms};
  for (Zoom& zoom : evidence.zooms) windows.push_back(&zoom.waveforms);
  for (Waveforms& edge : edges) windows.push_back(&edge);
  fill_windows(channel, windows);
  evidence.edges.append_range(edges);
}

}  // namespace

const Filmstrip* Evidence::filmstrip_at(Picoseconds time_ps) const {
  const auto strip = std::ranges::find_if(filmstrips, [&](const Filmstrip& one) {
    return std::abs(one.time_ps - time_ps) < 5 * kMillisecond;
  });
  return strip == filmstrips.end() ? nullptr : &*strip;
}

void EvidenceCollector::on_exhibit(const Exhibit& exhibit) {
  std::visit(Overloaded{[&](const LinkView& view) { evidence_.link = view; },
                        [&](const RecordedChannel& channel) { recorded_.push_back(channel); }},
             exhibit);
}

void EvidenceCollector::on_level(const Level& level) {
  // The video comes with the scenes, since it may be that of the lanes.
  if (level.channel != Channel::video) waveforms_.add(level);
}

void EvidenceCollector::on_time(Picoseconds time_ps) {
  const std::vector<Finding>& findings = emulator_.settled_findings().all();
  for (; findings_zoomed_ < findings.size(); ++findings_zoomed_)
    waveforms_.zoom_on(findings[findings_zoomed_]);
  waveforms_.reach(time_ps);
}

void EvidenceCollector::on_scene(const Scene& scene, const Connector& connector) {
  if (connector.video)
    waveforms_.add({scene.start_ps, Channel::video, *connector.video ? 1.0 : 0.0});
  shows_light_ |= connector.lit().has_value();
  log_step(scene.start_ps, connector);
  film_due(scene.start_ps);
  remember(scene);
}

void EvidenceCollector::on_interval(const Interval& interval) {
  waveforms_.zoom_on(interval);
  if (cycle_.intervals.size() < kMaxCycleSteps) cycle_.intervals.push_back(interval);
  evidence_.intervals[interval.quantity].add(interval.value);
}

// A cycle ends with the supply's next rise, which also ends its off time and begins the next cycle.
void EvidenceCollector::log_step(Picoseconds time_ps, const Connector& connector) {
  std::vector<PowerCycle::Step>& steps = cycle_.steps;
  if (!steps.empty() && drawn_state(steps.back().connector) == drawn_state(connector)) return;
  const bool begins_cycle =
      steps.size() > 1 && steps.back().connector.supply_is(Rail::Phase::off) &&
      !connector.supply_is(Rail::Phase::off) && steps.back().connector.supply->fall_start;
  steps.push_back({time_ps, connector});
  if (!begins_cycle && steps.size() < kMaxCycleSteps) return;

  PowerCycle next{cycle_.number + (begins_cycle ? 1 : 0), {steps.end() - 2, steps.end()}};
  const std::size_t finding_count = emulator_.settled_findings().all().size();
  const bool has_news = std::exchange(findings_before_cycle_, finding_count) != finding_count;
  if (evidence_.cycles.empty() || (has_news && evidence_.cycles.size() < kMaxCycles)) {
    evidence_.cycles.push_back(std::move(cycle_));
  }
  cycle_ = std::move(next);
}

void EvidenceCollector::remember(Scene scene) {
  if (scene.lacks_picture && !stand_in_ && !emulator_.measurements().link) {
    const Mapping mapping = scene.frame.mapping;
    stand_in_ = shrink(stand_in_picture(emulator_.panel(), mapping), mapping, kThumbnailWidth);
  }
  if (scene.frame.picture) {
    if (scene.frame.picture != last_frame_.picture) {
      last_frame_small_ = shrink(*scene.frame.picture, scene.frame.mapping, kThumbnailWidth);
    }
    last_frame_ = scene.frame;
    scene.frame.picture = last_frame_small_;
  } else if (stand_in_ && (scene.lacks_picture ||
                           (!scenes_.empty() && scenes_.back().drive != Drive::released))) {
    scene.frame.picture = stand_in_;
    scene.drive = scene.lacks_picture ? Drive::scanning
                  : scene.is_running  ? Drive::held
                                      : Drive::released;
  }
  scenes_.push_back(std::move(scene));

  // Scenes that only switch the PWM are many but small; those with frames hold a picture each.
  const auto is_old = [&] {
    const std::uint64_t frames = scenes_.back().frame.index - scenes_.front().frame.index;
    return frames > kMaxScenesWithFrames || scenes_.size() > kMaxScenes;
  };
  while (is_old()) scenes_.pop_front();
}

void EvidenceCollector::film_due(Picoseconds now_ps) {
  const std::vector<Finding>& findings = emulator_.settled_findings().all();
  for (; findings_seen_ < findings.size(); ++findings_seen_) {
    to_film_ps_.push_back(findings[findings_seen_].time_ps);
  }
  std::erase_if(to_film_ps_, [&](Picoseconds time_ps) {
    if (now_ps < time_ps + 2 * kFilmOffsetsMs.back() * kMillisecond) return false;
    if (is_wanted(evidence_, time_ps)) evidence_.filmstrips.push_back(film(time_ps, now_ps));
    return true;
  });
}

// Of a trace without pixels, the glass can show only light on cells that are not being driven.
bool EvidenceCollector::has_something_to_see(Picoseconds time_ps) const {
  if (last_frame_.picture) return true;
  const auto scene_after = [&](int offset_ms) {
    return std::ranges::upper_bound(scenes_, time_ps + offset_ms * kMillisecond, {},
                                    &Scene::start_ps);
  };
  const auto first = scene_after(kFilmOffsetsMs.front());
  return shows_light_ && std::any_of(first == scenes_.begin() ? first : first - 1,
                                     scene_after(kFilmOffsetsMs.back()), [](const Scene& scene) {
                                       return scene.light.enabled && scene.drive != Drive::scanning;
                                     });
}

Filmstrip EvidenceCollector::film(Picoseconds time_ps, Picoseconds end_ps) const {
  Filmstrip strip{time_ps};
  if (!has_something_to_see(time_ps)) return strip;
  Panel panel = emulator_.panel();
  // The thumbnails are averages, and so is the eye's view of FRC.
  panel.controller.dither.value = Dither::none;
  panel.timing = {.frame_rate_hz = panel.timing.frame_rate_hz};  // The rest fits no thumbnail.
  panel.interface.links.value = 1;
  const WordImage* sample = last_frame_small_ ? last_frame_small_.get() : stand_in_.get();
  panel.geometry.width.value = sample != nullptr ? sample->width : kThumbnailWidth;
  panel.geometry.height.value = sample != nullptr ? sample->height : kThumbnailWidth * 3 / 4;

  ScreenOptions options{.make_renderer = make_cpu_renderer};
  for (const int offset_ms : kFilmOffsetsMs)
    options.at_ps.push_back(time_ps + offset_ms * kMillisecond);
  Screen screen(panel, options, [&](const Shot& shot, const Image& image) {
    strip.pictures.push_back({shot.start_ps, image});
  });
  // The glass has forgotten whatever came more than a few seconds before.
  auto scene = std::ranges::lower_bound(scenes_, time_ps - 3 * kSecond, {}, &Scene::start_ps);
  for (scene -= scene == scenes_.begin() ? 0 : 1; scene != scenes_.end(); ++scene)
    screen.on_scene(*scene, {});
  screen.on_finish(end_ps);
  return strip;
}

Evidence EvidenceCollector::evidence() const {
  Evidence all = evidence_;
  const Findings findings = emulator_.findings();
  const bool has_news = findings.all().size() != findings_before_cycle_;
  if (all.cycles.empty() || (has_news && all.cycles.size() < kMaxCycles))
    all.cycles.push_back(cycle_);
  WaveformLog waveforms = waveforms_;
  for (const Finding& finding : findings.all()) {
    waveforms.zoom_on(finding);
    if (is_wanted(all, finding.time_ps))
      all.filmstrips.push_back(film(finding.time_ps, emulator_.now_ps()));
  }
  all.waveforms = waveforms.overview(emulator_.now_ps());
  all.zooms = waveforms.zooms(emulator_.now_ps());
  for (const RecordedChannel& channel : recorded_) add_samples(channel, all);
  all.picture_is_stand_in = stand_in_ && !last_frame_.picture &&
                            std::ranges::any_of(all.filmstrips, [](const Filmstrip& strip) {
                              return !strip.pictures.empty();
                            });
  if (last_frame_.picture) {
    all.last_frame = unmap_image(
        *shrink(*last_frame_.picture, last_frame_.mapping, kLastFrameWidth), last_frame_.mapping);
  }
  return all;
}

}  // namespace vpanel
