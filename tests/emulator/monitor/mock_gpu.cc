// Gives a sound Vulkan driver the fault that MOCK_GPU names:
//   pipeline, swapchain   making one fails
//   submit:N, wait:N      the device is lost from the Nth such call on
//   suboptimal            every image that is presented is called so
//   incoherent            the only cached memory is not coherent

#include <vulkan/vulkan.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "tests/emulator/monitor/mock.h"

namespace {

std::string_view gpu_fault() {
  const char* name = std::getenv("MOCK_GPU");
  return name != nullptr ? name : "";
}

bool is_lost_at(std::string_view call, int& count) {
  return gpu_fault().starts_with(call) &&
         ++count >= std::strtol(&gpu_fault()[call.size()], nullptr, 10);
}

struct Counts {
  int submits = 0;
  int waits = 0;
  int presents = 0;
  int swapchains = 0;
  int cached_allocations = 0;
  int invalidations = 0;

  ~Counts() {
    std::fprintf(stderr, "mock: %d swapchains, %d cached allocations, %d invalidations\n",
                 swapchains, cached_allocations, invalidations);
  }
} counts;

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

MOCKED VkResult vkCreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                         const VkComputePipelineCreateInfo* info,
                                         const VkAllocationCallbacks* allocator, VkPipeline* made) {
  if (gpu_fault() == "pipeline") return VK_ERROR_OUT_OF_DEVICE_MEMORY;
  return REAL(vkCreateComputePipelines)(device, cache, count, info, allocator, made);
}

MOCKED VkResult vkCreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                     const VkAllocationCallbacks* allocator, VkSwapchainKHR* made) {
  ++counts.swapchains;
  if (gpu_fault() == "swapchain") return VK_ERROR_SURFACE_LOST_KHR;
  return REAL(vkCreateSwapchainKHR)(device, info, allocator, made);
}

MOCKED VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* work,
                              VkFence done) {
  if (is_lost_at("submit:", counts.submits)) return VK_ERROR_DEVICE_LOST;
  return REAL(vkQueueSubmit)(queue, count, work, done);
}

MOCKED VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences,
                                VkBool32 all, uint64_t timeout) {
  const VkResult result = REAL(vkWaitForFences)(device, count, fences, all, timeout);
  return is_lost_at("wait:", counts.waits) ? VK_ERROR_DEVICE_LOST : result;
}

MOCKED VkResult vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  const VkResult result = REAL(vkQueuePresentKHR)(queue, info);
  if (++counts.presents == 20) std::fputs("mock: 20 images presented\n", stderr);
  return result == VK_SUCCESS && gpu_fault() == "suboptimal" ? VK_SUBOPTIMAL_KHR : result;
}

// A software device has one type of memory. With `incoherent`, it is offered under two
// descriptions.

MOCKED void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice device,
                                                VkPhysicalDeviceMemoryProperties* memory) {
  REAL(vkGetPhysicalDeviceMemoryProperties)(device, memory);
  if (gpu_fault() != "incoherent") return;
  memory->memoryTypeCount = 2;
  memory->memoryTypes[1] = memory->memoryTypes[0];
  memory->memoryTypes[0].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  memory->memoryTypes[1].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
}

MOCKED void vkGetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                          VkMemoryRequirements* needs) {
  REAL(vkGetBufferMemoryRequirements)(device, buffer, needs);
  if (gpu_fault() == "incoherent") needs->memoryTypeBits = 0b11;
}

MOCKED VkResult vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                                 const VkAllocationCallbacks* allocator, VkDeviceMemory* made) {
  VkMemoryAllocateInfo real = *info;
  if (gpu_fault() == "incoherent" && real.memoryTypeIndex == 1) {
    ++counts.cached_allocations;
    real.memoryTypeIndex = 0;
  }
  return REAL(vkAllocateMemory)(device, &real, allocator, made);
}

MOCKED VkResult vkInvalidateMappedMemoryRanges(VkDevice device, uint32_t count,
                                               const VkMappedMemoryRange* ranges) {
  ++counts.invalidations;
  return REAL(vkInvalidateMappedMemoryRanges)(device, count, ranges);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
