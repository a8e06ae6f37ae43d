// Builds cameras from the command's options.
#include "cameras.h"

#include <algorithm>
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

// Applies the options' clip planes, and their projection matrix or intrinsics if they have any.
Camera with_lens(const Camera& camera, const CameraOptions& options) {
  if (options.projection)
    return with_clip_planes(Camera::opengl(*options.projection, camera.pose().inverse()), options);
  if (!options.intrinsics) return with_clip_planes(camera, options);
  Intrinsics lens = *options.intrinsics;
  lens.distortion = options.distortion;
  return with_clip_planes(Camera::opencv(lens, camera.extrinsics()), options);
}

}  // namespace

Camera look_at_camera(const Vec3& eye, const Vec3& target, const CameraOptions& options) {
  const Camera camera = Camera::perspective(look_at(eye, target, options.framing.up), options.framing.fov);
  const double height = (target - eye).norm() / camera.intrinsics({1, 1}).fy;
  return with_lens(
      options.framing.projection == Projection::perspective ? camera : Camera::orthographic(camera.pose(), height),
      options);
}

void fit_framing(Size size, CameraOptions& options) {
  options.framing.aspect = static_cast<double>(size.width) / size.height;
  if (!options.intrinsics && !options.projection) return;
  const Camera camera = with_lens(Camera::perspective(Transform::Identity()), options);
  const Intrinsics lens = camera.intrinsics(size);
  const double tan_half_fov_x = std::min(lens.cx + 0.5, size.width - lens.cx - 0.5) / lens.fx,
               tan_half_fov_y = std::min(lens.cy + 0.5, size.height - lens.cy - 0.5) / lens.fy;
  if (camera.projection() == Projection::orthographic || tan_half_fov_x <= 0 || tan_half_fov_y <= 0) return;
  options.framing.aspect = tan_half_fov_x / tan_half_fov_y;
  options.framing.fov = std::atan(tan_half_fov_y) * 360 / std::numbers::pi;
}

Camera single_camera(const CameraOptions& options, const Scene& scene, const Bounds& bounds) {
  const std::vector<NamedCamera> scene_cameras = scene.cameras();
  if (options.from_scene)
    return with_clip_planes(scene_cameras[index_named(*options.from_scene, scene_cameras, "camera")].camera, options);
  const Vec3 center = bounds.isEmpty() ? Vec3::Zero() : Vec3(bounds.center());
  if (options.extrinsics)
    return with_lens(Camera::perspective(Camera::opencv({1, 1}, *options.extrinsics).pose(), options.framing.fov),
                     options);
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
