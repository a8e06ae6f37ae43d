#pragma once

#include <tessera/camera.h>
#include <tessera/image.h>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// A camera and a frame size. It turns the scene's doubles into the snapshot's floats.
class Viewpoint {
 public:
  Viewpoint(const Camera& camera, Size size) : Viewpoint(camera, size, size) {}

  // What the camera shows in a frame of `full_size`, in the pixels of `size`.
  Viewpoint(const Camera& camera, Size size, Size full_size);

  // A near depth that the camera leaves open is 0 here.
  [[nodiscard]] View view(int samples) const;

  [[nodiscard]] Matrix<4> to_clip(const Transform& placement) const;
  [[nodiscard]] Matrix<3> to_world(const Transform& placement) const;
  [[nodiscard]] Draw draw(const SceneData& scene, const Instance& instance) const;

  [[nodiscard]] const Camera& camera() const { return camera_; }
  [[nodiscard]] Size full_size() const { return full_size_; }
  [[nodiscard]] Vec3 eye() const { return camera_.pose().translation(); }

  // From the snapshot's world to the scene.
  [[nodiscard]] Transform from_eye() const { return Transform(Eigen::Translation3d(eye())); }

  // A point of the scene, in the snapshot's world.
  [[nodiscard]] Xyz locate(const Vec3& point) const;

 private:
  Camera camera_;
  Size size_, full_size_;
  Intrinsics lens_;
  Eigen::Vector2d off_center_;                 // of the principal point, in pixels
  Eigen::Matrix<double, 4, 3> world_to_clip_;  // without the constants of an orthographic view
};

// Fills the draw of every visible instance, for a frame whose rays can hit any of them. Call it inside an arena.
void fill_all_draws(const SceneData& scene, const Viewpoint& viewpoint, DrawTable& draws);

inline Xyz plain(const Vec3& v) {
  return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z())};
}

}  // namespace tessera
