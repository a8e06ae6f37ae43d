#pragma once

#include <tessera/image.h>

#include <optional>

namespace tessera {

/// The greatest width or height of a frame, in pixels.
inline constexpr int max_frame_size = 16384;

/// How the renderer finds what is visible.
enum class Mode {
  raster,  ///< The tiled rasterizer. There are no shadows.
};

enum class Shading {
  pbr,    ///< Materials under the scene's light.
  unlit,  ///< Base colours, as if every material were unlit.
};

/// How radiance is brought into the range of a display.
enum class ToneMap {
  neutral,  ///< Khronos PBR Neutral: keeps hues, and compresses only highlights.
  aces,     ///< A fit of the ACES filmic curve: more contrast.
  none,     ///< Radiance 1 is white, and more is clipped.
};

/// Light that arrives from all around, besides the scene's own lights.
class Environment {
 public:
  [[nodiscard]] static Environment none() { return Environment(false); }
  /// Soft white light, brighter from above, with a key, a fill and a rim light.
  [[nodiscard]] static Environment studio() { return Environment(true); }

  friend bool operator==(const Environment&, const Environment&) = default;

 private:
  explicit Environment(bool studio) : studio_(studio) {}
  bool studio_;
};

/// What shows where no surface does. It comes out as it is, without exposure or tone mapping.
struct Background {
  Rgba8 color{0x40, 0x40, 0x40, 0xff};

  [[nodiscard]] static Background transparent() { return {Rgba8{}}; }
};

/// Which pictures of a `Frame` are made. With neither kind of colour, nothing is shaded.
struct Outputs {
  bool color = true;
  bool linear = false;
  bool depth = false;
};

/// Everything about a frame but its scene and camera.
struct Settings {
  Size size{1280, 720};  ///< Each from 1 to `max_frame_size`.
  Mode mode = Mode::raster;
  Outputs outputs{};
  int msaa = 4;  ///< Samples of visibility in each pixel: 1 or 4.
  Shading shading = Shading::pbr;
  /// If not given: `studio()` for a scene without lights, else `none()`.
  std::optional<Environment> environment{};
  Background background{};
  ToneMap tone_map = ToneMap::neutral;
  /// Above 0: a factor on radiance before tone mapping. If not given, it is 1 with `ToneMap::none`, and else chosen
  /// from the lights, so that a white surface that faces them is about white. It never depends on the camera.
  std::optional<float> exposure{};
};

}  // namespace tessera
