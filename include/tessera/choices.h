// The limits and enumerations of `Settings`.
#pragma once

namespace tessera {

/// The maximum width or height of a frame, in pixels.
inline constexpr int max_frame_size = 16384;

/// The maximum ray depth: the number of successive reflections and refractions.
inline constexpr int max_bounces = 32;

/// The maximum number of samples per pixel (spp) in path tracing.
inline constexpr int max_path_samples = 1 << 20;

/// The maximum number of shadow-ray directions for the environment light.
inline constexpr int max_environment_rays = 4096;

/// The maximum number of taps in anisotropic texture filtering.
inline constexpr int max_texture_anisotropy = 16;

/// The maximum point size and line width, in pixels.
inline constexpr float max_point_size = 256;

/// The maximum factor of supersampling, along each side of a pixel.
inline constexpr int max_supersampling = 4;

/// The rendering algorithm: how primary visibility and lighting are computed.
enum class Mode {
  raster,  ///< Tiled rasterization with deferred shading. No shadows, and only the environment is reflected.
  hybrid,  ///< Rasterized primary visibility, with ray-traced shadows, reflections and refraction.
  ray,     ///< Whitted-style ray tracing, with ray-traced primary visibility too.
  path,    ///< Monte Carlo path tracing: full global illumination. It is the reference, but has noise.
};

enum class Shading {
  pbr,    ///< Physically based shading, with the scene's lights and the environment.
  unlit,  ///< Base colours, as if every material were unlit.
};

/// Occlusion culling: how the rasterizer predicts which geometry is hidden, in order to skip it. Every prediction is
/// verified in a second phase, so the choice never changes a pixel.
enum class Occlusion {
  on,  ///< As `last_visible`, the faster method, but detects camera cuts and pauses while little is occluded.
  off,
  warp,          ///< Reprojects the previous frame's depth buffer into the new view.
  last_visible,  ///< Draws the geometry that was visible in the previous frame first, as occluders.
};

/// The lighting terms that the temporal reprojection cache (`Reuse`) takes from the previous frame.
enum class KeptLight {
  none,
  traced,  ///< Ray-traced terms: shadow-casting lights, and reflections.
  all,     ///< Also the terms that need no rays: the other lights, and the environment.
};

/// The G-buffer targets that `Reuse` takes from the previous frame. Each value includes the values before it.
enum class KeptTargets { none, specular, reflection, normal, color };

/// The tone mapping operator, which maps radiance into the range of a display.
enum class ToneMap {
  neutral,  ///< Khronos PBR Neutral: preserves hues, and compresses only highlights.
  aces,     ///< A fit of the ACES filmic curve, which has more contrast.
  none,     ///< No tone mapping: radiance 1 is white, and higher values are clipped.
  gamma22,  ///< As `none`, but radiance is shown with a pure power of 1 / 2.2 in place of sRGB's curve, as in pyrender.
  raw,      ///< As `none`, but with no curve: a byte is 255 times the radiance, as in fixed-function OpenGL and MuJoCo.
  soft,     ///< As `neutral`, but it subtracts less from dark colours, so black surfaces keep their shape.
};

/// The colour space in which a partly transparent `Frame::color` will be laid over something else.
enum class Compositing {
  linear,  ///< As in a compositing program. Alpha is the fraction of the light behind a pixel that is blocked.
  srgb,    ///< As in a browser, which blends the encoded values. Over white, it looks as if it was rendered on white.
};

/// The denoiser of `Mode::path`.
enum class Denoise {
  off,
  filter,  ///< The built-in, edge-aware filter.
  oidn,    ///< Intel Open Image Denoise, a neural network. It is better and slower, and must be installed.
  on,      ///< `oidn` if it is installed, and otherwise `filter`.
};

}  // namespace tessera
