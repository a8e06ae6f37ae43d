// The viewer's keyboard-controlled options, and the render settings that they produce.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <string>

namespace viewer {

struct RenderOptions {
  // Handles a key press. Returns false if the key is not bound to an option.
  bool press(int key);

  // Returns the render settings, without forwarding, whose callback the caller must supply.
  [[nodiscard]] tessera::Settings settings(tessera::Size size) const;

  // Returns the selected output as a displayable image. `frame` must have been rendered with `settings()`.
  [[nodiscard]] tessera::Image<tessera::Rgba8> image_of(const tessera::Frame& frame) const;

  // `keys` returns one help line per key, with its state. `summary` returns the state in a few words.
  [[nodiscard]] std::string keys() const;
  [[nodiscard]] std::string summary() const;

  tessera::Mode mode = tessera::Mode::raster;
  std::size_t view_index = 0;  // the displayed output; 0 is colour
  std::size_t denoiser_index = 0;
  bool reuse = false, selective = false, dynamic_resolution = false, forwarding = false, balanced = false;
  bool occlusion = true, msaa = true;
  bool z_up = false;
};

}  // namespace viewer
