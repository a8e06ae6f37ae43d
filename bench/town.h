#pragma once

#include <tessera/scene.h>

#include <vector>

namespace tessera::bench {

enum class Motion {
  first_frames,  // each with no history
  slow_walk,     // 5 cm and 0.1 degrees a frame
  fast_run,      // 1 m a frame, sideways
  fast_turn,     // 6 degrees a frame
  whip_turn,     // 30 degrees a frame
  traffic,       // a still camera, and 300 vans at 0.5 m a frame
};

constexpr int town_frames = 30;

// A square of blocks, 24 m apart. Each has a house of 1728 triangles and two sculptures of 6400.
class Town {
 public:
  Town(int instances, int vans);

  // Moves the vans there and back, and gives the camera.
  Camera advance(Motion motion, int frame);

  [[nodiscard]] const Scene& scene() const { return scene_; }

 private:
  Scene scene_;
  std::vector<InstanceId> vans_;
};

}  // namespace tessera::bench
