#include "api/validation.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/check.h"
#include "frame/outputs.h"
#include "frame/sequence.h"
#include "scene/scene_data.h"
#include "selective/sampling_plan.h"

namespace tessera {

void check_frame_size(Size size, const char* name) {
  const auto [width, height] = size;
  require(std::min(width, height) >= 1 && std::max(width, height) <= max_frame_size, "each side of a ", name,
          " must be from 1 to ", max_frame_size, ", but it is ", width, "x", height);
}

namespace {

void check_moment(const Moment& moment, const SceneData& scene, std::size_t views) {
  require(moment.cameras.empty() || moment.cameras.size() == views, "motion_since has ", moment.cameras.size(),
          " cameras, but there are ", views, " views");
  if (!moment.scene) return;
  const auto& before = detail::Access::read(*moment.scene).instances;
  require(
      before.size() == 0 || scene.instances.size() == 0 ||
          std::ranges::any_of(scene.instances.ids(), [&](InstanceId id) { return before.contains(id); }),
      "the scene of motion_since shares no instance with this one: it must be an earlier copy, and not loaded again");
}

void check_environment(const Environment& environment, const char* strength_name, const char* rotation_name) {
  require_not_negative(environment.strength, strength_name);
  require(std::isfinite(environment.rotation), rotation_name, " must be finite");
}

void check_background(const Settings& settings) {
  const auto& image = settings.background_image;
  if (!image) return;
  require(!settings.background.shows_environment, "the background cannot show both an image and the environment");
  check_frame_size(image->size(), "background image");
}

void check_finishing(const Settings& settings) {
  require_between(settings.supersampling, 1, max_supersampling, "the supersampling");
  const auto [width, height] = settings.size;
  require(settings.mode == Mode::path || std::max(width, height) * settings.supersampling <= max_frame_size,
          "with a supersampling of ", settings.supersampling, ", each side of a frame must be at most ",
          max_frame_size / settings.supersampling, ", but it is ", width, "x", height);
  if (const auto& edges = settings.edges)
    require(edges->crease_angle > 0 && edges->crease_angle < 180,
            "the crease angle must lie between 0 and 180 degrees, but is ", edges->crease_angle);
}

void check_sequence(const Settings& settings, std::size_t views) {
  require_between(settings.min_psnr, 10, 100, "the least PSNR");
  require(!follows_last_frame(settings) || (views <= 1 && !settings.region),
          "reuse, dynamic resolution and forwarding need single, whole frames: no region, and one camera at a time");
  if (!settings.forwarding) return;
  require(settings.forwarding->on_image != nullptr, "forwarding needs its on_image");
  require_not_negative(settings.forwarding->deadline_ms.value_or(0), "the deadline of forwarding");
}

void check_paths(const Settings& settings) {
  require_between(settings.samples, 1, max_path_samples, "the number of samples");
  require_between(settings.max_depth, 0, max_bounces, "the greatest depth of a path");
  if (settings.noise_target) require_positive(*settings.noise_target, "the noise target");
  if (settings.time_budget) require_positive(*settings.time_budget, "the time budget");
  if (settings.firefly_clamp) require_positive(*settings.firefly_clamp, "the firefly clamp");
}

}  // namespace

void check_settings(const Settings& settings, const Scene& scene, std::size_t views) {
  check_frame_size(settings.size);
  if (const auto& region = settings.region) {
    const auto [width, height] = region->size;
    require(std::min(region->x, region->y) >= 0 && std::min(width, height) >= 1 &&
                region->x <= settings.size.width - width && region->y <= settings.size.height - height,
            "a region of ", width, "x", height, " at (", region->x, ", ", region->y,
            ") does not lie within a frame of ", settings.size.width, "x", settings.size.height);
  }
  if (settings.motion_since) check_moment(*settings.motion_since, detail::Access::read(scene), views);
  require(!settings.shader || settings.mode != Mode::path, "a shader of your own needs the mode raster, hybrid or ray");
  require(settings.msaa == 1 || settings.msaa == 4, "msaa must be 1 or 4, but is ", settings.msaa);
  for (const auto& [size, name] :
       {std::pair{settings.point_size, "the point size"}, {settings.line_width, "the line width"}})
    require(size > 0 && size <= max_point_size, name, " must be above 0 and at most ", max_point_size, ", but is ",
            size);
  if (settings.exposure) require_positive(*settings.exposure, "the exposure");
  require_not_negative(settings.lod, "the error of the level of detail");
  require_between(settings.bounces, 0, max_bounces, "the number of bounces");
  require_between(settings.reflection_cutoff, 0, 1, "the cutoff of reflections");
  require_between(settings.texture_anisotropy, 1, max_texture_anisotropy, "the texture anisotropy");
  require_between(settings.environment_rays, 0, max_environment_rays, "the number of environment rays");
  check_paths(settings);
  if (settings.environment)
    check_environment(*settings.environment, "the environment's strength", "the environment's rotation");
  if (settings.skybox) check_environment(*settings.skybox, "the skybox's strength", "the skybox's rotation");
  for (const float channel : {settings.ambient.r, settings.ambient.g, settings.ambient.b})
    require_not_negative(channel, "each channel of the ambient light");
  check_background(settings);
  check_finishing(settings);
  if (const auto& up = settings.up)
    require(up->allFinite() && !up->isZero(0), "the world's up direction must be finite and not zero");
  if (const auto& ground = settings.ground) {
    require(ground->up.allFinite() && !ground->up.isZero(0), "the ground's up direction must be finite and not zero");
    require(std::isfinite(ground->height.value_or(0)), "the ground's height must be finite");
    require_between(ground->strength, 0, 1, "the strength of the ground's shadow");
  }
  if (const auto& lens = settings.depth_of_field) {
    require_not_negative(lens->aperture, "the aperture");
    require_positive(lens->focus.value_or(1), "the depth of the focus");
  }
  if (const auto& bloom = settings.bloom) {
    require_not_negative(bloom->strength, "the bloom's strength");
    require_not_negative(bloom->threshold, "the bloom's threshold");
    require(bloom->radius > 0 && bloom->radius <= 1, "the bloom's radius must be above 0 and at most 1, but is ",
            bloom->radius);
  }
  if (settings.selective) SamplingPlan::check(*settings.selective);
  check_sequence(settings, views);
}

void check_targets(const FrameView& targets, const Settings& settings) {
  const Size size = output_size(settings);
  for_each_output([&](const char* name, auto /*wanted*/, auto /*image*/, auto member) {
    const auto& target = targets.*member;
    require(target.empty() || target.size() == size, "the ", name, " target is ", target.size().width, "x",
            target.size().height, settings.region ? ", but the region is " : ", but the frame is ", size.width, "x",
            size.height);
  });
}

void check_views(std::span<const View> views, const Settings& settings) {
  check_settings(settings, {}, views.size());
  std::unordered_set<const void*> first_pixels;
  for (std::size_t i = 0; i < views.size(); ++i) {
    try {
      check_targets(views[i].targets, settings);
      for_each_output([&](const char* name, auto /*wanted*/, auto /*image*/, auto member) {
        const auto& target = views[i].targets.*member;
        require(target.empty() || first_pixels.insert(target.row(0)).second, "the ", name,
                " target has the same memory as another target");
      });
      if (settings.motion_since)
        check_moment(*settings.motion_since, detail::Access::read(views[i].scene), views.size());
    } catch (const ArgumentError& error) {
      throw ArgumentError(text("view ", i, ": ", error.what()));
    }
  }
}

}  // namespace tessera
