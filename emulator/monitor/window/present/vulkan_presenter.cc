#include "emulator/monitor/window/present/vulkan_presenter.h"

#include <SDL2/SDL_vulkan.h>

#include "emulator/glass/cpu/cpu_renderer.h"
#include "emulator/glass/vulkan/vulkan_renderer.h"
#include "emulator/monitor/window/present/swapchain.h"
#include "emulator/monitor/window/present/vulkan_painter.h"
#include "emulator/monitor/window/present/vulkan_window.h"
#include "emulator/monitor/window/present/wide_pixels.h"

namespace vpanel {
namespace {

// Each picture is waited for, so nothing here is ever in use between two calls. That costs no
// speed: the thread has nothing to draw until the next frame comes, and a queue would add latency.
class VulkanPresenter final : public Presenter {
 public:
  VulkanPresenter(const PresenterChoice& choice, Extent size, bool hardware_only)
      : choice_(choice),
        window_(size),
        device_(window_.open_device({.hardware_only = hardware_only, .name = choice.device.name})),
        swapchain_(*device_),
        painter_(*device_, swapchain_.render_pass()),
        pool_(*device_, vkCreateCommandPool,
              VkCommandPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                      .queueFamilyIndex = device_->queue_family()},
              "make a command pool"),
        done_(*device_, vkCreateFence,
              VkFenceCreateInfo{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, "make a fence") {
    const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                           .commandPool = *pool_,
                                           .commandBufferCount = 1};
    check_vulkan(vkAllocateCommandBuffers(device_->handle(), &info, &commands_),
                 "make a command buffer");
  }

  ~VulkanPresenter() override { vkDeviceWaitIdle(device_->handle()); }  // After an Error.

  [[nodiscard]] SDL_Window* window() const override { return window_.get(); }

  [[nodiscard]] Extent size() const override {
    Extent size;
    SDL_Vulkan_GetDrawableSize(window_.get(), &size.width, &size.height);
    return size;
  }

  void set_font_atlas(const std::uint8_t* rgba, Extent size) override {
    font_ = {*device_, size};
    font_upload_ = make_upload(size);
    std::memcpy(font_upload_.data(), rgba, font_upload_.size());
    new_font_ = font_upload_.handle();
    painter_.set_font(font_);
  }

  Renderer& make_glass(const GlassSetup& setup) override {
    glass_.reset();
    new_picture_ = VK_NULL_HANDLE;
    const bool is_hardware = device_->properties().deviceType != VK_PHYSICAL_DEVICE_TYPE_CPU;
    if (choice_.backend != Backend::cpu &&
        (is_hardware || !choice_.device.needs_hardware(choice_.backend))) {
      auto glass = make_vulkan_renderer(device_, setup);
      device_picture_ = glass->picture_buffer();
      glass_ = std::move(glass);
    } else {
      glass_ = make_cpu_renderer(setup);
      picture_upload_ = make_upload({setup.width, setup.height});
    }
    picture_ = {*device_, {setup.width, setup.height}};
    painter_.set_picture(picture_);
    return *glass_;
  }

  void render(const Refresh& refresh, View view) override {
    new_picture_ = device_picture_ ? device_picture_ : picture_upload_.handle();
    if (device_picture_) return glass_->render(refresh, view, nullptr);
    glass_->render(refresh, view, [this](const Image& image) {
      auto* pixels = reinterpret_cast<std::uint32_t*>(picture_upload_.data());
      for (int y = 0; y < image.height; ++y) widen_row<false>(image, y, pixels + image.width * y);
    });
    glass_->flush();
  }

  bool present(const ImDrawData& drawing) override {
    const std::optional<Swapchain::Target> target = swapchain_.acquire(size());
    if (!target) return false;
    record(drawing, *target);
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    check_vulkan(vkResetFences(device_->handle(), 1, &*done_), "start a frame");
    device_->submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                     .waitSemaphoreCount = 1,
                     .pWaitSemaphores = &target->acquired,
                     .pWaitDstStageMask = &stage,
                     .commandBufferCount = 1,
                     .pCommandBuffers = &commands_,
                     .signalSemaphoreCount = 1,
                     .pSignalSemaphores = &target->drawn},
                    *done_);
    const bool is_shown = swapchain_.present(*target);
    check_vulkan(vkWaitForFences(device_->handle(), 1, &*done_, VK_TRUE, UINT64_MAX),
                 "finish a frame");
    return is_shown;
  }

  [[nodiscard]] std::string description() const override { return device_->description(); }

 private:
  VulkanBuffer make_upload(Extent size) {
    return {*device_, std::size_t{4} * size.width * size.height, VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
            VulkanBuffer::Place::upload};
  }

  void record(const ImDrawData& drawing, const Swapchain::Target& target) {
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    check_vulkan(vkResetCommandPool(device_->handle(), *pool_, 0), "record a frame");
    check_vulkan(vkBeginCommandBuffer(commands_, &begin), "record a frame");
    if (new_font_) font_.fill(commands_, std::exchange(new_font_, VkBuffer{}));
    if (new_picture_) picture_.fill(commands_, std::exchange(new_picture_, VkBuffer{}));

    const VkClearValue backdrop{
        {{kBackdrop[0] / 255.0F, kBackdrop[1] / 255.0F, kBackdrop[2] / 255.0F, 1}}};
    const VkRenderPassBeginInfo pass{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     .renderPass = swapchain_.render_pass(),
                                     .framebuffer = target.framebuffer,
                                     .renderArea = {{}, target.extent},
                                     .clearValueCount = 1,
                                     .pClearValues = &backdrop};
    vkCmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_INLINE);
    painter_.draw(commands_, drawing, target.extent);
    vkCmdEndRenderPass(commands_);
    check_vulkan(vkEndCommandBuffer(commands_), "record a frame");
  }

  PresenterChoice choice_;
  VulkanWindow window_;
  std::shared_ptr<VulkanDevice> device_;
  Swapchain swapchain_;
  VulkanPainter painter_;
  Owned<VkCommandPool, vkDestroyCommandPool> pool_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  Owned<VkFence, vkDestroyFence> done_;

  Texture font_;
  Texture picture_;
  VulkanBuffer font_upload_;
  VulkanBuffer picture_upload_;
  VkBuffer device_picture_ = VK_NULL_HANDLE;  // Of a Vulkan glass.
  VkBuffer new_font_ = VK_NULL_HANDLE;        // These two are still to be copied to their textures.
  VkBuffer new_picture_ = VK_NULL_HANDLE;
  std::unique_ptr<Renderer> glass_;
};

}  // namespace

std::unique_ptr<Presenter> open_vulkan_presenter(const PresenterChoice& choice, Extent size,
                                                 bool hardware_only) {
  return std::make_unique<VulkanPresenter>(choice, size, hardware_only);
}

}  // namespace vpanel
