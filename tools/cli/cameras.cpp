// Builds cameras from the command's options.
#include "cameras.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "values.h"

namespace cli {
namespace {

using namespace tessera;

Camera with_clip_planes(Camera camera, const CameraOptions& options) {
  camera.set_clip(options.near_depth ? options.near_depth : camera.near_depth(),
                  options.far_depth ? options.far_depth : camera.far_depth());
  return camera;
}

// Applies the options' clip planes, and any lens of theirs that a field of view cannot describe.
Camera with_lens(const Camera& camera, const CameraOptions& options) {
  if (options.projection)
    return with_clip_planes(Camera::opengl(*options.projection, camera.pose().inverse()), options);
  if (options.model == Projection::equirectangular)
    return with_clip_planes(Camera::equirectangular(camera.pose()), options);
  if (!options.intrinsics) return with_clip_planes(camera, options);
  const auto make = options.model == Projection::fisheye ? Camera::fisheye : Camera::opencv;
  return with_clip_planes(make(*options.intrinsics, camera.extrinsics()), options);
}

void check_lens(const CameraOptions& options) {
  if (options.model == Projection::orthographic && (options.intrinsics || options.extrinsics))
    throw UsageError("--projection orthographic excludes --intrinsics and --extrinsics");
  if (options.model == Projection::equirectangular && (options.intrinsics || options.fov))
    throw UsageError("--projection equirectangular excludes --intrinsics and --fov, since it shows all directions");
  if (options.model != Projection::fisheye) return;
  if (options.distortion.size() > 4) throw UsageError("--distortion: a fisheye has four numbers, as k1,k2,k3,k4");
  if (options.fov > 360) throw UsageError("--fov: a fisheye's field of view is at most 360 degrees");
}

Distortion distortion_of(const CameraOptions& options) {
  std::array<double, 8> k{};
  std::ranges::copy(options.distortion, k.begin());
  if (options.model == Projection::fisheye) return {.k1 = k[0], .k2 = k[1], .k3 = k[2], .k4 = k[3]};
  return {k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7]};
}

// Returns a centred fisheye without distortion, whose field of view spans the image's height.
Intrinsics equidistant_lens(Size size, double fov) {
  const double focal = size.height / (fov * std::numbers::pi / 180);
  return {focal, focal, (size.width - 1) / 2.0, (size.height - 1) / 2.0};
}

// Gives the framing the widest centred pinhole view that the lens shows.
void fit_framing(Size size, CameraOptions& options) {
  // A wide lens frames the model within this angle of its axis. A larger angle would put the eye almost on the model.
  constexpr double max_half_angle = std::numbers::pi / 4;
  const Camera camera = with_lens(Camera::perspective(Transform::Identity()), options);
  const Intrinsics lens = camera.intrinsics(size);
  const auto tangent = [&](double extent) {
    return options.model == Projection::perspective ? extent : std::tan(std::clamp(extent, 0.0, max_half_angle));
  };
  const double tan_half_fov_x = tangent(std::min(lens.cx + 0.5, size.width - lens.cx - 0.5) / lens.fx),
               tan_half_fov_y = tangent(std::min(lens.cy + 0.5, size.height - lens.cy - 0.5) / lens.fy);
  if (camera.projection() == Projection::orthographic || tan_half_fov_x <= 0 || tan_half_fov_y <= 0) return;
  options.framing.aspect = tan_half_fov_x / tan_half_fov_y;
  options.framing.fov = std::atan(tan_half_fov_y) * 360 / std::numbers::pi;
}

}  // namespace

Camera look_at_camera(const Vec3& eye, const Vec3& target, const CameraOptions& options) {
  const Camera camera = Camera::perspective(look_at(eye, target, options.framing.up), options.framing.fov);
  const double height = (target - eye).norm() / camera.intrinsics({1, 1}).fy;
  return with_lens(options.model == Projection::orthographic ? Camera::orthographic(camera.pose(), height) : camera,
                   options);
}

Camera extrinsics_camera(const Transform& extrinsics, const CameraOptions& options) {
  if (options.model == Projection::orthographic)
    throw ArgumentError("an orthographic camera needs an eye and a target");
  return with_lens(Camera::perspective(Camera::opencv({1, 1}, extrinsics).pose(), options.framing.fov), options);
}

void complete_lens(Size size, CameraOptions& options) {
  check_lens(options);
  if (options.model == Projection::orthographic) options.framing.projection = options.model;
  if (options.model != Projection::fisheye) {
    options.framing.fov = options.fov.value_or(options.framing.fov);
  } else if (!options.intrinsics) {
    options.intrinsics = equidistant_lens(size, options.fov.value_or(180));
  }
  if (options.intrinsics) options.intrinsics->distortion = distortion_of(options);
  options.framing.aspect = static_cast<double>(size.width) / size.height;
  if (options.intrinsics || options.projection || options.model == Projection::equirectangular)
    fit_framing(size, options);
}

bool has_standard_views(const Options& options) {
  return options.files.sheet && !options.motion.turntable && !options.motion.fps && !options.camera.path;
}

void choose_framing(Options& options) {
  CameraOptions& camera = options.camera;
  const bool is_placed = camera.eye || camera.target || camera.from_scene || camera.path || camera.extrinsics;
  if (is_placed && has_standard_views(options))
    throw UsageError("--sheet with a camera of your own needs --turntable, --camera-path or --fps");
  camera.fits_silhouette = !is_placed && (camera.fits_silhouette || camera.azimuth || camera.elevation ||
                                          camera.margin || has_standard_views(options));
  if (camera.fits_silhouette) camera.framing.fov = SilhouetteFraming().fov;
  if (camera.up || camera.world_up) camera.follows_model_up = false;
}

std::vector<Camera> silhouette_cameras(const Options& options, std::span<const Scene> poses) {
  const CameraOptions& camera = options.camera;
  const ViewAngle angle{camera.azimuth.value_or(ViewAngle().azimuth), camera.elevation.value_or(ViewAngle().elevation)};
  const SilhouetteFraming framing{camera.framing.aspect, camera.vertical(), camera.framing.fov,
                                  camera.framing.projection, camera.margin.value_or(SilhouetteFraming().margin)};
  std::vector<Camera> cameras =
      options.motion.turntable
          ? frame_turntable(poses, *options.motion.turntable, angle, framing)
          : frame_views(poses, has_standard_views(options) ? standard_views(angle) : std::vector{angle}, framing);
  for (Camera& framed : cameras) framed = with_lens(framed, camera);
  return cameras;
}

Camera single_camera(const CameraOptions& options, const Scene& scene, const Bounds& bounds) {
  const std::vector<NamedCamera> scene_cameras = scene.cameras();
  if (options.from_scene)
    return with_clip_planes(scene_cameras[index_named(*options.from_scene, scene_cameras, "camera")].camera, options);
  const Vec3 center = bounds.isEmpty() ? Vec3::Zero() : Vec3(bounds.center());
  if (options.extrinsics) return extrinsics_camera(*options.extrinsics, options);
  if (options.eye) return look_at_camera(*options.eye, options.target.value_or(center), options);

  // The default view is from the front, right and above for +Y up. Rotate that direction to match.
  Framing framing = options.framing;
  const Eigen::Matrix3d from_above = look_at(options.vertical(), Vec3::Zero(), options.vertical()).linear();
  framing.direction = from_above * Vec3(framing.direction.x(), -framing.direction.z(), framing.direction.y());
  const Camera camera = Camera::framing(bounds, framing);
  return options.target ? look_at_camera(camera.pose().translation(), *options.target, options)
                        : with_lens(camera, options);
}

}  // namespace cli
