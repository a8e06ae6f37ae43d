#pragma once

#include <tessera/choices.h>
#include <tessera/environment.h>
#include <tessera/gbuffer.h>
#include <tessera/geometry.h>
#include <tessera/image.h>
#include <tessera/scene.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace tessera {

/// What shows where no surface does.
struct Background {
  Rgba8 color{0x40, 0x40, 0x40, 0xff};  ///< It comes out as it is, without exposure or tone mapping.
  bool shows_environment = false;       ///< In place of the colour, and exposed as the scene is. `none` is black.

  [[nodiscard]] static Background transparent() { return {Rgba8{}}; }
  [[nodiscard]] static Background environment() { return {.shows_environment = true}; }
  friend bool operator==(const Background&, const Background&) = default;
};

/// An endless plane of which only the shadows on it show. They darken the background, or add to its alpha. It hides
/// nothing, and is in no reflection and no data output.
struct Ground {
  Vec3 up = Vec3::UnitY();         ///< Any length but zero.
  std::optional<double> height{};  ///< From the scene's origin, along `up`. If not given, that of the lowest vertex.

  friend bool operator==(const Ground&, const Ground&) = default;
};

/// The blur of a lens that is open. Data outputs stay sharp.
struct DepthOfField {
  double aperture = 0;            ///< The lens's diameter in scene units, at least 0.
  std::optional<double> focus{};  ///< The sharp depth, in scene units above 0; or else that of the scene's centre.

  friend bool operator==(const DepthOfField&, const DepthOfField&) = default;
};

/// A glow around what is very bright.
struct Bloom {
  float strength = 0.2f;  ///< At least 0: the share of the light above the threshold that is added as glow.
  float radius = 0.1f;    ///< Above 0 and at most 1: about how far it reaches, in heights of the frame.
  float threshold = 1;    ///< At least 0, in exposed radiance.

  friend bool operator==(const Bloom&, const Bloom&) = default;
};

/// Which pictures of a `Frame` are made. Without `color` and `linear`, nothing is shaded.
struct Outputs {
  bool color = true;
  bool linear = false;
  bool depth = false;
  bool normals = false;
  bool positions = false;
  bool instance_ids = false;
  bool triangle_ids = false;
  bool labels = false;
  bool motion = false;
  bool base_color = false;
  bool uv = false;
  bool sampled = false;
  bool warped_depth = false;
};

/// How things stood at an earlier time.
struct Moment {
  std::vector<Camera> cameras{};  ///< One for each view. With none, no camera has moved.
  std::optional<Scene> scene{};   ///< A copy of the scene as it was. If not given, nothing in it has moved.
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
  Xy attention{0.5f, 0.5f};
};

/// Render-target reuse: a surface that the last frame showed too keeps what was worked out for it there. A share of
/// the pixels is shaded anew in every frame, and more of them where that shows an error.
struct Reuse {
  std::optional<KeptLight> light{};      ///< If not given, what pays for the frame's lights and rays.
  std::optional<KeptTargets> targets{};  ///< Likewise.
};

/// Half-frame forwarding: the tiles that change most are drawn first, and shown over the last frame.
struct Forwarding {
  /// Gets that picture when half of the tiles are done, on the thread that draws, which waits for it. The picture is
  /// valid during the call. It must not use the renderer. A frame gives none after a cut or a jump in brightness.
  std::function<void(ImageView<const Rgba8> image)> on_image{};
  /// At least 0. If given, the picture comes no later than the first tile that ends this long after the frame began.
  std::optional<double> deadline_ms{};
};

/// Everything about a frame but its scene and camera.
struct Settings {
  Size size{1280, 720};  ///< Each from 1 to `max_frame_size`.
  Mode mode = Mode::raster;
  Outputs outputs{};
  /// If given, the outputs hold only this part of the frame, exactly as the whole would have it.
  std::optional<Region> region{};
  /// If not given, motion is since the renderer's last frame, provided that had motion too; else it is 0.
  std::optional<Moment> motion_since{};
  int msaa = 4;  ///< Samples of visibility in each pixel: 1 or 4. `Mode::path` has its `samples` instead.
  Shading shading = Shading::pbr;
  Shader shader{};             ///< For the surfaces that the camera sees, in any mode but `Mode::path`.
  int texture_anisotropy = 1;  ///< 1 to `max_texture_anisotropy` lookups keep a slanted texture sharp.
  /// If not given: `studio()` for a scene without lights, else `none()`.
  std::optional<Environment> environment{};
  Background background{};
  std::optional<Ground> ground{};  ///< Its shadows are traced in every mode.
  ToneMap tone_map = ToneMap::neutral;
  /// Above 0: a factor on radiance before tone mapping. If not given, it is 1 with `ToneMap::none`, and else chosen
  /// from the lights, so that a white surface that faces them is about white. It never depends on the camera.
  std::optional<float> exposure{};

  std::optional<DepthOfField> depth_of_field{};
  std::optional<Bloom> bloom{};

  // For `Mode::raster` and `hybrid`.
  float point_size = 2;  ///< The side of each point's square, in pixels: above 0, up to `max_point_size`.
  float line_width = 1;  ///< Likewise.
  Occlusion occlusion = Occlusion::on;

  // For `Mode::hybrid` and `ray`.
  bool shadows = true;  ///< From all lights, and from the environment.
  /// 0 to `max_environment_rays`: the directions from which the environment casts shadows. A surface faces about half
  /// of them. With too few, soft shadows show steps.
  int environment_rays = 128;
  bool reflections = true;  ///< Of the scene itself. The environment is reflected either way.
  /// 0 to `max_bounces`: how many reflections and refractions can follow each other. With 0, glass is opaque.
  int bounces = 6;
  /// If given, it trades quality for time: `.selective = Selective{}`.
  std::optional<Selective> selective{};

  // For sequences of single, whole frames, in any mode but `Mode::path`. The first two trade quality for time.
  std::optional<Reuse> reuse{};
  /// While things move, up to two frames in three are drawn smaller and scaled up. It needs `Frame::color`, and rests
  /// under a `shader`.
  bool dynamic_resolution = false;
  /// From 10 to 100: the dB against the exact frame that those two and `selective` may come down to, all together.
  float min_psnr = 30;
  /// It needs `Frame::color`, and rests in frames with depth of field, bloom, or glass in `Mode::raster`.
  std::optional<Forwarding> forwarding{};

  // For `Mode::path`.
  /// Paths for each pixel, 1 to `max_path_samples`. Powers of two leave the least noise for their time.
  int samples = 64;
  std::uint32_t seed = 0;  ///< Another gives other noise.
  /// Hears the share of the samples that is done, on the thread that draws, after every four. If it gives false, the
  /// frame ends with the samples that it has. It must not use the renderer.
  std::function<bool(double share)> on_progress{};
};

}  // namespace tessera
