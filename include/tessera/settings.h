// The settings of a frame: size, mode, outputs, lighting, post-processing and approximations.
#pragma once

#include <tessera/choices.h>
#include <tessera/environment.h>
#include <tessera/gbuffer.h>
#include <tessera/geometry.h>
#include <tessera/image.h>
#include <tessera/scene.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace tessera {

/// The background, which fills the pixels that no surface covers.
struct Background {
  Rgba8 color{0x40, 0x40, 0x40, 0xff};  ///< sRGB. Exposure and tone mapping do not apply to it.
  /// If true, the environment map replaces `color`, and is exposed like the scene. `Environment::none()` is black.
  bool shows_environment = false;

  [[nodiscard]] static Background transparent() { return {Rgba8{}}; }
  [[nodiscard]] static Background environment() { return {.shows_environment = true}; }
  friend bool operator==(const Background&, const Background&) = default;
};

/// A shadow catcher: an infinite plane that is invisible except for the shadows that it receives. The shadows darken
/// the background, or add to its alpha. The plane occludes nothing, and appears in no reflection and no AOV.
struct Ground {
  Vec3 up = Vec3::UnitY();         ///< The plane's normal. Any length but zero.
  std::optional<double> height{};  ///< From the origin along `up`, in scene units. Default: the lowest vertex.
  float strength = 1;              ///< 0 to 1: the fraction of the light that a full shadow takes away.
  /// If true, the environment's shadow is replaced by a contact shadow: ambient occlusion that weakens with the
  /// distance from the model. All shadows then fade out towards the frame's border, whose pixels show exactly the
  /// background. The default height ignores strays, as `frame_silhouette` does.
  bool contact = false;

  friend bool operator==(const Ground&, const Ground&) = default;
};

/// Depth of field, from a thin lens. AOVs are not blurred.
struct DepthOfField {
  double aperture = 0;            ///< The lens's diameter in scene units, at least 0.
  std::optional<double> focus{};  ///< Focus distance in scene units, above 0. Default: the depth of the scene's centre.

  friend bool operator==(const DepthOfField&, const DepthOfField&) = default;
};

/// Bloom: a glow around very bright pixels.
struct Bloom {
  float strength = 0.2f;  ///< At least 0: the fraction of the radiance above the threshold that is added as glow.
  float radius = 0.1f;    ///< Above 0 and at most 1: the approximate radius, as a fraction of the frame's height.
  float threshold = 1;    ///< At least 0, in radiance after exposure.

  friend bool operator==(const Bloom&, const Bloom&) = default;
};

/// Lines over the visible edges of the surfaces, for technical pictures. `Settings::line_width` is their width.
struct Edges {
  bool outlines = true;    ///< Draws silhouettes and creases.
  bool wireframe = false;  ///< Draws the edges of all triangles.
  /// Between 0 and 180 degrees. A crease is where the normals, without normal maps, change by more than this.
  double crease_angle = 30;
  Rgba8 color{0x20, 0x20, 0x20, 0xff};  ///< sRGB. Exposure and tone mapping do not apply to it.

  friend bool operator==(const Edges&, const Edges&) = default;
};

/// Selects the images of a `Frame` to render: colour, AOVs and debug views. Without `color`, `rgb` and `linear`,
/// shading is skipped.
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
  bool shading_normals = false;
  bool rgb = false;
  bool guide_albedo = false;
  bool guide_normals = false;
};

/// The earlier state of the cameras and the scene that motion vectors are relative to.
struct Moment {
  std::vector<Camera> cameras{};  ///< One per view. If empty, the cameras have not moved.
  std::optional<Scene> scene{};   ///< A copy of the earlier scene. If not given, the scene has not moved.
};

/// Selective sampling, a form of adaptive sampling. In each block of 16 x 16 pixels, rays are traced on a coarse grid
/// first, and the grid is refined only between pixels that differ. The other pixels are interpolated.
struct Selective {
  /// One threshold per refinement level, the coarsest first: 1 to 4 values, each at least 0. A pixel is interpolated if
  /// its two neighbouring samples differ by at most the threshold in every 8-bit channel. The spacing of the coarsest
  /// grid is 2 to the power of the number of levels.
  std::vector<float> thresholds{4, 8};
  /// Foveation, at least 1. The thresholds rise with the distance from `attention`, and are multiplied by this factor
  /// at half of the frame's diagonal.
  float periphery = 1;
  /// The centre of foveation, from (0, 0) at the frame's top left corner to (1, 1) at its bottom right.
  Xy attention{0.5f, 0.5f};
};

/// A temporal reprojection cache (render-target reuse): a surface that was also visible in the previous frame reuses
/// its shading from that frame. A fraction of the pixels is refreshed in every frame, and more pixels are refreshed
/// where that reveals an error.
struct Reuse {
  std::optional<KeptLight> light{};      ///< If not given, it is chosen by the cost of the frame's lights and rays.
  std::optional<KeptTargets> targets{};  ///< If not given, it is chosen in the same way.
};

/// Half-frame forwarding, which lowers latency: the tiles that change most are rendered first, and delivered early as
/// an intermediate image, composited over the previous frame.
struct Forwarding {
  /// Called with the intermediate image when half of the tiles are finished. It runs on the rendering thread and blocks
  /// the frame, and must not use the renderer. The image is valid only during the call. There is no call after a camera
  /// cut or a jump in brightness.
  std::function<void(ImageView<const Rgba8> image)> on_image{};
  /// In milliseconds from the start of the frame, at least 0. If given, the intermediate image is delivered no later
  /// than the end of the first tile that finishes after this time.
  std::optional<double> deadline_ms{};
};

/// All parameters of a frame other than its scene and camera.
struct Settings {
  Size size{1280, 720};  ///< In pixels, each from 1 to `max_frame_size`.
  Mode mode = Mode::raster;
  Outputs outputs{};
  /// A crop window. If given, the outputs hold only this rectangle, with exactly the pixels of the full frame.
  std::optional<Region> region{};
  /// The reference for motion vectors. If not given, they are relative to the renderer's previous frame if that frame
  /// also had motion vectors, and are otherwise 0.
  std::optional<Moment> motion_since{};
  int msaa = 4;  ///< Visibility samples per pixel: 1 or 4. `Mode::path` uses `samples` instead.
  Shading shading = Shading::pbr;
  Shader shader{};             ///< A custom shader for primary surfaces, in any mode but `Mode::path`.
  int texture_anisotropy = 1;  ///< Maximum taps of anisotropic filtering: 1 to `max_texture_anisotropy`.
  /// Image-based lighting. If not given, it is `studio()` for a scene without lights, and otherwise `none()`.
  std::optional<Environment> environment{};
  Background background{};
  std::optional<Ground> ground{};  ///< A shadow catcher. Its shadows are ray traced in every mode.
  ToneMap tone_map = ToneMap::neutral;
  /// Above 0: a multiplier on radiance before tone mapping. If not given, the exposure is 1 with `ToneMap::none`,
  /// `gamma22` and `raw`, and is otherwise chosen from the lights, so that a white surface that faces them is about
  /// white. This automatic exposure never depends on the camera.
  std::optional<float> exposure{};

  std::optional<DepthOfField> depth_of_field{};
  std::optional<Bloom> bloom{};

  // For `Mode::raster` and `hybrid`.
  float point_size = 2;  ///< The side of each point's square, in pixels: above 0, up to `max_point_size`.
  float line_width = 1;  ///< In pixels: above 0, up to `max_point_size`.
  /// Occlusion culling. For ambient occlusion, see `environment_rays` (traced) and `Material::occlusion_map` (baked).
  Occlusion occlusion = Occlusion::on;

  // For `Mode::hybrid` and `ray`.
  bool shadows = true;  ///< Ray-traced shadows from all lights, and from the environment.
  /// 0 to `max_environment_rays`: the number of shadow-ray directions for the environment light, which give ray-traced
  /// ambient occlusion. Each 4 x 4 pixels divide them among themselves, and a filter joins the results. More directions
  /// give sharper and smoother shadows, and take more time.
  int environment_rays = 128;
  bool reflections = true;  ///< Ray-traced reflections of the scene. The environment is always reflected.
  /// The maximum ray depth for reflections and refractions: 0 to `max_bounces`. With 0, glass is opaque.
  int bounces = 6;
  /// Adaptive sampling, which trades quality for time. Enable it with `.selective = Selective{}`.
  std::optional<Selective> selective{};

  // For sequences of single views without a region, in any mode but `Mode::path`. The temporal reprojection cache
  // (`reuse`) and dynamic resolution trade quality for time.
  std::optional<Reuse> reuse{};
  /// During motion, up to two frames in three are rendered at a reduced resolution and upscaled. Dynamic resolution
  /// needs `Frame::color`, and is disabled with a custom `shader`.
  bool dynamic_resolution = false;
  /// From 10 to 100: the target PSNR in dB against the exact frame, which sets the error budget of `reuse` and
  /// `dynamic_resolution`. Their errors are estimates, so the target is not a guarantee. It does not control
  /// `selective`, whose error depends on its own thresholds; the budget only sets a fixed share aside for that error.
  float min_psnr = 30;
  /// Forwarding needs `Frame::color`. It is disabled in frames with depth of field or bloom, and in `Mode::raster`
  /// frames with transmissive materials.
  std::optional<Forwarding> forwarding{};

  // For `Mode::path`.
  /// Samples per pixel (spp), 1 to `max_path_samples`. Powers of two give the least noise for their cost.
  int samples = 64;
  std::uint32_t seed = 0;  ///< The random seed. Each seed gives a different noise pattern.
  /// Called on the rendering thread after every four samples per pixel, with the finished fraction from 0 to 1. If it
  /// returns false, the frame ends with the samples accumulated so far. The callback must not use the renderer.
  std::function<bool(double share)> on_progress{};

  // For every mode.
  /// The up direction of the world, of any length but zero. The top of the environment points this way, and
  /// `Environment::rotation` turns about it. The ground follows it too, unless `Ground::up` is set to another direction
  /// than its default. If it is not given, up is +Y. The environment's +X stays as close to +X as it can, so with +Z up
  /// its +Z points to -Y.
  std::optional<Vec3> up{};
  /// If the call has not finished at this time, it throws `TimedOut`. The images are then incomplete.
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  /// If a stop is requested through this token, from any thread, the call throws `Cancelled`.
  std::stop_token stop_token{};
  /// Called on the rendering thread for each image that the frame needs and that cannot be decoded, unless it has been
  /// reported before. Such an image is left out, like a missing one. The callback must not use the renderer.
  std::function<void(const std::string& message)> on_warning{};
  /// Constant ambient light, which adds to the lights and the environment: linear radiance, each channel at least 0. A
  /// lit surface shows it times its base colour and its occlusion map, and nothing shadows it. `Mode::path` treats it
  /// as a uniform environment, which the scene occludes. It leaves the default studio on.
  Color ambient{};
  /// An sRGB image over the background colour, with sides of 1 to `max_frame_size`. It is centred, and scaled without
  /// distortion until it covers the frame, so an image of the frame's size arrives unchanged. It cannot be combined
  /// with `Background::shows_environment`. Do not change its pixels while the renderer may use them: make a new image.
  std::shared_ptr<const Image<Rgba8>> background_image{};

  /// Level of detail, for `Mode::raster` and `hybrid`: the greatest geometric error on the screen in pixels, at least
  /// 0. With 0, meshes are drawn exactly. The first frame with a value above 0 builds simplified versions of each mesh.
  float lod = 0;

  /// For every mode. If given, `Background::shows_environment` shows this map in place of `environment`. It is seen
  /// behind the scene and through glass, but it lights nothing and nothing reflects it.
  std::optional<Environment> skybox{};

  /// 1 to `max_supersampling`: each pixel is shaded this many times along each side, with `msaa` samples for each, and
  /// the results are averaged after tone mapping. It smooths highlights and thin parts. The sides of `size` times this
  /// must not exceed `max_frame_size`. It does not affect AOVs or `Mode::path`.
  int supersampling = 1;
  /// If true, the exposure is metered from a small picture of the same view, so that its surfaces are middle grey on
  /// average. `exposure` then multiplies the result. `Stats::exposure` has the value that was used.
  bool metered_exposure = false;
  Compositing compositing = Compositing::linear;  ///< For a background that is not opaque.
  std::optional<Edges> edges{};
  /// If true, points grow from `point_size` until the largest point cloud has no gaps.
  bool auto_point_size = false;
  /// If true, point clouds that have neither normals nor colours are shaded by their depth, so that their shape shows.
  /// Such points and lines are also dimmed if they are almost white.
  bool eye_dome_lighting = false;
  bool scene_lights = true;  ///< If false, the frame is lit as if the scene had no lights.
  /// If true, a soft directional light is added, from above and to the left of the camera. Its intensity follows that
  /// of the other lights.
  bool key_light = false;
  /// If true, the environment turns about the up direction with the camera. `Environment::rotation` is then its
  /// rotation for a camera in front of the model.
  bool environment_follows_camera = false;
  /// 0 to 1, for `Mode::hybrid` and `ray`. Inside a reflection or behind glass, a further reflection that carries less
  /// than this fraction of the pixel's light is not traced, and shows the environment. It saves most time on glass.
  float reflection_cutoff = 0;

  // For `Mode::path`.
  /// Removes the noise from `color`, `rgb` and `linear`. The samples are kept as they are, for `Renderer::refine`.
  Denoise denoise = Denoise::off;
  /// Adaptive sampling. If given, each 4 x 4 pixels take no more samples once the estimated standard error of their
  /// displayed colour, from 0 to 1, is below this. 0.01 is about 40 dB. `samples` is then the most that a pixel takes.
  std::optional<float> noise_target{};
  /// In seconds, above 0. If given, sampling ends after this time, or at `samples` if that comes first. Preparing the
  /// scene and denoising take further time. The picture then depends on the machine's speed.
  std::optional<double> time_budget{};
  /// Above 0, in radiance after exposure. If given, no contribution of light that has bounced twice or more exceeds
  /// it. That removes fireflies, and darkens caustics and the reflections of highlights. 10 is a usual value.
  std::optional<float> firefly_clamp{};
  /// 0 to `max_bounces`: the most times that light is reflected or refracted on its way to the camera. 1 gives direct
  /// light only.
  int max_depth = max_bounces;
};

}  // namespace tessera
