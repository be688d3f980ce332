#include "emulator/monitor/window/present/swapchain.h"

#include <algorithm>
#include <utility>

#include "emulator/monitor/window/present/texture.h"

namespace vpanel {
namespace {

// A hidden window may never give an image back, and the controls must go on answering.
constexpr std::uint64_t kAcquireTimeoutNs = 100'000'000;

template <class Item>
std::vector<Item> list_of(const auto& get, auto... handles) {
  std::uint32_t count = 0;
  check_vulkan(get(handles..., &count, nullptr), "ask about the window");
  std::vector<Item> items(count);
  check_vulkan(get(handles..., &count, items.data()), "ask about the window");
  items.resize(count);
  return items;
}

// The picture is in sRGB codes already, and must reach the screen unchanged.
VkSurfaceFormatKHR choose_format(const VulkanDevice& device) {
  for (const auto& format : list_of<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR,
                                                        device.physical(), device.surface())) {
    if (format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR &&
        (format.format == VK_FORMAT_B8G8R8A8_UNORM || format.format == VK_FORMAT_R8G8B8A8_UNORM)) {
      return format;
    }
  }
  throw VulkanError("Vulkan has no eight-bit format for this window", "use --presenter sdl");
}

VkPresentModeKHR choose_present_mode(const VulkanDevice& device) {
  const auto modes = list_of<VkPresentModeKHR>(vkGetPhysicalDeviceSurfacePresentModesKHR,
                                               device.physical(), device.surface());
  return std::ranges::contains(modes, VK_PRESENT_MODE_MAILBOX_KHR) ? VK_PRESENT_MODE_MAILBOX_KHR
                                                                   : VK_PRESENT_MODE_FIFO_KHR;
}

Owned<VkRenderPass, vkDestroyRenderPass> make_render_pass(const VulkanDevice& device,
                                                          VkFormat format) {
  const VkAttachmentDescription image{.format = format,
                                      .samples = VK_SAMPLE_COUNT_1_BIT,
                                      .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                      .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                      .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                      .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                      .finalLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR};
  const VkAttachmentReference color{0, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  const VkSubpassDependency after_acquire{
      .srcSubpass = VK_SUBPASS_EXTERNAL,
      .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
      .dstStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
      .dstAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};
  return {device, vkCreateRenderPass,
          VkRenderPassCreateInfo{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                 .attachmentCount = 1,
                                 .pAttachments = &image,
                                 .subpassCount = 1,
                                 .pSubpasses = &subpass,
                                 .dependencyCount = 1,
                                 .pDependencies = &after_acquire},
          "make a render pass"};
}

Owned<VkSemaphore, vkDestroySemaphore> make_semaphore(const VulkanDevice& device) {
  return {device, vkCreateSemaphore,
          VkSemaphoreCreateInfo{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO},
          "make a semaphore"};
}

}  // namespace

Swapchain::Swapchain(VulkanDevice& device)
    : device_(device),
      format_(choose_format(device)),
      render_pass_(make_render_pass(device, format_.format)),
      acquired_(make_semaphore(device)) {}

Swapchain::~Swapchain() { vkDeviceWaitIdle(device_.handle()); }

std::optional<Swapchain::Target> Swapchain::acquire(Extent window_size) {
  if (std::exchange(window_size_, window_size) != window_size) is_stale_ = may_improve_ = true;
  if (is_stale_) rebuild();
  if (is_stale_) return std::nullopt;
  std::uint32_t index = 0;
  const VkResult result = vkAcquireNextImageKHR(device_.handle(), *chain_, kAcquireTimeoutNs,
                                                *acquired_, VK_NULL_HANDLE, &index);
  is_stale_ = result == VK_ERROR_OUT_OF_DATE_KHR;
  if (result != VK_ERROR_OUT_OF_DATE_KHR) check_vulkan(result, "get the window's next image");
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return std::nullopt;
  return Target{index, extent_, *frames_[index].framebuffer, *acquired_, *frames_[index].drawn};
}

bool Swapchain::present(const Target& target) {
  const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              .waitSemaphoreCount = 1,
                              .pWaitSemaphores = &target.drawn,
                              .swapchainCount = 1,
                              .pSwapchains = &*chain_,
                              .pImageIndices = &target.index};
  const auto lock = device_.lock_queue();
  const VkResult result = vkQueuePresentKHR(device_.queue(), &info);
  is_stale_ = result == VK_ERROR_OUT_OF_DATE_KHR ||
              (result == VK_SUBOPTIMAL_KHR && std::exchange(may_improve_, false));
  if (result == VK_ERROR_OUT_OF_DATE_KHR) return false;
  check_vulkan(result, "show an image");
  return true;
}

void Swapchain::rebuild() {
  VkSurfaceCapabilitiesKHR limits;
  check_vulkan(
      vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device_.physical(), device_.surface(), &limits),
      "ask about the window");
  extent_ = limits.currentExtent;
  if (extent_.width == UINT32_MAX) {  // On Wayland the swapchain decides.
    extent_ = {std::min<std::uint32_t>(window_size_.width, limits.maxImageExtent.width),
               std::min<std::uint32_t>(window_size_.height, limits.maxImageExtent.height)};
  }
  if (extent_.width == 0 || extent_.height == 0) return;

  check_vulkan(vkDeviceWaitIdle(device_.handle()), "finish a frame");
  frames_.clear();
  const std::uint32_t most_images = limits.maxImageCount > 0 ? limits.maxImageCount : UINT32_MAX;
  const std::uint32_t alphas = limits.supportedCompositeAlpha;  // The lowest bit is "opaque".
  chain_ = {device_, vkCreateSwapchainKHR,
            VkSwapchainCreateInfoKHR{
                .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                .surface = device_.surface(),
                .minImageCount = std::min(limits.minImageCount + 1, most_images),
                .imageFormat = format_.format,
                .imageColorSpace = format_.colorSpace,
                .imageExtent = extent_,
                .imageArrayLayers = 1,
                .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                .preTransform = limits.currentTransform,
                .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(alphas & -alphas),
                .presentMode = choose_present_mode(device_),
                .clipped = VK_TRUE,
                .oldSwapchain = *chain_},
            "make a swapchain"};
  for (VkImage image : list_of<VkImage>(vkGetSwapchainImagesKHR, device_.handle(), *chain_)) {
    add_frame(image);
  }
  is_stale_ = false;
}

void Swapchain::add_frame(VkImage image) {
  Frame& frame = frames_.emplace_back();
  frame.view = make_image_view(device_, image, format_.format);
  frame.framebuffer = {device_, vkCreateFramebuffer,
                       VkFramebufferCreateInfo{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                               .renderPass = *render_pass_,
                                               .attachmentCount = 1,
                                               .pAttachments = &*frame.view,
                                               .width = extent_.width,
                                               .height = extent_.height,
                                               .layers = 1},
                       "make a framebuffer"};
  frame.drawn = make_semaphore(device_);
}

}  // namespace vpanel
