#include "emulator/glass/vulkan/vulkan_renderer.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "emulator/glass/cpu/cpu_kernel.h"
#include "emulator/glass/glass_planner.h"
#include "emulator/glass/vulkan/glass_pipelines.h"
#include "emulator/glass/vulkan/vulkan_buffer.h"

namespace vpanel {
namespace {

using Place = VulkanBuffer::Place;

constexpr int kInFlight = 3;
constexpr std::size_t kQuadBytes =
    16;  // Of words, of pixels, and of one colour's history or light.
constexpr std::size_t kGrayQuadBytes = 8;
constexpr VkFormat kQuadFormat = VK_FORMAT_R32G32B32A32_SINT;
constexpr VkBufferUsageFlags kStorage =
    VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
    VK_BUFFER_USAGE_TRANSFER_DST_BIT;

// So many pixels' history, at 24 bytes each, fits the 128 MiB that every device can bind.
constexpr std::size_t kMostBandQuads = 1 << 20;

// A device may allow as few as 65,536 texels in a buffer, and a quad's grays take three.
std::size_t band_quads_on(const VulkanDevice& device) {
  const std::size_t quads = device.properties().limits.maxTexelBufferElements / 3;
  return std::min(quads - quads % glsl::kGroupQuads, kMostBandQuads);
}

// A run of pixels in raster order, with buffers and a dispatch of its own. Most panels are one
// band.
struct Band {
  std::size_t first_quad = 0;
  std::size_t quads = 0;  // In whole work groups.
  VulkanBuffer grays;
  VulkanBuffer history;
  VulkanBuffer light;
  TexelView gray_texels;
  TexelView pixel_texels;  // Its part of the picture.
};

struct BandInput {
  VkDescriptorSet set = VK_NULL_HANDLE;
  GlassBindings bound{};
  VulkanBuffer upload;
  VulkanBuffer copy;  // On the device, unless that shares the host's memory.
  TexelView word_texels;

  [[nodiscard]] const VulkanBuffer& on_device() const { return copy.handle() ? copy : upload; }
};

// What one refresh in flight needs for itself. The cells and the output are shared by all.
struct Slot {
  VkCommandBuffer commands = VK_NULL_HANDLE;
  Owned<VkFence, vkDestroyFence> done;
  Owned<VkQueryPool, vkDestroyQueryPool> timestamps;
  VulkanBuffer parameters;
  VulkanBuffer response;
  std::vector<BandInput> inputs;
  VulkanBuffer read_back;
  std::uint64_t picture_number = 0;  // Of the words in `inputs`.
  bool pending = false;
  bool timed = false;
  std::function<void(const std::byte*)> on_read_back;
};

struct ReadPart {
  const VulkanBuffer& source;
  std::size_t offset;
  std::size_t bytes;
};

std::vector<Band> bands_of(std::size_t pixels, std::size_t band_quads) {
  constexpr std::size_t kGroupPixels = std::size_t{4} * glsl::kGroupQuads;
  const std::size_t quads = (pixels + kGroupPixels - 1) / kGroupPixels * glsl::kGroupQuads;
  std::vector<Band> bands;
  for (std::size_t first = 0; first < quads; first += band_quads) {
    bands.push_back({first, std::min(band_quads, quads - first)});
  }
  return bands;
}

class ComputeRenderer : public VulkanRenderer {
 public:
  ComputeRenderer(std::shared_ptr<VulkanDevice> device, const GlassSetup& setup,
                  std::string_view spirv)
      : device_(std::move(device)),
        planner_(setup),
        pixels_(std::size_t{1} * setup.width * setup.height),
        bands_(bands_of(pixels_, band_quads_on(*device_))),
        pipelines_(*device_, kInFlight * static_cast<int>(bands_.size()), spirv),
        pool_(*device_, vkCreateCommandPool,
              VkCommandPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                      .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                      .queueFamilyIndex = device_->queue_family()},
              "make a command pool"),
        unused_(*device_, kQuadBytes, kStorage, Place::device),
        picture_(*device_, kQuadBytes * (bands_.back().first_quad + bands_.back().quads), kStorage,
                 Place::device) {
    for (Slot& slot : slots_) make_slot(slot);
    for (Band& band : bands_) {
      band.grays = {*device_, 3 * kGrayQuadBytes * band.quads, kStorage, Place::device};
      band.gray_texels =
          view_as_texels(*device_, band.grays, VK_FORMAT_R16G16B16A16_UINT, 0, band.grays.size());
      band.pixel_texels = view_as_texels(*device_, picture_, kQuadFormat,
                                         kQuadBytes * band.first_quad, kQuadBytes * band.quads);
    }
    // The last step that can throw, since no destructor would wait for the work.
    Slot& slot = begin();
    for (const Band& band : bands_) {
      vkCmdFillBuffer(slot.commands, band.grays.handle(), 0, VK_WHOLE_SIZE,
                      0x10001U * planner_.undriven_gray());
    }
    vkCmdFillBuffer(slot.commands, picture_.handle(), 0, VK_WHOLE_SIZE, 0xFF000000);
    submit(slot);
  }

  ~ComputeRenderer() override {
    for (Slot& slot : slots_) {
      if (slot.pending) vkWaitForFences(device_->handle(), 1, &*slot.done, VK_TRUE, UINT64_MAX);
    }
  }

  void render(const Refresh& refresh, View view, PictureHandler handler) override {
    if (!handler) return run(refresh, output_feature(view), nullptr);
    run(refresh, output_feature(view),
        [this, handler = std::move(handler)](const std::byte* bytes) {
          const GlassSetup& setup = planner_.setup();
          if (image_.rgb.empty()) image_ = Image::black(setup.width, setup.height);
          drop_alpha({reinterpret_cast<const std::uint32_t*>(bytes), pixels_}, image_.rgb.data());
          handler(image_);
        });
  }

  void render_light(const Refresh& refresh, LightHandler handler) override {
    for (Band& band : bands_) {
      if (band.light.handle()) continue;
      band.light = {*device_, 3 * kQuadBytes * band.quads, kStorage, Place::device};
    }
    if (!handler) return run(refresh, glsl::kLinearLight, nullptr);
    run(refresh, glsl::kLinearLight, [this, handler = std::move(handler)](const std::byte* bytes) {
      const auto* xyz = reinterpret_cast<const float*>(bytes);
      light_image_.width = planner_.setup().width;
      light_image_.height = planner_.setup().height;
      light_image_.xyz.assign(xyz, xyz + 3 * pixels_);
      handler(light_image_);
    });
  }

  void set_optics(const OpticsOptions& optics) override { planner_.set_optics(optics); }

  PixelProbe probe(int x, int y) override {
    const std::size_t pixel = y * planner_.setup().width + x;
    const Band& band = bands_[pixel / 4 / bands_.front().quads];
    const std::size_t red = 3 * kGrayQuadBytes * (pixel / 4 - band.first_quad) + 2 * (pixel % 4);
    std::array<std::uint16_t, 3> grays{};
    Slot& slot = begin();
    read_back(slot, {{band.grays, red, 2},
                     {band.grays, red + kGrayQuadBytes, 2},
                     {band.grays, red + 2 * kGrayQuadBytes, 2}});
    submit(slot);
    flush();
    std::memcpy(grays.data(), slot.read_back.data(), sizeof grays);
    return planner_.probe(x, y, {grays[0], grays[1], grays[2]});
  }

  void flush() override {
    for (int i = 0; i < kInFlight; ++i) finish(slots_[(next_slot_ + i) % kInFlight]);
  }

  [[nodiscard]] std::string description() const override { return device_->description(); }

  [[nodiscard]] VkBuffer picture_buffer() const override { return picture_.handle(); }
  [[nodiscard]] DeviceTime device_time() const override { return time_; }

 private:
  void make_slot(Slot& slot) {
    const VkCommandBufferAllocateInfo commands{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = *pool_,
        .commandBufferCount = 1};
    check_vulkan(vkAllocateCommandBuffers(device_->handle(), &commands, &slot.commands),
                 "make a command buffer");
    slot.done = {*device_, vkCreateFence,
                 VkFenceCreateInfo{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, "make a fence"};
    if (device_->timestamp_bits() > 0) {
      slot.timestamps = {*device_, vkCreateQueryPool,
                         VkQueryPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                               .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                               .queryCount = 2},
                         "make timestamps"};
    }
    constexpr VkBufferUsageFlags kUniform = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT;
    slot.parameters = {*device_, sizeof(glsl::Parameters), kUniform, Place::upload};
    slot.response = {*device_, sizeof(glsl::ResponseTable), kUniform, Place::upload};
    for (const Band& band : bands_) {
      const std::size_t bytes = kQuadBytes * band.quads + planner_.tables().size_bytes();
      BandInput& input = slot.inputs.emplace_back();
      input.set = pipelines_.make_set();
      input.upload = {*device_, bytes, kStorage, Place::upload};
      if (!device_->shares_memory()) input.copy = {*device_, bytes, kStorage, Place::device};
      input.word_texels =
          view_as_texels(*device_, input.on_device(), kQuadFormat, 0, kQuadBytes * band.quads);
    }
  }

  void run(const Refresh& refresh, int output, std::function<void(const std::byte*)> on_read_back) {
    Slot& slot = begin();
    const GlassPlan& plan = planner_.plan(refresh, output);
    const int features = plan.parameters.features;
    if (*slot.timestamps) {
      vkCmdResetQueryPool(slot.commands, *slot.timestamps, 0, 2);
      stamp(slot, 0);
    }
    for (Band& band : bands_) {
      if (band.history.handle() || (features & (glsl::kScanOut | glsl::kSticking)) == 0) continue;
      band.history = {*device_, glsl::kPlaneCount * kQuadBytes * 3 * band.quads, kStorage,
                      Place::device};
      vkCmdFillBuffer(slot.commands, band.history.handle(), 0, VK_WHOLE_SIZE, 0);
    }
    upload(slot, plan);
    for (std::size_t i = 0; i < bands_.size(); ++i) dispatch(slot, i, features);

    if (on_read_back) read_back(slot, output_parts(output));
    if (*slot.timestamps) stamp(slot, 1);
    submit(slot);
    slot.timed = *slot.timestamps != VK_NULL_HANDLE;
    slot.on_read_back = std::move(on_read_back);
  }

  void dispatch(Slot& slot, std::size_t index, int features) {
    const Band& band = bands_[index];
    BandInput& input = slot.inputs[index];
    const auto if_made = [&](const VulkanBuffer& buffer) {
      return (buffer.handle() ? buffer : unused_).handle();
    };
    const GlassBindings bindings{
        {slot.parameters.handle(), slot.response.handle(), input.on_device().handle(),
         if_made(band.history), if_made(band.light)},
        {*input.word_texels, *band.gray_texels, *band.pixel_texels}};
    if (std::exchange(input.bound, bindings) != bindings) pipelines_.write_set(input.set, bindings);
    // Waits for the uploads, for the refresh before, and for whoever still reads its picture.
    memory_barrier(slot.commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                   VK_ACCESS_TRANSFER_WRITE_BIT | VK_ACCESS_SHADER_WRITE_BIT,
                   VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                   VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT);
    pipelines_.bind(slot.commands, features, input.set, static_cast<int>(band.first_quad));
    vkCmdDispatch(slot.commands, band.quads / glsl::kGroupQuads, 1, 1);
  }

  [[nodiscard]] std::vector<ReadPart> output_parts(int output) const {
    if (output != glsl::kLinearLight) return {{picture_, 0, picture_.size()}};
    std::vector<ReadPart> parts;
    parts.reserve(bands_.size());
    for (const Band& band : bands_) parts.push_back({band.light, 0, band.light.size()});
    return parts;
  }

  void upload(Slot& slot, const GlassPlan& plan) {
    std::memcpy(slot.parameters.data(), &plan.parameters, sizeof plan.parameters);
    if (plan.response) std::memcpy(slot.response.data(), plan.response.get(), slot.response.size());
    if (plan.picture && std::exchange(words_, plan.picture) != plan.picture) ++picture_number_;
    const bool has_new_words =
        std::exchange(slot.picture_number, picture_number_) != picture_number_;
    for (std::size_t i = 0; i < bands_.size(); ++i) {
      const Band& band = bands_[i];
      if ((plan.parameters.features & glsl::kTableFeatures) != 0) {
        send(slot, slot.inputs[i], std::as_bytes(planner_.tables()), kQuadBytes * band.quads);
      }
      if (!has_new_words) continue;
      const auto rest = std::as_bytes(std::span(words_->words).subspan(4 * band.first_quad));
      send(slot, slot.inputs[i], rest.first(std::min(rest.size(), kQuadBytes * band.quads)), 0);
    }
  }

  static void send(Slot& slot, BandInput& input, std::span<const std::byte> bytes,
                   std::size_t offset) {
    std::memcpy(input.upload.data() + offset, bytes.data(), bytes.size());
    if (!input.copy.handle()) return;
    const VkBufferCopy part{offset, offset, bytes.size()};
    vkCmdCopyBuffer(slot.commands, input.upload.handle(), input.copy.handle(), 1, &part);
  }

  // At the bottom of the pipe, so that the time in which a refresh waits for the one before it is
  // not counted twice.
  static void stamp(Slot& slot, std::uint32_t query) {
    vkCmdWriteTimestamp(slot.commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, *slot.timestamps,
                        query);
  }

  static void publish(Slot& slot) {
    memory_barrier(slot.commands,
                   VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT,
                   VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT,
                   VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                   VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_TRANSFER_READ_BIT);
  }

  // The parts arrive one behind the other.
  void read_back(Slot& slot, const std::vector<ReadPart>& parts) {
    std::size_t bytes = 0;
    for (const ReadPart& part : parts) bytes += part.bytes;
    if (slot.read_back.size() < bytes) {
      slot.read_back = {*device_, bytes, VK_BUFFER_USAGE_TRANSFER_DST_BIT, Place::download};
    }
    publish(slot);
    VkBufferCopy copy{};
    for (const ReadPart& part : parts) {
      copy = {part.offset, copy.dstOffset + copy.size, part.bytes};
      vkCmdCopyBuffer(slot.commands, part.source.handle(), slot.read_back.handle(), 1, &copy);
    }
    memory_barrier(slot.commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT,
                   VK_PIPELINE_STAGE_HOST_BIT, VK_ACCESS_HOST_READ_BIT);
  }

  // The oldest slot, free and recording.
  Slot& begin() {
    Slot& slot = slots_[next_slot_];
    finish(slot);
    const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    // An Error may have left it recording.
    check_vulkan(vkResetCommandBuffer(slot.commands, 0), "record a frame");
    check_vulkan(vkBeginCommandBuffer(slot.commands, &info), "record a frame");
    return slot;
  }

  void submit(Slot& slot) {
    publish(slot);
    check_vulkan(vkEndCommandBuffer(slot.commands), "record a frame");
    check_vulkan(vkResetFences(device_->handle(), 1, &*slot.done), "start a frame");
    device_->submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                     .commandBufferCount = 1,
                     .pCommandBuffers = &slot.commands},
                    *slot.done);
    slot.pending = true;
    next_slot_ = (next_slot_ + 1) % kInFlight;
  }

  void finish(Slot& slot) {
    if (!slot.pending) return;
    check_vulkan(vkWaitForFences(device_->handle(), 1, &*slot.done, VK_TRUE, UINT64_MAX),
                 "finish a frame");
    slot.pending = false;
    if (std::exchange(slot.timed, false)) add_time(slot);
    if (const auto handler = std::exchange(slot.on_read_back, nullptr)) {
      handler(slot.read_back.data());
    }
  }

  void add_time(const Slot& slot) {
    std::array<std::uint64_t, 2> ticks{};
    check_vulkan(
        vkGetQueryPoolResults(device_->handle(), *slot.timestamps, 0, 2, sizeof ticks, ticks.data(),
                              sizeof ticks[0], VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT),
        "read its clock");
    const std::uint64_t taken =
        (ticks[1] - ticks[0]) & UINT64_MAX >> (64 - device_->timestamp_bits());
    time_.total_s += 1e-9 * taken * device_->properties().limits.timestampPeriod;
    ++time_.refreshes;
  }

  std::shared_ptr<VulkanDevice> device_;
  GlassPlanner planner_;
  std::size_t pixels_;
  std::vector<Band> bands_;
  GlassPipelines pipelines_;
  Owned<VkCommandPool, vkDestroyCommandPool> pool_;
  VulkanBuffer unused_;  // Stands in for a band's history and light until they are needed.
  VulkanBuffer picture_;
  std::array<Slot, kInFlight> slots_;
  int next_slot_ = 0;
  std::shared_ptr<const WordImage> words_;
  std::uint64_t picture_number_ = 0;
  Image image_;
  LightImage light_image_;
  DeviceTime time_;
};

}  // namespace

std::unique_ptr<VulkanRenderer> make_vulkan_renderer(std::shared_ptr<VulkanDevice> device,
                                                     const GlassSetup& setup,
                                                     std::string_view spirv) {
  return std::make_unique<ComputeRenderer>(std::move(device), setup, spirv);
}

}  // namespace vpanel
