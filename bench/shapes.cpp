#include "shapes.h"

#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace tessera::bench {

Shape torus(int sides) {
  constexpr float turn = 2 * std::numbers::pi_v<float>, tube = 0.4f;
  const int segments = 2 * sides;
  Shape shape;
  for (int segment = 0; segment <= segments; ++segment) {
    for (int side = 0; side <= sides; ++side) {
      const float u = static_cast<float>(segment) / static_cast<float>(segments),
                  v = static_cast<float>(side) / static_cast<float>(sides);
      const float x = std::cos(turn * u), y = std::sin(turn * u), out = std::cos(turn * v), up = std::sin(turn * v);
      shape.positions.insert(shape.positions.end(), {x * (1 + tube * out), y * (1 + tube * out), tube * up});
      shape.normals.insert(shape.normals.end(), {x * out, y * out, up});
      shape.uv.insert(shape.uv.end(), {2 * u, v});
      if (segment == segments || side == sides) continue;
      const std::uint32_t here = segment * (sides + 1) + side, next = here + sides + 1;
      shape.indices.insert(shape.indices.end(), {here, next, next + 1, here, next + 1, here + 1});
    }
  }
  return shape;
}

Shape cube(int cuts) {
  Shape shape;
  const auto row = static_cast<std::uint32_t>(cuts + 1);
  for (int face = 0; face < 6; ++face) {
    const float side = face < 3 ? 1 : -1, step = 2 / static_cast<float>(cuts);
    for (int v = 0; v <= cuts; ++v) {
      for (int u = 0; u <= cuts; ++u) {
        const auto at = static_cast<std::uint32_t>(shape.positions.size() / 3);
        std::array<float, 3> point{};
        point[face % 3] = side;
        point[(face + 1) % 3] = side * (step * static_cast<float>(u) - 1);
        point[(face + 2) % 3] = step * static_cast<float>(v) - 1;
        shape.positions.insert(shape.positions.end(), point.begin(), point.end());
        if (u < cuts && v < cuts)
          shape.indices.insert(shape.indices.end(), {at, at + 1, at + row + 1, at, at + row + 1, at + row});
      }
    }
  }
  return shape;
}

MaterialId add_noisy_material(Scene& scene, int texture_side) {
  std::mt19937 engine(1);
  const auto noise = [&](int r, int g, int b) {
    Image<Rgba8> image({texture_side, texture_side});
    const auto near = [&](int value) { return static_cast<std::uint8_t>(value - 30 + engine() % 60); };
    for (Rgba8& texel : image.pixels()) texel = {near(r), near(g), near(b), 255};
    return Map{scene.add(Texture{image})};
  };
  return scene.add(Material{.metallic = 1,
                            .roughness = 1,
                            .base_color_map = noise(200, 150, 90),
                            .metallic_roughness_map = noise(128, 128, 40),
                            .normal_map = noise(128, 128, 220)});
}

Scene rings(const Rings& kind) {
  std::mt19937 engine(1);
  const auto random = [&](double reach) { return reach * (static_cast<double>(engine()) / 0x1p31 - 1); };
  Scene scene;
  const MaterialId material = add_noisy_material(scene, kind.texture_side);
  const MeshId mesh = scene.add(torus(kind.sides).mesh());
  const int columns = kind.columns, rows = columns * 9 / 16;
  for (int i = 0; i < 3 * rows * columns; ++i) {
    const Eigen::Array3i cell(i % columns, i / columns % rows, i / (rows * columns));
    const Eigen::Array3d offset{random(1) + 1 - columns, random(1) + 1 - rows, -2};
    Transform transform(Eigen::Translation3d(0, 0, -20));
    transform.scale(16.0 / columns).translate((2 * cell.cast<double>() + offset).matrix());
    transform.rotate(Eigen::AngleAxisd(random(1), Vec3(1, random(1), 0).normalized()));
    scene.add(Instance{mesh, material, transform});
  }
  scene.add(Light{.direction = {1, -2, -3}});
  for (int i = 0; i < kind.point_lights; ++i) {
    scene.add(Light{
        .type = LightType::point, .intensity = 10, .position = {random(15), random(8), random(1) - 16}, .range = 5});
  }
  return scene;
}

}  // namespace tessera::bench
