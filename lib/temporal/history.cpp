#include "temporal/history.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "scene/viewpoint.h"

namespace tessera {
namespace {

// Caching a pixel costs about as much as shading it with this many directional or punctual lights.
constexpr std::size_t many_lights = 8;

void prepare_history_frame(const Snapshot& snapshot, const HistoryFormat& format, HistoryFrame& frame) {
  frame.view = snapshot.view;
  frame.eye = snapshot.eye;
  frame.exposure = snapshot.effects.exposure;
  frame.stride = divide_up(frame.view.size.width, tile_size) * tile_size;
  const std::size_t pixels = std::size_t{1} * frame.stride * divide_up(frame.view.size.height, tile_size) * tile_size;
  frame.refreshed_fractions.assign(pixels / tile_size / tile_size, 1);
  frame.keys_and_light.grow(2 * pixels);
  for (int word = 0; word < format.target_words(); ++word) frame.targets[word].grow(pixels);
}

Eigen::Vector3f as_vector(const Xyz& v) { return Eigen::Vector3f(v.data()); }

// Measures how close any sphere comes to the segment from the receiver to a light, which lies at distance `reach` along
// the unit vector `to_light`. Returns the largest (radius / distance)^2, or 1 if a sphere touches the segment.
// Towards a light with soft shadows, the segment widens by `spread` for each unit of its length.
float proximity_to_segment(const Sphere& receiver, const Eigen::Vector3f& to_light, float reach, float spread,
                           const std::vector<Sphere>& spheres) {
  float largest = 0;
  for (const Sphere& sphere : spheres) {
    const Eigen::Vector3f offset = as_vector(sphere.center) - as_vector(receiver.center);
    const float along = std::clamp(offset.dot(to_light), 0.0f, reach);
    const float distance =
        (offset - along * to_light).norm() - receiver.radius - spread * (along + receiver.radius + sphere.radius);
    if (distance <= sphere.radius) return 1;
    largest = std::max(largest, sphere.radius * sphere.radius / (distance * distance));
  }
  return largest;
}

}  // namespace

// Compared with rays, textures are cheap, so a traced frame samples them again. Without rays, caching the light pays
// only if the textured colour is cached too.
std::optional<HistoryFormat> history_format_for(const std::optional<Reuse>& reuse, const SceneData& scene,
                                                const Lighting& lighting, const Effects& effects) {
  if (!reuse || lighting.unlit) return std::nullopt;
  const bool traced = effects.traced();
  const bool pays =
      traced || lighting.environment || scene.textures.size() > 0 || lighting.lights.size() >= many_lights;
  KeptLight light = reuse->light.value_or(pays ? KeptLight::all : KeptLight::none);
  if (light == KeptLight::traced && !traced) light = KeptLight::none;
  const KeptTargets targets =
      reuse->targets.value_or(light == KeptLight::all && !traced ? KeptTargets::color : KeptTargets::none);
  if (light == KeptLight::none && targets == KeptTargets::none) return std::nullopt;
  return HistoryFormat{light, targets};
}

ReuseJob History::begin(const std::optional<HistoryFormat>& format, const Snapshot& snapshot, const Change& change,
                        float max_error, bool custom_shader, bool interleaving) {
  const std::optional<HistoryFormat> last = std::exchange(format_, std::nullopt);
  if (!format) return {};

  // A static view gets the exact image. The refresh order restarts with it, so that later frames do not depend on
  // earlier ones.
  const bool follows = last == format && !change.cut && !change.affects_all_surfaces && !change.is_static;
  frame_index_ = follows ? frame_index_ + 1 : 0;
  std::swap(frames_[0], frames_[1]);
  const HistoryFrame& previous = frames_[0];
  prepare_history_frame(snapshot, *format, frames_[1]);
  format_ = format;

  const Vec3 eye(snapshot.eye.data());
  ReuseJob job{.previous = follows ? &previous : nullptr,
               .next = &frames_[1],
               .format = *format,
               .skips_resolve = format->targets == KeptTargets::color && !snapshot.effects.traced() && !custom_shader,
               .to_previous_origin = plain(eye - Vec3(previous.eye.data())),
               .changed_bounds = {},
               .max_error = max_error,
               .frame_index = frame_index_,
               .decides_ahead = interleaving};
  job.changed_bounds.reserve(change.changed_bounds.size());
  for (const Bounds& box : change.changed_bounds)
    job.changed_bounds.push_back({plain(box.center() - eye), static_cast<float>(box.diagonal().norm() / 2)});
  return job;
}

// A shadow that passes near the receiver can show in a reflection. It is assumed to be as wide as its caster.
float disturbance_at(const Sphere& receiver, const std::vector<Sphere>& changed_bounds, const Snapshot& snapshot) {
  const float direct = proximity_to_segment(receiver, Eigen::Vector3f::Zero(), 0, 0, changed_bounds);
  if (direct >= 1 || !snapshot.effects.shadows) return direct;
  float shadow = 0;
  for (const DirectionalLight& light : snapshot.lighting.lights.directional)
    shadow = std::max(shadow, proximity_to_segment(receiver, as_vector(light.to_light),
                                                   std::numeric_limits<float>::max(), light.radius, changed_bounds));
  for (const PunctualLight& light : snapshot.lighting.lights.punctual) {
    const Eigen::Vector3f offset = as_vector(light.position) - as_vector(receiver.center);
    if (offset.norm() <= light.range + receiver.radius)
      shadow = std::max(shadow, proximity_to_segment(receiver, offset.normalized(), offset.norm(),
                                                     light.radius / std::max(offset.norm(), 1e-18f), changed_bounds));
  }
  return shadow >= 1 || snapshot.effects.reflections ? std::max(direct, shadow) : direct;
}

}  // namespace tessera
