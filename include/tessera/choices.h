// The limits of `Settings`, and the choices that it offers.
#pragma once

namespace tessera {

/// The greatest width or height of a frame, in pixels.
inline constexpr int max_frame_size = 16384;

/// The most reflections and refractions that can follow each other.
inline constexpr int max_bounces = 32;

/// The most paths that a pixel can have.
inline constexpr int max_path_samples = 1 << 20;

/// The most directions from which an environment can cast shadows.
inline constexpr int max_environment_rays = 4096;

/// The most lookups for one sample of a texture.
inline constexpr int max_texture_anisotropy = 16;

/// The greatest size of points and width of lines, in pixels.
inline constexpr float max_point_size = 256;

/// How the renderer finds what is visible, and the light that reaches it.
enum class Mode {
  raster,  ///< The tiled rasterizer. There are no shadows, and only the environment is reflected.
  hybrid,  ///< The rasterizer, and rays from its surfaces for shadows, reflections and refraction.
  ray,     ///< Rays for all of it.
  path,    ///< Path tracing: all the light, however often it bounces. It is the truth, but has noise.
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

/// The light that `Reuse` takes from the last frame.
enum class KeptLight {
  none,
  traced,  ///< What takes rays: lights that cast shadows, and reflections.
  all,     ///< Direct light too: the other lights, and the environment.
};

/// The targets of the G-buffer that `Reuse` takes from the last frame. Each includes those before it.
enum class KeptTargets { none, specular, reflection, normal, color };

/// How radiance is brought into the range of a display.
enum class ToneMap {
  neutral,  ///< Khronos PBR Neutral: keeps hues, and compresses only highlights.
  aces,     ///< A fit of the ACES filmic curve: more contrast.
  none,     ///< Radiance 1 is white, and more is clipped.
};

}  // namespace tessera
