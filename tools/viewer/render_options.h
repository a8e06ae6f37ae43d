// What the keys choose, and the settings that follow from it.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <string>

namespace viewer {

struct RenderOptions {
  // Gives false for a key that is not one of these.
  bool press(int key);

  // Without forwarding, which needs somewhere to go.
  [[nodiscard]] tessera::Settings settings(tessera::Size size) const;

  // The picture that is chosen, from a frame with those settings.
  [[nodiscard]] tessera::Image<tessera::Rgba8> image_of(const tessera::Frame& frame) const;

  // A line for each key, with its state; and the same in a few words.
  [[nodiscard]] std::string keys() const;
  [[nodiscard]] std::string summary() const;

  tessera::Mode mode = tessera::Mode::raster;
  std::size_t view_index = 0;  // the first is the colour
  bool reuse = false, selective = false, dynamic_resolution = false, forwarding = false, balanced = false;
  bool occlusion = true, msaa = true;
};

}  // namespace viewer
