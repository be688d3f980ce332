#include "emulator/glass/cpu/cpu_renderer.h"

#include <fmt/core.h>
#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <future>
#include <new>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text.h"
#include "base/workers.h"
#include "emulator/glass/cpu/cpu_kernel.h"
#include "emulator/glass/cpu/settled_tiles.h"
#include "emulator/glass/glass_planner.h"

namespace vpanel {
namespace {

// Enough work to be worth waking a thread for, and small enough to share a frame out evenly.
constexpr int kBandPixels = 32768;

// A picture is kept for each phase of the cycle only while that takes no more than this.
constexpr std::size_t kMostCycleBytes = std::size_t{128} << 20;

template <class T>
hwy::AlignedFreeUniquePtr<T[]> make_plane(std::size_t size, T value) {
  auto plane = hwy::AllocateAligned<T>(size);
  if (!plane) throw std::bad_alloc();
  std::fill_n(plane.get(), size, value);
  return plane;
}

class CpuRenderer : public Renderer {
 public:
  explicit CpuRenderer(const GlassSetup& setup)
      : planner_(setup),
        pixels_(std::size_t{1} * setup.width * setup.height),
        band_rows_(std::max(kBandPixels / setup.width, 1)),
        band_count_((setup.height + band_rows_ - 1) / band_rows_),
        tiles_(setup.width, setup.height),
        workers_(std::min(default_thread_count(), band_count_)) {}

  void render(const Refresh& refresh, View view, PictureHandler handler) override {
    plan(refresh, output_feature(view));
    if (3 * pixels_ * plan_.cycle_refreshes > kMostCycleBytes) plan_.cycle_refreshes = 0;
    image_ = &images_[plan_.parameters.phase % std::max(plan_.cycle_refreshes, 1)];
    if (image_->rgb.empty())
      *image_ = Image::black(plan_.parameters.width, plan_.parameters.height);
    start(image_->rgb.data(), nullptr);
    handler_ = std::move(handler);
  }

  void render_light(const Refresh& refresh, LightHandler handler) override {
    plan(refresh, glsl::kLinearLight);
    plan_.cycle_refreshes = 0;
    light_.width = plan_.parameters.width;
    light_.height = plan_.parameters.height;
    light_.xyz.resize(3 * pixels_);
    start(nullptr, light_.xyz.data());
    flush();
    if (handler) handler(light_);
  }

  void set_optics(const OpticsOptions& optics) override {
    flush();
    for (int y = 0; y < planner_.setup().height; ++y) wake_row(y);  // While the tables are theirs.
    planner_.set_optics(optics);
  }

  PixelProbe probe(int x, int y) override {
    flush();
    wake_row(y);
    const std::size_t stride = planner_.stride();
    const std::uint16_t* red = grays() + 3 * stride * y + x;
    return planner_.probe(x, y, {red[0], red[stride], red[2 * stride]});
  }

  void flush() override {
    for (std::future<void>& task : tasks_) workers_.wait(task);
    tasks_.clear();
    if (const PictureHandler handler = std::exchange(handler_, nullptr)) handler(*image_);
  }

  [[nodiscard]] std::string description() const override {
    return fmt::format("cpu ({}, {})", simd_name(), counted(workers_.thread_count(), "thread"));
  }

 private:
  [[nodiscard]] std::size_t plane_size() const {
    return std::size_t{3} * planner_.stride() * planner_.setup().height;
  }

  std::uint16_t* grays() {
    if (!grays_) grays_ = make_plane<std::uint16_t>(plane_size(), planner_.undriven_gray());
    return grays_.get();
  }

  void plan(const Refresh& refresh, int output) {
    flush();
    before_ = std::exchange(plan_, planner_.plan(refresh, output));
    const int features = plan_.parameters.features;
    if ((features & glsl::kCodeViews) == 0) grays();
    for (int i = 0; i < glsl::kPlaneCount; ++i) {
      if (uses_plane(features, i) && !history_[i]) history_[i] = make_plane(plane_size(), 0);
    }
  }

  [[nodiscard]] GlassMemory memory_of(const GlassPlan& plan) const {
    return {.words = plan.picture ? plan.picture->words.data() : nullptr,
            .response = plan.response ? plan.response->data() : nullptr,
            .tables = planner_.tables().data(),
            .grays = grays_.get(),
            .history = {history_[0].get(), history_[1].get()}};
  }

  // Cells that have slept stand where a cycle begins. This takes them to where `last` ended.
  void catch_up(const GlassPlan& last, RowSpan span) const {
    if ((last.parameters.features & glsl::kCodeViews) != 0) return;
    glsl::Parameters p = last.parameters;
    const int missed = (p.phase + 1) % last.cycle_refreshes;
    for (p.phase = 0; p.phase < missed; ++p.phase) refresh_span(p, memory_of(last), span);
  }

  // The residual is left out, since no cycle is planned while it moves.
  [[nodiscard]] std::uint64_t hash_of(RowSpan span) const {
    const int features = plan_.parameters.features;
    std::uint64_t hash = 0;
    const auto add = [&](const auto* plane) {
      for (int color = 0; color < 3; ++color) {
        const auto* row = plane + std::ptrdiff_t{3 * span.row + color} * planner_.stride();
        hash = 3 * hash +
               std::hash<std::string_view>()({reinterpret_cast<const char*>(row + span.begin),
                                              reinterpret_cast<const char*>(row + span.end)});
      }
    };
    if ((features & glsl::kCodeViews) == 0) add(grays_.get());
    if (uses_plane(features, glsl::kCarryPlane)) add(history_[glsl::kCarryPlane].get());
    return hash;
  }

  void wake_row(int y) {
    tiles_.wake(y, [&](RowSpan span) { catch_up(plan_, span); });
  }

  // The other threads begin while the caller reads the next frame. It joins them in `flush`.
  void start(std::uint8_t* rgb, float* xyz) {
    GlassMemory memory = memory_of(plan_);
    memory.rgb = rgb;
    memory.xyz = xyz;
    next_band_ = 0;
    const auto take_bands = [this, memory] {
      const SettledTiles::Cells cells{
          .catch_up = [&](RowSpan span) { catch_up(before_, span); },
          .refresh = [&](RowSpan span) { refresh_span(plan_.parameters, memory, span); },
          .hash = [&](RowSpan span) { return hash_of(span); }};
      for (int band = next_band_++; band < band_count_; band = next_band_++) {
        const int end = std::min((band + 1) * band_rows_, plan_.parameters.height);
        for (int y = band * band_rows_; y < end; ++y) tiles_.visit(y, before_, plan_, cells);
      }
    };
    tasks_.resize(workers_.thread_count());
    for (std::future<void>& task : tasks_) task = workers_.submit(take_bands);
  }

  GlassPlanner planner_;
  std::size_t pixels_;
  int band_rows_;
  int band_count_;
  GlassPlan plan_;
  GlassPlan before_;
  SettledTiles tiles_;
  hwy::AlignedFreeUniquePtr<std::uint16_t[]> grays_;
  std::array<hwy::AlignedFreeUniquePtr<std::int32_t[]>, glsl::kPlaneCount> history_;
  std::array<Image, 8> images_;  // For each phase, so that a settled tile is there already.
  Image* image_ = nullptr;
  LightImage light_;
  PictureHandler handler_;
  std::atomic<int> next_band_ = 0;
  std::vector<std::future<void>> tasks_;
  Workers workers_;  // Last, so that its threads end first.
};

}  // namespace

std::unique_ptr<Renderer> make_cpu_renderer(const GlassSetup& setup) {
  return std::make_unique<CpuRenderer>(setup);
}

}  // namespace vpanel
