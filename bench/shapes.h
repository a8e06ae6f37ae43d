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

// Returns a torus of radius 1 about +Z, with a tube of radius 0.4, in 4 * `sides`^2 triangles.
Shape torus(int sides);

// Returns the cube from -1 to 1, with each face cut into `cuts` x `cuts` squares.
Shape cube(int cuts);

// Adds a rough, mostly dielectric material whose three textures are noise.
MaterialId add_noisy_material(Scene& scene, int texture_side = 512);

struct Rings {
  int sides = 20;  // the argument of `torus`
  int point_lights = 16;
  int columns = 16;  // more columns give smaller rings
  int texture_side = 512;
};

// Returns three layers of textured rings under one directional light and some point lights. Seen from the origin, the
// rings fill a 16:9 view.
Scene rings(const Rings& kind);

}  // namespace tessera::bench
