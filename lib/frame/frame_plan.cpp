#include "frame/frame_plan.h"

#include <algorithm>

#include "core/check.h"
#include "denoise/oidn.h"
#include "frame/request.h"
#include "interleaved/reconstruction.h"
#include "post/frame_output.h"
#include "shade/light/gather_lights.h"

namespace tessera {
namespace {

Effects effects_for(const Settings& settings, SceneFeatures features, const Lighting& lighting) {
  Effects effects{.paths = settings.mode == Mode::path,
                  .blending = features.blending,
                  .pattern = interleaved_pattern(settings),
                  .supersampling = settings.mode == Mode::path ? 1 : settings.supersampling};
  if (lighting.unlit) return effects;
  effects.glass = features.glass;
  effects.eye_dome_lighting = settings.eye_dome_lighting;
  if (settings.mode == Mode::raster || effects.paths) return effects;
  effects.shadows = settings.shadows && lighting.lights.casts_shadows();
  effects.antialiased_shadows = effects.shadows && settings.msaa > 1;
  effects.environment_shadows = lighting.environment && !lighting.environment->rays.empty();
  effects.reflections = settings.reflections && settings.bounces > 0;
  effects.glass = effects.refraction = effects.glass && settings.bounces > 0;
  effects.reflection_cutoff = settings.reflection_cutoff;
  effects.bounces = effects.has_secondary_rays() ? settings.bounces : 0;
  return effects;
}

// The frame after a region is seldom the same part of the view, so a region's depth would predict nothing.
Occlusion occlusion_for(const Settings& settings, const FrameView& targets) {
  if (settings.region) return Occlusion::off;
  return settings.occlusion == Occlusion::on && !targets.warped_depth.empty() ? Occlusion::warp : settings.occlusion;
}

// A region is drawn in the whole frame's own tiles, and so gets the very same pixels.
Window tiles_around(const Window& pixels, Size frame) {
  const auto before = [](int pixel) { return std::max(pixel, 0) / tile_size * tile_size; };
  const auto after = [](int pixel, int size) { return std::min(divide_up(pixel, tile_size) * tile_size, size); };
  return {before(pixels.left), before(pixels.top), after(pixels.right, frame.width),
          after(pixels.bottom, frame.height)};
}

// Whole pixels can be interpolated only if they are final when they are shaded. Reuse needs the surface of every pixel.
// With environment shadows it is better to interpolate only the traced light, since textures then cause no rays.
bool can_select_pixels(const FramePlan& plan, const Settings& settings, const Appearance& appearance) {
  return plan.selective && settings.mode == Mode::ray && !plan.accumulates && !appearance.background.any() &&
         !settings.background_image && !plan.transparency && !plan.reuse && !plan.effects.environment_shadows;
}

void plan_paths(const Request& request, FramePlan& plan) {
  const Settings& settings = request.settings;
  plan.denoiser = settings.denoise != Denoise::on ? settings.denoise : has_oidn() ? Denoise::oidn : Denoise::filter;
  if (plan.denoiser == Denoise::oidn) require_oidn();
  plan.paths = {.seed = settings.seed,
                .max_depth = settings.max_depth,
                .max_indirect = settings.firefly_clamp,
                .noise_target = settings.noise_target,
                .guides = plan.denoiser != Denoise::off || FrameOutput::wants_guides(request.targets)};
}

Window sampled_window_of(const FramePlan& plan, Size frame) {
  const int apron = plan.denoiser == Denoise::oidn     ? oidn_reach
                    : plan.denoiser == Denoise::filter ? NoisyFrame::filter_reach
                                                       : 0;
  const auto [left, top, right, bottom] = plan.window.grown(apron);
  return {std::max(left, 0), std::max(top, 0), std::min(right, frame.width), std::min(bottom, frame.height)};
}

void plan_color(const Request& request, SceneFeatures features, const Appearance& appearance, FramePlan& plan) {
  const Settings& settings = request.settings;
  const bool path = settings.mode == Mode::path;
  plan.effects = effects_for(settings, features, appearance.lighting);
  plan.msaa = settings.msaa;
  if (path) plan_paths(request, plan);
  plan.transparency = plan.effects.blending && !path;
  plan.transmission = plan.effects.glass && settings.mode == Mode::raster;
  plan.depth_of_field = appearance.lens.radius > 0 && !path;
  plan.bloom = settings.bloom.has_value();
  plan.accumulates = plan.transmission || plan.depth_of_field || plan.bloom;
  plan.shares_visibility =
      plan.aovs && plan.msaa == 1 && settings.texture_anisotropy == 1 && !plan.transparency && !plan.transmission;
  plan.custom_shader = settings.shader != nullptr;

  if (settings.selective && !path && (settings.mode == Mode::ray || plan.effects.traced()))
    plan.selective.emplace(*settings.selective, settings.size);
  if (request.temporal != nullptr) {
    plan.sparse_depth = true;
    plan.reuse =
        history_format_for(settings.reuse, detail::Access::read(request.scene), appearance.lighting, plan.effects);
    // No tile of the accumulation buffer is final before all are, so there is nothing to forward.
    plan.forwarding = settings.forwarding && !request.targets.color.empty() && !plan.accumulates;
  }
  plan.sampling_report = plan.selective || plan.reuse || !request.targets.sampled.empty();
  plan.color = path                                            ? ColorPass::path
               : can_select_pixels(plan, settings, appearance) ? ColorPass::selective_pixels
                                                               : ColorPass::deferred;
  plan.interleaving = plan.color == ColorPass::deferred &&
                      (plan.effects.has_surface_signals() || appearance.background.has_ground_signal());
}

}  // namespace

TextureUse texture_use_for(const FrameView& targets) {
  if (FrameOutput::wants_color(targets)) return TextureUse::all;
  return FrameOutput::wants_material(targets) ? TextureUse::core : TextureUse::alpha;
}

FramePlan plan_frame(const Request& request, SceneFeatures features, const Appearance& appearance) {
  const Settings& settings = request.settings;
  require(settings.mode == Mode::path || !FrameOutput::wants_guides(request.targets),
          "the outputs guide_albedo and guide_normals need the mode path");
  FramePlan plan{};
  if (settings.mode == Mode::raster || settings.mode == Mode::hybrid) {
    // The rasterizer needs straight edges. Under any other lens, these modes keep only their shading.
    plan.rasterizes = is_rectilinear(request.camera.projection(), request.camera.intrinsics(settings.size).distortion);
    plan.mixes_visibility = !plan.rasterizes && features.points_or_lines;
  }
  plan.lod = plan.rasterizes && settings.lod > 0;
  plan.occlusion = occlusion_for(settings, request.targets);
  plan.msaa = 1;
  plan.aovs = FrameOutput::wants_aovs(request.targets);
  if (FrameOutput::wants_color(request.targets)) plan_color(request, features, appearance, plan);
  plan.traces_rays = !plan.rasterizes || plan.effects.traced() || appearance.background.ground;

  // A pass that reads neighbouring pixels needs the whole frame, even for a region.
  const bool needs_whole_frame = !settings.region || plan.transmission || plan.depth_of_field || plan.bloom;
  const auto [x, y, size] = needs_whole_frame ? Region{.size = settings.size} : *settings.region;
  plan.window = tiles_around({x, y, x + size.width, y + size.height}, settings.size);
  plan.visible_window = tiles_around(plan.window.grown(plan.interleaving ? filter_apron : 0), settings.size);
  plan.sampled_window = sampled_window_of(plan, settings.size);
  return plan;
}

}  // namespace tessera
