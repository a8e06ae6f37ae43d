// Eye-dome lighting, after Boucheny: a pixel is darkened by how far its neighbours stand out in front of it. It needs
// only depth, so it gives shape to points that have no normals.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/stage_timer.h"
#include "core/threads.h"
#include "frame/derived_frames.h"
#include "frame/outputs.h"
#include "post/linear_pixel.h"
#include "scene/draw_table.h"
#include "scene/point_spacing.h"

namespace tessera {
namespace {

// The neighbours above and to the left weigh more, as if the light came from there.
struct DomeTap {
  int x, y;
  float weight;
};
constexpr std::array<DomeTap, 8> dome_taps{{{-1, -1, 0.17f},
                                            {0, -1, 0.2f},
                                            {-1, 0, 0.17f},
                                            {1, -1, 0.09f},
                                            {-1, 1, 0.07f},
                                            {1, 0, 0.06f},
                                            {0, 1, 0.04f},
                                            {1, 1, 0.03f}}};

constexpr float all_taps = std::transform_reduce(dome_taps.begin(), dome_taps.end(), 0.0f, std::plus(),
                                                 [](const DomeTap& tap) { return tap.weight; });

// Returns for each instance id whether it is a cloud of one flat colour.
std::vector<bool> plain_clouds(const SceneData& scene) {
  std::vector<bool> plain;
  for (const InstanceId id : scene.instances.ids()) {
    const MeshData& mesh = scene.mesh_of(scene.instances[id]);
    if (mesh.topology() != Topology::points || mesh.vertices().has_nonzero_normal() ||
        !has_one_color(scene.material_of(scene.instances[id]), mesh))
      continue;
    plain.resize(id.number() + 1);
    plain.back() = true;
  }
  return plain;
}

// `pixel_size` is in scene units. The taps lie on rings up to `radius` pixels, which smooths the points' steps.
float dome_shade(const Image<float>& depth, int x, int y, int radius, float pixel_size) {
  constexpr int rings = 3;
  constexpr float max_slope = 3, strength = 1.3f;
  float sum = 0;
  for (int ring = 1; ring <= rings; ++ring) {
    const int distance = divide_up(radius * ring, rings);
    float least = max_slope;
    for (const auto [right, down, weight] : dome_taps) {
      const float other = depth(std::clamp(x + right * distance, 0, depth.size().width - 1),
                                std::clamp(y + down * distance, 0, depth.size().height - 1));
      const float slope = (depth(x, y) - other) / (pixel_size * static_cast<float>(distance));
      const float rise = other > 0 ? std::clamp(slope, 0.0f, max_slope) : 0;
      sum += weight * rise;
      least = std::min(least, rise);
    }
    // A pixel that lies behind all of its neighbours is a gap between points, and must not show as a black dot.
    sum -= least * all_taps;
  }
  return std::exp(-strength * sum / rings);
}

template <class Pixel>
void darken(ImageView<Pixel> image, int x, int y, float shade) {
  if (!image.empty()) assign(to_linear(image(x, y)) * LinearPixel(shade, shade, shade, 1), image(x, y));
}

}  // namespace

void add_eye_dome_lighting(const Request& request, const DrawFrame& draw, Stats& stats) {
  if (!request.features().points_or_lines) return;
  const SceneData& scene = detail::Access::read(request.scene);
  const std::vector<bool> is_plain = plain_clouds(scene);
  if (is_plain.empty()) return;

  Settings settings = outside_sequence(request.settings);
  const int radius = static_cast<int>(std::ceil(1.5f * point_size_for(scene, request.camera, settings)));
  const Region drawn = drawn_region(settings), sampled = grown(drawn, radius, settings.size);
  settings.outputs = {.color = false, .depth = true, .instance_ids = true};
  settings.region = sampled;
  Frame aovs;
  add_work(draw(request.with(settings, fit(aovs, settings))), stats);

  const ScopedTimer timed(stats.ms.encode);
  const auto pixel_angle = static_cast<float>(1 / request.camera.intrinsics(settings.size).fy);
  const bool perspective = request.camera.projection() != Projection::orthographic;
  parallel_for(drawn.size.height, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < drawn.size.width; ++x) {
      const int own_x = x + drawn.x - sampled.x, own_y = y + drawn.y - sampled.y;
      if (const std::uint32_t id = aovs.instance_ids(own_x, own_y); id >= is_plain.size() || !is_plain[id]) continue;
      const float pixel_size = pixel_angle * (perspective ? aovs.depth(own_x, own_y) : 1);
      const float shade = dome_shade(aovs.depth, own_x, own_y, radius, pixel_size);
      darken(request.targets.color, x, y, shade);
      darken(request.targets.linear, x, y, shade);
    }
  });
}

}  // namespace tessera
