#include "frame/snapshot_builder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "frame/ground.h"
#include "post/frame_output.h"
#include "scene/point_spacing.h"
#include "shade/light/gather_lights.h"

namespace tessera {
namespace {

Lens lens_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings) {
  if (!settings.depth_of_field) return {};
  const auto& [aperture, focus] = *settings.depth_of_field;
  if (focus) return {static_cast<float>(aperture / 2), static_cast<float>(*focus)};
  const Bounds bounds = scene.bounds();
  if (bounds.isEmpty()) return {};
  // If the camera is inside the scene, the scene's centre may lie beside or behind it.
  const double depth = viewpoint.camera().project(bounds.center(), viewpoint.full_size()).depth;
  return {static_cast<float>(aperture / 2),
          static_cast<float>(std::max({depth, 0.1 * bounds.diagonal().norm(), 1e-18}))};
}

float exposure_for(const Scene& scene, const Settings& settings) {
  if (settings.exposure) return *settings.exposure;
  const bool compresses =
      settings.tone_map == ToneMap::neutral || settings.tone_map == ToneMap::soft || settings.tone_map == ToneMap::aces;
  return compresses ? automatic_exposure(scene, settings) : 1;
}

// The LOD bias of a reduced-resolution frame recovers a part of the texture detail that the frame would lose.
// Recovering all of it would add more aliasing than detail.
float lod_bias_for(Size size, Size full_size) {
  constexpr float recovered = 0.6f;
  return recovered * std::log2(static_cast<float>(full_size.height) / static_cast<float>(size.height));
}

}  // namespace

Appearance gather_appearance(const Request& request, const Viewpoint& viewpoint) {
  if (!FrameOutput::wants_color(request.targets)) return {};
  const Settings& settings = request.settings;
  Lighting lighting = gather_lighting(request.scene, viewpoint, settings);
  std::optional<EnvironmentLight> skybox = gather_skybox(viewpoint, settings);
  const bool has_map = settings.skybox ? skybox.has_value() : lighting.environment.has_value();
  SceneBackground background{settings.background.shows_environment && has_map,
                             ground_for(request.scene, viewpoint, settings, lighting), std::move(skybox)};
  return {std::move(lighting), std::move(background), lens_for(request.scene, viewpoint, settings)};
}

Snapshot take_snapshot(const Request& request, const FramePlan& plan, const Viewpoint& viewpoint,
                       const InstanceBvh& bvh, const TracedScene& traced, Appearance appearance) {
  const Settings& settings = request.settings;
  ViewConstants view = bvh.fit_view(detail::Access::read(request.scene), viewpoint, plan.msaa);
  view.window = plan.visible_window;
  view.has_center_samples = plan.aovs || plan.interleaving;
  if (plan.lod) view.lod_pixels = settings.lod;
  if (bvh.root().features.points_or_lines) {
    const Camera camera = rescaled(request.camera, viewpoint.full_size(), settings.size);
    view.point_line_sizes = {point_size_for(detail::Access::read(request.scene), camera, settings),
                             settings.line_width};
  }

  Effects effects = plan.effects;
  effects.texture_anisotropy = settings.texture_anisotropy;
  effects.lod_bias = lod_bias_for(settings.size, viewpoint.full_size());
  effects.exposure = plan.color == ColorPass::none ? 1 : exposure_for(request.scene, settings);
  effects.eye_distance = Eigen::Vector3f(traced.eye.data()).cwiseAbs().maxCoeff();

  const Vec3 eye = viewpoint.eye();
  return {std::move(appearance),
          view,
          {eye.x(), eye.y(), eye.z()},
          effects,
          request.targets.motion.empty()
              ? PreviousFrame{}
              : find_previous_draws(detail::Access::read(request.scene), request.previous, settings.size)};
}

}  // namespace tessera
