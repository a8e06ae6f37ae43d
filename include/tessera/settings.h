#pragma once

#include <tessera/image.h>

#include <optional>
#include <vector>

namespace tessera {

/// The greatest width or height of a frame, in pixels.
inline constexpr int max_frame_size = 16384;

/// The most reflections and refractions that can follow each other.
inline constexpr int max_bounces = 32;

/// The greatest size of points and width of lines, in pixels.
inline constexpr float max_mark_size = 256;

/// How the renderer finds what is visible, and the light that reaches it.
enum class Mode {
  raster,  ///< The tiled rasterizer. There are no shadows, and only the environment is reflected.
  hybrid,  ///< The rasterizer, and rays from its surfaces for shadows, reflections and refraction.
  ray,     ///< Rays for all of it.
};

enum class Shading {
  pbr,    ///< Materials under the scene's light.
  unlit,  ///< Base colours, as if every material were unlit.
};

/// How the rasterizer predicts what is hidden, so as to skip it. Every prediction is checked, so no choice changes a
/// pixel.
enum class Occlusion {
  on,  ///< As `last_visible`, which is the quicker, but it notices cuts, and rests while little is hidden.
  off,
  warp,          ///< The last frame's depth, moved to where it will be.
  last_visible,  ///< What the last frame showed is drawn first.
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

/// Which pictures of a `Frame` are made. With depth alone, nothing is shaded.
struct Outputs {
  bool color = true;
  bool linear = false;
  bool depth = false;
  bool sampled = false;
  bool warped_depth = false;
};

/// Selective sampling: in each square of 16 x 16 pixels, rays go to a coarse grid first, and then only between pixels
/// that differ. The rest are interpolated.
struct Selective {
  /// One for each level, the coarsest first: 1 to 4 of them, each at least 0. A pixel is interpolated if the two on
  /// either side differ by no more than this in any 8-bit channel. The first grid's step is 2 to the number of levels.
  std::vector<float> thresholds{4, 8};
  /// At least 1. Thresholds rise steadily away from the centre of attention, to this many times their value at half
  /// of the frame's diagonal.
  float periphery = 1;
  /// The centre of attention, from (0, 0) at the frame's top left corner to (1, 1) at its bottom right.
  float attention_x = 0.5f, attention_y = 0.5f;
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

  // These have no effect in `Mode::ray`.
  float point_size = 2;  ///< The side of each point's square, in pixels: above 0, up to `max_mark_size`.
  float line_width = 1;  ///< Likewise.
  Occlusion occlusion = Occlusion::on;

  // The rest has no effect in `Mode::raster`.
  bool shadows = true;      ///< From all directional, point and spot lights, the studio's too.
  bool reflections = true;  ///< Of the scene itself. The environment is reflected either way.
  /// 0 to `max_bounces`: how many reflections and refractions can follow each other. With 0, glass is opaque.
  int bounces = 6;
  /// If given, it trades quality for time: `.selective = Selective{}`.
  std::optional<Selective> selective{};
};

}  // namespace tessera
