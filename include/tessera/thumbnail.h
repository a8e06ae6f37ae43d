// Product pictures of any model in one call: centred, upright, in a studio, on white, with a contact shadow.
#pragma once

#include <tessera/export.h>
#include <tessera/frame.h>
#include <tessera/framing.h>
#include <tessera/io.h>
#include <tessera/renderer.h>
#include <tessera/settings.h>

#include <cstddef>
#include <filesystem>
#include <vector>

namespace tessera {

/// Returns the settings of a thumbnail: 512 x 512 pixels of `Mode::hybrid` with supersampling, lit only by
/// `Environment::showroom()`.
[[nodiscard]] TESSERA_API Settings thumbnail_settings();

struct ThumbnailOptions {
  /// If `up` is not given, it is `framing.up`, or else the model's `Scene::up_axis`.
  Settings settings = thumbnail_settings();
  ViewAngle view{};
  SilhouetteFraming framing{};  ///< Its `aspect` is replaced by that of `settings.size`.
  bool clay = false;            ///< See `Scene::make_clay`.
  RendererOptions renderer{};
};

// Each function frames the model's silhouette, fits its textures to the picture, and renders it. The scene is not
// changed. They throw what `load` and `Renderer::render` throw.

[[nodiscard]] TESSERA_API Frame thumbnail(const Scene& model, const ThumbnailOptions& options = {});

/// This loads the model too. To set limits for an untrusted file, call `load` yourself.
[[nodiscard]] TESSERA_API Frame thumbnail(const std::filesystem::path& model, const ThumbnailOptions& options = {});

/// Returns `frames` frames in which the model turns once under fixed light. See `AnimationWriter`.
[[nodiscard]] TESSERA_API std::vector<Frame> thumbnail_turntable(const Scene& model, std::size_t frames,
                                                                 const ThumbnailOptions& options = {});

/// Returns one image of the `standard_views`, each of the size `settings.size`, and all at one scale.
[[nodiscard]] TESSERA_API Image<Rgba8> thumbnail_sheet(const Scene& model, const ThumbnailOptions& options = {});

}  // namespace tessera
