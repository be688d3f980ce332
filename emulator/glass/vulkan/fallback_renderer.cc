#include "emulator/glass/vulkan/fallback_renderer.h"

#include <utility>

#include "emulator/glass/cpu/cpu_renderer.h"

namespace vpanel {

FallbackRenderer::FallbackRenderer(std::unique_ptr<Renderer> first, GlassSetup setup,
                                   FailureHandler on_failure)
    : setup_(std::move(setup)), on_failure_(std::move(on_failure)), active_(std::move(first)) {}

template <class Handler, class Call>
void FallbackRenderer::submit(const Refresh& refresh, Handler handler, Call call) {
  const auto is_owed = std::make_shared<bool>(handler != nullptr);
  Handler noting;
  if (handler) {
    noting = [is_owed, handler = std::move(handler)](const auto& image) {
      if (std::exchange(*is_owed, false)) handler(image);
    };
  }
  jobs_.push_back({refresh, [=](Renderer& renderer) { call(renderer, refresh, noting); }, is_owed});
  try {
    jobs_.back().run(*active_);
  } catch (const VulkanError& error) {
    fall_back(error);
  }
  retire_jobs(/*kept=*/1);
}

void FallbackRenderer::render(const Refresh& refresh, View view, PictureHandler handler) {
  submit(refresh, std::move(handler),
         [view](Renderer& renderer, const Refresh& next, const PictureHandler& take) {
           renderer.render(next, view, take);
         });
}

void FallbackRenderer::render_light(const Refresh& refresh, LightHandler handler) {
  submit(refresh, std::move(handler), std::mem_fn(&Renderer::render_light));
}

void FallbackRenderer::set_optics(const OpticsOptions& optics) {
  flush();  // What is under way must not be done again with other optics.
  active_->set_optics(optics);
  setup_.optics = optics;
}

PixelProbe FallbackRenderer::probe(int x, int y) {
  try {
    return active_->probe(x, y);
  } catch (const VulkanError& error) {
    fall_back(error);
    return active_->probe(x, y);
  }
}

void FallbackRenderer::flush() {
  try {
    active_->flush();
  } catch (const VulkanError& error) {
    fall_back(error);
    active_->flush();
  }
  retire_jobs(/*kept=*/0);
}

void FallbackRenderer::retire_jobs(std::size_t kept) {
  for (; jobs_.size() > kept && !*jobs_.front().is_owed; jobs_.pop_front())
    retired_ = jobs_.front().refresh;
}

void FallbackRenderer::fall_back(const VulkanError& error) {
  retire_jobs(/*kept=*/1);
  active_ = make_cpu_renderer(setup_);
  on_failure_(error);
  if (retired_) {
    retired_->settled = true;
    active_->render(*retired_, View::glass, nullptr);
  }
  for (const Job& job : jobs_) job.run(*active_);
}

}  // namespace vpanel
