#pragma once

#include <tessera/camera.h>
#include <tessera/scene.h>

#include <cstddef>

namespace tessera {

// Decides whether a frame follows a camera cut, after which the previous frame predicts nothing. Occlusion culling and
// the temporal approximations each give it the evidence that they have about their own previous frame.
class CutDetector {
 public:
  // Both cameras must outlive the detector. Pixels are those of a frame of `size`.
  CutDetector(const Camera& previous, const Camera& current, Size size);

  // Reports that `exchanged` instances were added, removed or replaced between two states of the scene.
  void add_exchanged_instances(std::size_t exchanged, const Counts& previous, const Counts& current);

  // Reprojects a depth sample of the previous frame, whose surface has since moved by `motion` in the scene. Returns
  // the sample's `screen_displacement`.
  double add_depth_sample(const ImagePoint& sample, const Transform& motion = Transform::Identity());

  [[nodiscard]] int depth_sample_count() const { return samples_; }
  [[nodiscard]] bool is_cut() const { return jumped_ || 2 * far_moved_samples_ > samples_; }

 private:
  const Camera &previous_, &current_;
  Size size_;
  bool jumped_;  // True if the camera's direction or the scene's content has jumped.
  int samples_ = 0, far_moved_samples_ = 0;
};

// Returns the distance between two points as a fraction of the frame's longer side, at most 1. A point that has no
// projection counts as 1.
double screen_displacement(const ImagePoint& from, const ImagePoint& to, Size size);

}  // namespace tessera
