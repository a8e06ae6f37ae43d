#pragma once

#include <tessera/scene.h>

#include <cstdint>
#include <vector>

namespace tessera::bench {

struct Shape {
  [[nodiscard]] Mesh mesh() const {
    return {.positions = positions, .indices = indices, .normals = normals, .uv0 = uv};
  }

  std::vector<float> positions, normals, uv;
  std::vector<std::uint32_t> indices;
};

// A ring of radius 1 about +Z, with a tube of radius 0.4, in 4 * `sides`^2 triangles.
Shape torus(int sides);

// The cube from -1 to 1, with each face cut into `cuts` x `cuts` squares.
Shape cube(int cuts);

// A rough non-metal with three maps of noise.
MaterialId add_noisy_material(Scene& scene, int texture_side = 512);

struct Rings {
  int sides = 20;  // of each
  int point_lights = 16;
  int columns = 16;  // more are smaller
  int texture_side = 512;
};

// Three layers of rings with three maps, under one sun and some lamps. They fill a view of 16 by 9 from the origin.
Scene rings(const Rings& kind);

}  // namespace tessera::bench
