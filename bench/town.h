#pragma once

#include <tessera/scene.h>

#include <vector>

namespace tessera::bench {

enum class Motion {
  first_frames,  // a slow walk, with the history cleared before each frame
  slow_walk,     // 5 cm and 0.1 degrees a frame
  fast_run,      // 1 m a frame, sideways
  fast_turn,     // 6 degrees a frame
  whip_turn,     // 30 degrees a frame
  traffic,       // a still camera, and 300 vans at 0.5 m a frame
};

constexpr int town_frames = 30;

// A grid of blocks, 24 m apart. Each block has a house of 1728 triangles and two sculptures of 6400.
class Town {
 public:
  Town(int instances, int vans);

  // Moves the vans, which return to their start after `town_frames` frames, and returns the frame's camera.
  Camera advance(Motion motion, int frame);

  [[nodiscard]] const Scene& scene() const { return scene_; }

 private:
  Scene scene_;
  std::vector<InstanceId> vans_;
};

}  // namespace tessera::bench
