// What the renderers race on.
#pragma once

#include <tessera/scene.h>

#include <vector>

namespace tessera::bench {

// A scene with lights, and perspective cameras with a near and a far depth.
struct TestScene {
  Scene scene;
  std::vector<Camera> cameras;
  bool is_built_in = true;  // if so, it has nothing that the peers cannot draw
};

enum class ScenePreset {
  rings,         // textured, under three suns
  point_lights,  // the same, with 64 point lights
  one_ring,      // on an empty background
  fine_rings,    // of triangles smaller than a pixel
  town,          // most of it hidden
};

// The environment variable TESSERA_MODEL names a model in place of any site, and TESSERA_PATH a file of poses as for
// `tessera bench --camera-path`. Without that, `views` cameras circle the model.
TestScene make_test_scene(ScenePreset preset, int views);

}  // namespace tessera::bench
