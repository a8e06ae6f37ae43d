// `Renderer::thumbnail` and its preset.
#include <tessera/image_tools.h>
#include <tessera/io.h>
#include <tessera/renderer.h>

#include <utility>

#include "api/validation.h"
#include "core/check.h"
#include "core/threads.h"

namespace tessera {
namespace {

// Renders the cameras that `frame` returns for the model and its framing.
std::vector<Frame> render_framed(Renderer& renderer, Scene model, const ThumbnailOptions& options, const auto& frame) {
  return translate_bad_alloc([&] {
    Settings settings = options.settings;
    check_frame_size(settings.size);
    SilhouetteFraming framing = options.framing;
    framing.aspect = static_cast<double>(settings.size.width) / settings.size.height;
    framing.up = settings.up = settings.up.value_or(framing.up.value_or(model.up_axis()));
    std::vector<Camera> cameras;
    Arena(1).run(
        [&] {
          cameras = frame(std::span<const Scene>(&model, 1), framing);
          if (options.clay) model.make_clay();
          model.fit_textures(cameras, settings.size);
        },
        {"the thumbnail", settings.deadline, settings.stop_token});
    return renderer.render(model, cameras, settings);
  });
}

}  // namespace

Settings thumbnail_settings() {
  return {.size = {512, 512},
          .mode = Mode::hybrid,
          .texture_anisotropy = 4,
          .environment = Environment::showroom(),
          .background = {{255, 255, 255, 255}},
          .ground = Ground{.strength = 0.7f, .contact = true},
          .tone_map = ToneMap::soft,
          .environment_rays = 64,
          .ambient = {0.05f, 0.05f, 0.05f},  // It stands in for bounced light, without which hollows would be black.
          .supersampling = 2,
          .compositing = Compositing::srgb,
          .auto_point_size = true,
          .eye_dome_lighting = true,
          .scene_lights = false,
          .environment_follows_camera = true,
          .reflection_cutoff = 0.2f};
}

Frame Renderer::thumbnail(const Scene& model, const ThumbnailOptions& options) {
  return std::move(
      render_framed(*this, model, options, [&](std::span<const Scene> poses, const SilhouetteFraming& framing) {
        return frame_views(poses, {&options.view, 1}, framing);
      })[0]);
}

Frame Renderer::thumbnail(const std::filesystem::path& model, const ThumbnailOptions& options) {
  const Settings& settings = options.settings;
  return thumbnail(load(model, {.on_warning = settings.on_warning,
                                .threads = threads(),
                                .deadline = settings.deadline,
                                .stop_token = settings.stop_token}),
                   options);
}

std::vector<Frame> Renderer::thumbnail_turntable(const Scene& model, std::size_t frames,
                                                 const ThumbnailOptions& options) {
  return render_framed(*this, model, options, [&](std::span<const Scene> poses, const SilhouetteFraming& framing) {
    return frame_turntable(poses, frames, options.view, framing);
  });
}

Image<Rgba8> Renderer::thumbnail_sheet(const Scene& model, const ThumbnailOptions& options) {
  ThumbnailOptions colors = options;
  colors.settings.outputs = {};
  std::vector<Frame> frames =
      render_framed(*this, model, colors, [&](std::span<const Scene> poses, const SilhouetteFraming& framing) {
        return frame_views(poses, standard_views(options.view), framing);
      });
  return translate_bad_alloc([&] {
    std::vector<Image<Rgba8>> images;
    images.reserve(frames.size());
    for (Frame& frame : frames) images.push_back(std::move(frame.color));
    return make_sheet(images);
  });
}

}  // namespace tessera
