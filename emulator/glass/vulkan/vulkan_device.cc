#include "emulator/glass/vulkan/vulkan_device.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "base/text.h"

namespace vpanel {
namespace {

std::string cause_of(VkResult result) {
  switch (result) {
    case VK_ERROR_DEVICE_LOST:
      return "the device was lost (reset, hung or unplugged)";
    case VK_ERROR_INCOMPATIBLE_DRIVER:
      return "no Vulkan 1.1 driver, such as mesa-vulkan-drivers, is installed";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
      return "the device is out of memory";
    case VK_ERROR_OUT_OF_HOST_MEMORY:
      return "out of memory";
    case VK_ERROR_LAYER_NOT_PRESENT:
      return "the validation layer, from vulkan-validationlayers, is missing";
    case VK_ERROR_EXTENSION_NOT_PRESENT:
      return "the driver lacks an extension";
    case VK_ERROR_INITIALIZATION_FAILED:
      return "the driver did not start";
    default:
      return fmt::format("the driver returned VkResult {}", static_cast<int>(result));
  }
}

VKAPI_ATTR VkBool32 VKAPI_CALL pass_on_message(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                               VkDebugUtilsMessageTypeFlagsEXT,
                                               const VkDebugUtilsMessengerCallbackDataEXT* message,
                                               void* request) {
  static_cast<DeviceRequest*>(request)->on_validation_message(message->pMessage);
  return VK_FALSE;
}

// Higher is better; 0 is software.
int rank_of(VkPhysicalDeviceType type) {
  if (type == VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU) return 3;
  if (type == VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU) return 2;
  return type == VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU ? 1 : 0;
}

bool answers_to(const std::string& name, std::size_t number, std::string_view device_name) {
  if (name.size() == 1 && is_digit(name[0])) return name == std::to_string(number);
  return to_lower(device_name).contains(to_lower(name));
}

bool has_swapchains(VkPhysicalDevice device) {
  std::uint32_t count = 0;
  vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr);
  std::vector<VkExtensionProperties> extensions(count);
  vkEnumerateDeviceExtensionProperties(device, nullptr, &count, extensions.data());
  return std::ranges::any_of(extensions, [](const VkExtensionProperties& extension) {
    return std::string_view(extension.extensionName) == VK_KHR_SWAPCHAIN_EXTENSION_NAME;
  });
}

struct QueueChoice {
  std::uint32_t family;
  std::uint32_t timestamp_bits;
};

std::optional<QueueChoice> choose_queue(VkPhysicalDevice device, VkSurfaceKHR surface) {
  if (surface && !has_swapchains(device)) return std::nullopt;
  std::uint32_t count = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(device, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  vkGetPhysicalDeviceQueueFamilyProperties(device, &count, families.data());
  const VkQueueFlags needed = VK_QUEUE_COMPUTE_BIT | (surface ? VK_QUEUE_GRAPHICS_BIT : 0);
  for (std::uint32_t i = 0; i < count; ++i) {
    VkBool32 presents = surface ? VK_FALSE : VK_TRUE;
    if (surface) vkGetPhysicalDeviceSurfaceSupportKHR(device, i, surface, &presents);
    if (presents && (families[i].queueFlags & needed) == needed) {
      return QueueChoice{i, families[i].timestampValidBits};
    }
  }
  return std::nullopt;
}

}  // namespace

void check_vulkan(VkResult result, std::string_view action) {
  if (result < 0) throw VulkanError(fmt::format("Vulkan cannot {}: {}", action, cause_of(result)));
}

VulkanDevice::VulkanDevice(DeviceRequest request) : request_(std::move(request)) {
  try {
    create_instance();
    if (request_.make_surface) surface_ = request_.make_surface(instance_);
    choose_device();
    create_device();
  } catch (...) {
    destroy();
    throw;
  }
}

VulkanDevice::~VulkanDevice() { destroy(); }

std::string VulkanDevice::description() const {
  return fmt::format("vulkan ({})", properties_.deviceName);
}

bool VulkanDevice::shares_memory() const {
  return !request_.always_stage &&
         (properties_.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU ||
          properties_.deviceType == VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU);
}

void VulkanDevice::submit(const VkSubmitInfo& work, VkFence done) {
  const auto lock = lock_queue();
  check_vulkan(vkQueueSubmit(queue_, 1, &work, done), "start a frame");
}

void VulkanDevice::create_instance() {
  const bool validate = static_cast<bool>(request_.on_validation_message);
  const VkValidationFeatureEnableEXT synchronization =
      VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  const VkValidationFeaturesEXT checks{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                       .enabledValidationFeatureCount = 1,
                                       .pEnabledValidationFeatures = &synchronization};
  const char* const layer = "VK_LAYER_KHRONOS_validation";
  std::vector<const char*> extensions = request_.instance_extensions;
  if (validate) {
    extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    extensions.push_back(VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME);
  }
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "vpanel",
                                      .apiVersion = VK_API_VERSION_1_1};
  const VkInstanceCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
      .pNext = validate ? &checks : nullptr,
      .pApplicationInfo = &application,
      .enabledLayerCount = validate ? 1U : 0U,
      .ppEnabledLayerNames = &layer,
      .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
      .ppEnabledExtensionNames = extensions.data()};
  VkInstance instance = VK_NULL_HANDLE;  // A call that fails leaves anything in it.
  check_vulkan(vkCreateInstance(&info, nullptr, &instance), "start");
  instance_ = instance;
  if (!validate) return;

  const VkDebugUtilsMessengerCreateInfoEXT listener{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                         VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                     VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
      .pfnUserCallback = pass_on_message,
      .pUserData = &request_};
  const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
      vkGetInstanceProcAddr(instance_, "vkCreateDebugUtilsMessengerEXT"));
  check_vulkan(create(instance_, &listener, nullptr, &messenger_), "listen to its layers");
}

void VulkanDevice::choose_device() {
  std::uint32_t count = 0;
  check_vulkan(vkEnumeratePhysicalDevices(instance_, &count, nullptr), "list its devices");
  std::vector<VkPhysicalDevice> devices(count);
  check_vulkan(vkEnumeratePhysicalDevices(instance_, &count, devices.data()), "list its devices");
  devices.resize(count);

  int best_rank = request_.hardware_only ? 0 : -1;
  std::vector<std::string> listed;
  for (VkPhysicalDevice device : devices) {
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(device, &properties);
    listed.push_back(fmt::format("{} is {}", listed.size(), properties.deviceName));
    if (!answers_to(request_.name, listed.size() - 1, properties.deviceName)) continue;
    const int rank = rank_of(properties.deviceType);
    if (rank <= best_rank || properties.apiVersion < VK_API_VERSION_1_1) continue;
    if (const auto queue = choose_queue(device, surface_)) {
      best_rank = rank;
      physical_ = device;
      properties_ = properties;
      queue_family_ = queue->family;
      timestamp_bits_ = queue->timestamp_bits;
    }
  }
  if (physical_) return;
  const std::string problem =
      fmt::format("there is no {}Vulkan 1.1 device{}{}", request_.hardware_only ? "hardware " : "",
                  request_.name.empty() ? "" : " " + quote(request_.name),
                  surface_ ? " that can draw in this window" : "");
  if (!request_.name.empty() && !listed.empty())
    throw VulkanError(problem, "for --device, " + join(listed, ", "));
  throw VulkanError(problem, "install a driver, or use --backend cpu");
}

void VulkanDevice::create_device() {
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = queue_family_,
                                      .queueCount = 1,
                                      .pQueuePriorities = &priority};
  const char* const swapchain = VK_KHR_SWAPCHAIN_EXTENSION_NAME;
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue,
                                .enabledExtensionCount = surface_ ? 1U : 0U,
                                .ppEnabledExtensionNames = &swapchain};
  VkDevice device = VK_NULL_HANDLE;
  check_vulkan(vkCreateDevice(physical_, &info, nullptr, &device), "open its device");
  device_ = device;
  vkGetDeviceQueue(device_, queue_family_, 0, &queue_);
}

void VulkanDevice::destroy() {
  if (device_) {
    vkDeviceWaitIdle(device_);
    vkDestroyDevice(device_, nullptr);
  }
  if (surface_) vkDestroySurfaceKHR(instance_, surface_, nullptr);
  if (messenger_) {
    reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(vkGetInstanceProcAddr(
        instance_, "vkDestroyDebugUtilsMessengerEXT"))(instance_, messenger_, nullptr);
  }
  if (instance_) vkDestroyInstance(instance_, nullptr);
}

}  // namespace vpanel
