#pragma once

#include <tessera/choices.h>
#include <tessera/frame.h>

#include <optional>

#include "integrators/path/states.h"
#include "scene/features.h"
#include "scene/snapshot.h"
#include "selective/sampling_plan.h"
#include "temporal/history_frame.h"

namespace tessera {

struct Request;
enum class TextureUse;

// The pass that computes the frame's colours.
enum class ColorPass {
  none,              // The frame has only AOVs.
  deferred,          // The visibility buffer is shaded by the Whitted integrator.
  selective_pixels,  // Chosen pixels are traced and shaded, and the others are interpolated.
  path,              // The path integrator.
};

// Which passes a frame runs. `plan_frame` decides that once, from the settings and the frame's `Appearance`.
struct FramePlan {
  // ---- Visibility
  bool rasterizes;        // The rasterizer finds the visible surfaces. Otherwise camera rays do.
  bool mixes_visibility;  // Camera rays find the triangles, and the rasterizer adds the points and lines.
  bool traces_rays;       // Some pass needs the ray tracer's BVH.
  bool lod;               // The rasterizer draws levels of detail.
  Occlusion occlusion;    // The method of occlusion culling.
  Window window;          // The tiles that are drawn.
  Window visible_window;  // The tiles whose surfaces are found: those that are drawn, and those that the filter reads.
  Window
      sampled_window;  // The blocks in which paths are traced: those that are drawn, and those that a denoiser reads.
  int msaa;            // The MSAA samples of the colour.

  // ---- The pass before the tiles are drawn
  bool interleaving;  // Interleaved rays sample the environment's shadows and the rough lobes.

  // ---- The passes of each tile, in their order
  bool aovs;
  bool shares_visibility;  // The colour can use the visibility buffer of the AOVs.
  bool sparse_depth;       // The next frame's change detection needs depth samples.
  bool transparency;       // Blended surfaces are depth peeled.
  ColorPass color;
  bool sampling_report;  // Interpolated and reused pixels are counted, and shown in `Frame::sampled`.

  // ---- What applies within the colour pass
  Effects effects;
  std::optional<SamplingPlan> selective;
  std::optional<HistoryFormat> reuse;
  bool custom_shader;
  bool forwarding;
  PathOptions paths;
  Denoise denoiser;  // It is never `Denoise::on`.

  // ---- The passes after the tiles, in their order
  bool accumulates;     // Colours wait in the accumulation buffer, and are encoded last.
  bool transmission;    // Glass is drawn over the rest of the frame, with screen-space refraction.
  bool depth_of_field;  // As a post-process. The path integrator samples the lens itself.
  bool bloom;
};

// Returns the textures that a frame with these outputs reads.
TextureUse texture_use_for(const FrameView& targets);

// `features` are those of the visible instances.
FramePlan plan_frame(const Request& request, SceneFeatures features, const Appearance& appearance);

}  // namespace tessera
