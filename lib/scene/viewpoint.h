#pragma once

#include <tessera/camera.h>
#include <tessera/image.h>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// A camera and a frame size. It converts the scene's double-precision transforms to the snapshot's camera-relative
// floats.
class Viewpoint {
 public:
  Viewpoint(const Camera& camera, Size size) : Viewpoint(camera, size, size) {}

  // Shows the same view as a frame of `full_size`, at the resolution `size`.
  Viewpoint(const Camera& camera, Size size, Size full_size);

  // The view's near depth is 0 if the camera does not set one.
  [[nodiscard]] ViewConstants view(int samples) const;

  [[nodiscard]] Matrix<4> to_clip(const Transform& placement) const;
  [[nodiscard]] Matrix<3> to_world(const Transform& placement) const;
  [[nodiscard]] Draw draw(const SceneData& scene, const Instance& instance) const;

  [[nodiscard]] const Camera& camera() const { return camera_; }
  [[nodiscard]] Size full_size() const { return full_size_; }
  [[nodiscard]] Vec3 eye() const { return camera_.pose().translation(); }

  // Returns the transform from camera-relative world space to scene coordinates.
  [[nodiscard]] Transform from_eye() const { return Transform(Eigen::Translation3d(eye())); }

  // Converts a point from scene coordinates to camera-relative world space.
  [[nodiscard]] Xyz locate(const Vec3& point) const;

 private:
  Camera camera_;
  Size size_, full_size_;
  Intrinsics lens_;
  Eigen::Vector2d off_center_;                 // The principal point's offset from the centre, in pixels.
  Eigen::Matrix<double, 4, 3> world_to_clip_;  // The linear part. An orthographic view also adds constants.
};

// Returns a camera that shows at the size `to` what `camera` shows at the size `from`.
Camera rescaled(Camera camera, Size from, Size to);

// Returns the rotation from a space in which up is +Y to one in which it is `up`. +X stays as close to +X as it can.
Eigen::Matrix3d upright_axes(const Vec3& up);

// Fills the draw of every visible instance, for a frame whose rays can hit any of them. Call it inside an arena.
void fill_all_draws(const SceneData& scene, const Viewpoint& viewpoint, DrawTable& draws);

inline Xyz plain(const Vec3& v) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z())};
}

}  // namespace tessera
