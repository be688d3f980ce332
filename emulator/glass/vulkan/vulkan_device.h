#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/error.h"

namespace vpanel {

/// The driver or the device cannot do the work, which the CPU may still do.
class VulkanError : public Error {
 public:
  explicit VulkanError(const std::string& problem, const std::string& advice = "use --backend cpu")
      : Error(problem + "; " + advice), advice_size_(advice.size() + 2) {}

  /// The text without its advice.
  [[nodiscard]] std::string problem() const {
    const std::string text = what();
    return text.substr(0, text.size() - advice_size_);
  }

 private:
  std::size_t advice_size_;
};

/// Throws VulkanError for a result that is a failure. `action` follows "cannot", as in "make a
/// buffer".
void check_vulkan(VkResult result, std::string_view action);

struct DeviceRequest {
  bool hardware_only = false;
  std::string name;  ///< A device's number, or a part of its name; "" for the best.

  /// For a window: the extensions that its surface needs, and a function that makes the surface or
  /// throws. The device then has VK_KHR_swapchain, and its queue also draws and presents.
  std::vector<const char*> instance_extensions;
  std::function<VkSurfaceKHR(VkInstance)> make_surface;

  /// If set, the validation layer runs with its synchronisation checks, and this gets each warning
  /// and error. The layer must be installed.
  std::function<void(const std::string&)> on_validation_message;

  /// Uploads go through a copy, as they must on a discrete GPU, even where memory is shared.
  bool always_stage = false;
};

/// A Vulkan 1.1 instance and its best device, with one queue and no optional feature.
class VulkanDevice {
 public:
  /// Throws VulkanError if there is no driver, or no device that fits the request.
  explicit VulkanDevice(DeviceRequest request = {});
  VulkanDevice(const VulkanDevice&) = delete;
  VulkanDevice& operator=(const VulkanDevice&) = delete;
  ~VulkanDevice();

  [[nodiscard]] VkPhysicalDevice physical() const { return physical_; }
  [[nodiscard]] VkDevice handle() const { return device_; }
  [[nodiscard]] VkSurfaceKHR surface() const { return surface_; }  ///< Owned here; may be null.
  [[nodiscard]] VkQueue queue() const { return queue_; }
  [[nodiscard]] std::uint32_t queue_family() const { return queue_family_; }
  [[nodiscard]] const VkPhysicalDeviceProperties& properties() const { return properties_; }
  [[nodiscard]] std::string description() const;  ///< For people: "vulkan (llvmpipe)".

  /// The bits that count in a timestamp of the queue; 0 if it has none.
  [[nodiscard]] std::uint32_t timestamp_bits() const { return timestamp_bits_; }

  /// Whether shaders read the host's memory as fast as any.
  [[nodiscard]] bool shares_memory() const;

  /// Hold this while using `queue` where another thread may be rendering. `submit` takes it itself.
  [[nodiscard]] std::unique_lock<std::mutex> lock_queue() { return std::unique_lock(queue_mutex_); }

  void submit(const VkSubmitInfo& work, VkFence done);

 private:
  void create_instance();
  void choose_device();
  void create_device();
  void destroy();

  DeviceRequest request_;
  VkInstance instance_ = VK_NULL_HANDLE;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
  VkSurfaceKHR surface_ = VK_NULL_HANDLE;
  VkPhysicalDevice physical_ = VK_NULL_HANDLE;
  VkPhysicalDeviceProperties properties_{};
  std::uint32_t queue_family_ = 0;
  std::uint32_t timestamp_bits_ = 0;
  VkDevice device_ = VK_NULL_HANDLE;
  VkQueue queue_ = VK_NULL_HANDLE;
  std::mutex queue_mutex_;
};

/// Owns an object of a device, as in `Owned<VkFence, vkDestroyFence>`. The device must outlive it.
template <class Handle, auto kDestroy>
class Owned {
 public:
  Owned() = default;

  /// Calls `create`, such as vkCreateFence. Throws as `check_vulkan` does.
  template <class Create, class Info>
  Owned(const VulkanDevice& device, Create create, const Info& info, std::string_view action)
      : device_(device.handle()) {
    check_vulkan(create(device_, &info, nullptr, &handle_), action);
  }

  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() {
    if (handle_) kDestroy(device_, handle_, nullptr);
  }

  [[nodiscard]] const Handle& operator*() const { return handle_; }

 private:
  VkDevice device_ = VK_NULL_HANDLE;
  Handle handle_ = VK_NULL_HANDLE;
};

}  // namespace vpanel
