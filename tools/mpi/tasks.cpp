// Chooses the regions of a job, and packs and unpacks their pixels.
#include "tasks.h"

#include <algorithm>
#include <cmath>

namespace farm {
namespace {

using namespace tessera;

// More tasks balance the load better, but repeat more of each frame's preparation.
constexpr int tasks_per_rank = 16;

// Regions are aligned to the renderer's tiles, so that no tile is rendered twice. The maximum side keeps a message far
// below MPI's limit of 2 GB.
constexpr int tile_side = 64, max_region_side = 2048;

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
}

// With these post-processing effects, each region would cost as much as the whole frame.
bool needs_whole_frame(const Settings& settings) {
  return settings.bloom || (settings.depth_of_field && settings.mode != Mode::path);
}

}  // namespace

Region output_region(const Settings& settings) { return settings.region.value_or(Region{.size = settings.size}); }

std::vector<Task> split_into_tasks(std::span<const std::size_t> frames, const Settings& settings, int ranks) {
  std::vector<Task> tasks;
  const std::size_t enough = std::size_t{settings.mode == Mode::path ? 4u : 1u} * ranks;
  if (ranks == 1 || frames.empty() || frames.size() >= enough || needs_whole_frame(settings)) {
    for (const std::size_t frame : frames) tasks.push_back({frame});
    return tasks;
  }

  const auto [left, top, size] = output_region(settings);
  const int right = left + size.width, bottom = top + size.height;
  const double area = 1.0 * size.width * size.height * static_cast<double>(frames.size()) / (tasks_per_rank * ranks);
  const int side = std::clamp(static_cast<int>(std::sqrt(area)) / tile_side * tile_side, tile_side, max_region_side);
  const auto next_cut = [&](int from, int end) { return std::min((from / side + 1) * side, end); };
  for (const std::size_t frame : frames) {
    for (int y = top; y < bottom; y = next_cut(y, bottom)) {
      for (int x = left; x < right; x = next_cut(x, right))
        tasks.push_back({frame, {x, y, {next_cut(x, right) - x, next_cut(y, bottom) - y}}});
    }
  }
  return tasks;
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
