#include "emulator/monitor/window/present/vulkan_painter.h"

#include <imgui/imgui.h>

#include <algorithm>

#include "base/embedded_file.h"

namespace vpanel {

std::span<const EmbeddedFile> window_shaders();  // The vertex stage, then the fragment stage.

namespace {

static_assert(sizeof(ImDrawIdx) == 2, "the index type below");

Owned<VkShaderModule, vkDestroyShaderModule> load_shader(const VulkanDevice& device, int index) {
  const std::string_view spirv = window_shaders()[index].bytes;
  return {device, vkCreateShaderModule,
          VkShaderModuleCreateInfo{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                   .codeSize = spirv.size(),
                                   .pCode = reinterpret_cast<const std::uint32_t*>(spirv.data())},
          "load a shader"};
}

VkPipelineColorBlendAttachmentState blending_of(Paint paint) {
  const bool multiplies = paint == Paint::filter;
  return {.blendEnable = multiplies || paint == Paint::interface,
          .srcColorBlendFactor = multiplies ? VK_BLEND_FACTOR_DST_COLOR : VK_BLEND_FACTOR_SRC_ALPHA,
          .dstColorBlendFactor =
              multiplies ? VK_BLEND_FACTOR_ZERO : VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
          .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
          .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
          .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                            VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT};
}

Owned<VkPipeline, vkDestroyPipeline> make_pipeline(const VulkanDevice& device, Paint paint,
                                                   VkPipelineLayout layout,
                                                   VkRenderPass render_pass) {
  const auto vertex_shader = load_shader(device, 0);
  const auto fragment_shader = load_shader(device, 1);
  const auto stage = [](VkShaderStageFlagBits kind, VkShaderModule shader) {
    return VkPipelineShaderStageCreateInfo{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = kind,
        .module = shader,
        .pName = "main"};
  };
  const std::array stages{stage(VK_SHADER_STAGE_VERTEX_BIT, *vertex_shader),
                          stage(VK_SHADER_STAGE_FRAGMENT_BIT, *fragment_shader)};
  const VkVertexInputBindingDescription vertex{0, sizeof(ImDrawVert), VK_VERTEX_INPUT_RATE_VERTEX};
  const std::array<VkVertexInputAttributeDescription, 3> members{{
      {0, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(ImDrawVert, pos)},
      {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(ImDrawVert, uv)},
      {2, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(ImDrawVert, col)},
  }};
  const VkPipelineVertexInputStateCreateInfo input{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
      .vertexBindingDescriptionCount = 1,
      .pVertexBindingDescriptions = &vertex,
      .vertexAttributeDescriptionCount = members.size(),
      .pVertexAttributeDescriptions = members.data()};
  const VkPipelineInputAssemblyStateCreateInfo assembly{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  const VkPipelineViewportStateCreateInfo viewport{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
      .viewportCount = 1,
      .scissorCount = 1};
  const VkPipelineRasterizationStateCreateInfo raster{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
  const VkPipelineMultisampleStateCreateInfo samples{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkPipelineColorBlendAttachmentState blending = blending_of(paint);
  const VkPipelineColorBlendStateCreateInfo blend{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
      .attachmentCount = 1,
      .pAttachments = &blending};
  const std::array changing{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  const VkPipelineDynamicStateCreateInfo dynamic{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
      .dynamicStateCount = changing.size(),
      .pDynamicStates = changing.data()};
  const auto create = [](VkDevice handle, const auto* info, std::nullptr_t, VkPipeline* pipeline) {
    return vkCreateGraphicsPipelines(handle, VK_NULL_HANDLE, 1, info, nullptr, pipeline);
  };
  return {device, create,
          VkGraphicsPipelineCreateInfo{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                       .stageCount = stages.size(),
                                       .pStages = stages.data(),
                                       .pVertexInputState = &input,
                                       .pInputAssemblyState = &assembly,
                                       .pViewportState = &viewport,
                                       .pRasterizationState = &raster,
                                       .pMultisampleState = &samples,
                                       .pColorBlendState = &blend,
                                       .pDynamicState = &dynamic,
                                       .layout = layout,
                                       .renderPass = render_pass},
          "compile the window's shaders"};
}

// `CmdLists` is an array up to Dear ImGui 1.89.7, and a vector since. Requires at least one.
std::span<ImDrawList* const> lists_of(const ImDrawData& drawing) {
  return {&drawing.CmdLists[0], static_cast<std::size_t>(drawing.CmdListsCount)};
}

VkRect2D scissor_of(const ImVec4& edges, VkExtent2D extent) {
  const auto within = [](float edge, std::uint32_t least, std::uint32_t most) {
    return static_cast<std::uint32_t>(std::clamp<float>(edge, least, most));
  };
  const std::uint32_t x = within(edges.x, 0, extent.width);
  const std::uint32_t y = within(edges.y, 0, extent.height);
  return {{static_cast<int>(x), static_cast<int>(y)},
          {within(edges.z, x, extent.width) - x, within(edges.w, y, extent.height) - y}};
}

}  // namespace

VulkanPainter::VulkanPainter(const VulkanDevice& device, VkRenderPass render_pass)
    : device_(device) {
  const VkDescriptorSetLayoutBinding image{0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1,
                                           VK_SHADER_STAGE_FRAGMENT_BIT};
  set_layout_ = {
      device, vkCreateDescriptorSetLayout,
      VkDescriptorSetLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                      .bindingCount = 1,
                                      .pBindings = &image},
      "describe a texture"};
  const VkPushConstantRange window_size{VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(ImVec2)};
  layout_ = {device, vkCreatePipelineLayout,
             VkPipelineLayoutCreateInfo{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                        .setLayoutCount = 1,
                                        .pSetLayouts = &*set_layout_,
                                        .pushConstantRangeCount = 1,
                                        .pPushConstantRanges = &window_size},
             "lay out the window's shaders"};
  const VkDescriptorPoolSize images{image.descriptorType, kPaintCount};
  pool_ = {device, vkCreateDescriptorPool,
           VkDescriptorPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                      .maxSets = kPaintCount,
                                      .poolSizeCount = 1,
                                      .pPoolSizes = &images},
           "make a descriptor pool"};
  for (std::uint32_t i = 0; i < kPaintCount; ++i) {
    brushes_[i] = make_brush(static_cast<Paint>(i), render_pass);
  }
}

VulkanPainter::Brush VulkanPainter::make_brush(Paint paint, VkRenderPass render_pass) {
  // Glyphs are drawn at their own size, on whole pixels, and the shader itself shrinks pictures.
  Brush brush{{device_, vkCreateSampler,
               VkSamplerCreateInfo{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                   .magFilter = VK_FILTER_NEAREST,
                                   .minFilter = VK_FILTER_NEAREST,
                                   .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
               "make a sampler"},
              make_pipeline(device_, paint, *layout_, render_pass)};
  const VkDescriptorSetAllocateInfo set{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                        .descriptorPool = *pool_,
                                        .descriptorSetCount = 1,
                                        .pSetLayouts = &*set_layout_};
  check_vulkan(vkAllocateDescriptorSets(device_.handle(), &set, &brush.set), "bind a texture");
  return brush;
}

void VulkanPainter::set_font(const Texture& font) {
  set_texture(Paint::interface, font);
  set_texture(Paint::filter, font);  // For its white pixel.
}

void VulkanPainter::set_picture(const Texture& picture) {
  set_texture(Paint::shrunk_picture, picture);
  set_texture(Paint::sharp_picture, picture);
}

void VulkanPainter::set_texture(Paint paint, const Texture& texture) {
  const Brush& brush = brushes_[static_cast<std::size_t>(paint)];
  const VkDescriptorImageInfo image{*brush.sampler, texture.view(),
                                    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = brush.set,
                                   .descriptorCount = 1,
                                   .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                   .pImageInfo = &image};
  vkUpdateDescriptorSets(device_.handle(), 1, &write, 0, nullptr);
}

void VulkanPainter::upload(VkCommandBuffer commands, const ImDrawData& drawing) {
  const VkDeviceSize vertex_bytes = sizeof(ImDrawVert) * drawing.TotalVtxCount;
  const std::size_t bytes = vertex_bytes + sizeof(ImDrawIdx) * drawing.TotalIdxCount;
  if (mesh_.size() < bytes) {
    mesh_ = {device_, 2 * bytes,
             VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT,
             VulkanBuffer::Place::upload};
  }
  std::byte* vertices = mesh_.data();
  std::byte* indices = vertices + vertex_bytes;
  const auto append = [](const auto& items, std::byte*& end) {
    end = std::copy_n(reinterpret_cast<const std::byte*>(items.Data), items.size_in_bytes(), end);
  };
  for (const ImDrawList* list : lists_of(drawing)) {
    append(list->VtxBuffer, vertices);
    append(list->IdxBuffer, indices);
  }
  VkBuffer mesh = mesh_.handle();
  const VkDeviceSize start = 0;
  vkCmdBindVertexBuffers(commands, 0, 1, &mesh, &start);
  vkCmdBindIndexBuffer(commands, mesh, vertex_bytes, VK_INDEX_TYPE_UINT16);
}

void VulkanPainter::draw(VkCommandBuffer commands, const ImDrawData& drawing, VkExtent2D extent) {
  if (drawing.TotalIdxCount == 0) return;
  upload(commands, drawing);
  const ImVec2 size(extent.width, extent.height);
  const VkViewport viewport{0, 0, size.x, size.y, 0, 1};
  vkCmdSetViewport(commands, 0, 1, &viewport);
  vkCmdPushConstants(commands, *layout_, VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof size, &size);

  const Brush* bound = nullptr;
  int first_vertex = 0;
  int first_index = 0;
  for (const ImDrawList* list : lists_of(drawing)) {
    for (const ImDrawCmd& command : list->CmdBuffer) {
      const VkRect2D scissor = scissor_of(command.ClipRect, extent);
      if (command.ElemCount == 0 || scissor.extent.width == 0 || scissor.extent.height == 0) {
        continue;
      }
      const Brush* brush = &brushes_[static_cast<std::size_t>(paint_of(command))];
      if (std::exchange(bound, brush) != brush) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, *brush->pipeline);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, *layout_, 0, 1,
                                &brush->set, 0, nullptr);
      }
      vkCmdSetScissor(commands, 0, 1, &scissor);
      vkCmdDrawIndexed(commands, command.ElemCount, 1, first_index + command.IdxOffset,
                       first_vertex + command.VtxOffset, 0);
    }
    first_vertex += list->VtxBuffer.Size;
    first_index += list->IdxBuffer.Size;
  }
}

}  // namespace vpanel
