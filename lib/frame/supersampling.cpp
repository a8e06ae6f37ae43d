// Supersampling renders the colour at a multiple of the resolution. Its samples are averaged after tone mapping, so
// that a very bright sample does not outweigh its neighbours. The AOVs get a frame of their own.
#include "core/stage_timer.h"
#include "frame/derived_frames.h"
#include "frame/outputs.h"
#include "post/finishing.h"
#include "post/frame_output.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

// `supersampling` stays set. It tells the pipeline how many of its pixels share one budget of rays.
Settings settings_of_samples(const Request& request) {
  Settings settings = magnified(request.settings, request.settings.supersampling);
  settings.outputs = {.color = !request.targets.color.empty(),
                      .linear = !request.targets.linear.empty(),
                      .sampled = !request.targets.sampled.empty()};
  if (settings.forwarding) {
    settings.forwarding->on_image = [&request](ImageView<const Rgba8> samples) {
      Image<Rgba8> image(request.settings.size);
      average_samples(samples, image);
      request.settings.forwarding->on_image(image);
    };
  }
  return settings;
}

}  // namespace

Stats render_supersampled(const Request& request, const DrawFrame& draw) {
  // The AOVs come first, so that the colour's frame is the one that occlusion culling remembers.
  const FrameView aovs = aovs_of(request.targets);
  const bool has_aovs = FrameOutput::wants_aovs(aovs) || !aovs.warped_depth.empty();
  const Stats aov_stats = has_aovs ? draw(request.with(outside_sequence(request.settings), aovs)) : Stats{};

  const Settings settings = settings_of_samples(request);
  const Camera camera = rescaled(request.camera, request.settings.size, settings.size);
  Frame samples;
  Stats stats = draw({request.scene, request.structures, camera, settings, fit(samples, settings), request.previous});
  add_work(aov_stats, stats);

  const ScopedTimer timed(stats.ms.encode);
  average_samples(samples.color, request.targets.color);
  average_samples(samples.linear, request.targets.linear);
  average_samples(samples.sampled, request.targets.sampled);
  return stats;
}

}  // namespace tessera
