// The scenes on which Tessera is compared with the baseline renderers.
#pragma once

#include <tessera/scene.h>

#include <vector>

namespace tessera::bench {

// A scene with lights, and perspective cameras with near and far planes.
struct TestScene {
  Scene scene;
  std::vector<Camera> cameras;
  bool is_built_in = true;  // a built-in scene uses only features that the baselines support
};

enum class ScenePreset {
  rings,         // textured rings under three directional lights
  point_lights,  // the same, with 64 point lights
  one_ring,      // one ring on an empty background
  fine_rings,    // rings whose triangles are smaller than a pixel
  town,          // a town that is mostly occluded
};

// The environment variable TESSERA_MODEL names a model that replaces the preset, and TESSERA_PATH a file of poses as
// for `tessera bench --camera-path`. Without such a file, `views` cameras orbit the model.
TestScene make_test_scene(ScenePreset preset, int views);

}  // namespace tessera::bench
