// The options of `Renderer::thumbnail`.
#pragma once

#include <tessera/export.h>
#include <tessera/framing.h>
#include <tessera/settings.h>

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
};

}  // namespace tessera
