// Chooses the regions of a job, and packs and unpacks their pixels.
#include "tasks.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace farm {
namespace {

using namespace tessera;

// More tasks balance the load better, but repeat more of each frame's preparation.
constexpr int tasks_per_rank = 16, denoised_tasks_per_rank = 1;

// Regions are aligned to the renderer's tiles, so that no tile is rendered twice. The maximum side keeps a message far
// below MPI's limit of 2 GB.
constexpr int tile_side = 64, max_region_side = 2048;

// The warped depth is absent, since it needs the previous frame and so is refused.
void for_each_output(const auto& visit) {
  visit(&Outputs::color, &Frame::color);
  visit(&Outputs::linear, &Frame::linear);
  visit(&Outputs::depth, &Frame::depth);
  visit(&Outputs::normals, &Frame::normals);
  visit(&Outputs::positions, &Frame::positions);
  visit(&Outputs::instance_ids, &Frame::instance_ids);
  visit(&Outputs::triangle_ids, &Frame::triangle_ids);
  visit(&Outputs::labels, &Frame::labels);
  visit(&Outputs::motion, &Frame::motion);
  visit(&Outputs::base_color, &Frame::base_color);
  visit(&Outputs::uv, &Frame::uv);
  visit(&Outputs::sampled, &Frame::sampled);
  visit(&Outputs::shading_normals, &Frame::shading_normals);
  visit(&Outputs::guide_albedo, &Frame::guide_albedo);
  visit(&Outputs::guide_normals, &Frame::guide_normals);
}

bool has_glass(const Scene& scene) {
  return std::ranges::any_of(scene.materials(), [&](MaterialId id) {
    const Material material = scene.get(id);
    return material.transmission > 0 && !material.unlit;
  });
}

// These effects read neighbouring pixels, so each region would cost as much as the whole frame. Under a time budget,
// regions would differ in their noise.
bool needs_whole_frame(const Scene& scene, const Settings& settings) {
  if (!settings.outputs.color && !settings.outputs.linear) return false;
  return settings.bloom || (settings.time_budget && settings.mode == Mode::path) ||
         (settings.depth_of_field && settings.mode != Mode::path) ||
         (settings.mode == Mode::raster && settings.shading != Shading::unlit && has_glass(scene));
}

Region output_region(const Settings& settings) { return settings.region.value_or(Region{.size = settings.size}); }

// Returns the regions of each frame. A single empty region stands for the whole frame.
std::vector<Region> split_frame(std::size_t frames, const Scene& scene, const Settings& settings, int ranks) {
  const std::size_t enough = std::size_t{settings.mode == Mode::path ? 4u : 1u} * ranks;
  if (ranks == 1 || frames == 0 || frames >= enough || needs_whole_frame(scene, settings)) return {Region{}};

  const auto [left, top, size] = output_region(settings);
  const int right = left + size.width, bottom = top + size.height;
  // A denoiser needs the samples around a region too, so its regions are larger.
  const int tasks =
      settings.mode == Mode::path && settings.denoise != Denoise::off ? denoised_tasks_per_rank : tasks_per_rank;
  const double area = 1.0 * size.width * size.height * static_cast<double>(frames) / (tasks * ranks);
  const int side = std::clamp(static_cast<int>(std::sqrt(area)) / tile_side * tile_side, tile_side, max_region_side);
  const auto next_cut = [&](int from, int end) { return std::min((from / side + 1) * side, end); };
  std::vector<Region> regions;
  for (int y = top; y < bottom; y = next_cut(y, bottom)) {
    for (int x = left; x < right; x = next_cut(x, right))
      regions.push_back({x, y, {next_cut(x, right) - x, next_cut(y, bottom) - y}});
  }
  return regions;
}

}  // namespace

TaskQueue::TaskQueue(cli::PendingFrames frames, const Scene& scene, const Settings& settings, int ranks)
    : frames_(std::move(frames)), regions_(split_frame(frames_.size(), scene, settings, ranks)) {
  if (frames_.size() > 0) frame_ = frames_.first();
}

std::optional<Task> TaskQueue::take() {
  if (!frame_) return std::nullopt;
  const Task task{*frame_, regions_[region_]};
  region_ = (region_ + 1) % regions_.size();
  if (region_ == 0) frame_ = frames_.after(*frame_);
  return task;
}

Payload pack(const Frame& frame) {
  Payload payload;
  for_each_output([&](auto /*wanted*/, auto member) { payload.write((frame.*member).pixels()); });
  return payload;
}

void unpack(Payload& pixels, const Region& region, const Settings& settings, Frame& whole) {
  const Region all = output_region(settings);
  for_each_output([&]<class Pixel>(auto wanted, Image<Pixel> Frame::*member) {
    if (!(settings.outputs.*wanted)) return;
    Image<Pixel>& image = whole.*member;
    if (image.empty()) image = Image<Pixel>(all.size);
    for (int y = 0; y < region.size.height; ++y)
      pixels.read(std::span(&image(region.x - all.x, region.y - all.y + y), region.size.width));
  });
}

}  // namespace farm
