// Builds a scene from arrays: a ring of pyramids on a chequered floor, under a point light.
#include <tessera/tessera.h>

#include <array>
#include <cstdint>
#include <iostream>
#include <numbers>

using namespace tessera;

namespace {

void add_floor(Scene& scene) {
  Image<Rgba8> checker({2, 2}, {230, 225, 215, 255});
  checker(0, 0) = checker(1, 1) = {90, 100, 115, 255};
  const TextureId texture = scene.add(Texture{.texels = checker, .sampler = {.magnify = Filter::nearest}});

  constexpr std::array<float, 12> positions{-4, 0, 4, 4, 0, 4, 4, 0, -4, -4, 0, -4};
  constexpr std::array<float, 8> uv{0, 4, 4, 4, 4, 0, 0, 0};
  constexpr std::array<std::uint32_t, 6> indices{0, 1, 2, 0, 2, 3};
  scene.add(Instance{.mesh = scene.add(Mesh{.positions = positions, .indices = indices, .uv0 = uv}),
                     .material = scene.add(Material{.base_color_map = {texture}})});
}

void add_pyramids(Scene& scene) {
  // Without normals, faces are shaded flat.
  constexpr std::array<float, 15> positions{0, 1.2f, 0, -0.5f, 0, 0.5f, 0.5f, 0, 0.5f, 0.5f, 0, -0.5f, -0.5f, 0, -0.5f};
  constexpr std::array<std::uint32_t, 12> indices{0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1};
  const MeshId pyramid = scene.add(Mesh{.positions = positions, .indices = indices});

  for (int i = 0; i < 7; ++i) {
    const float fraction = static_cast<float>(i) / 7;
    Transform transform = Transform::Identity();
    transform.rotate(Eigen::AngleAxisd(2 * std::numbers::pi * fraction, Vec3::UnitY())).translate(Vec3(0, 0, 2.4));
    const MaterialId material = scene.add(Material{.base_color = {1 - fraction, 0.25f, fraction}, .roughness = 0.3f});
    scene.add(Instance{.mesh = pyramid, .material = material, .transform = transform});
  }
}

}  // namespace

int main(int argc, char** argv) try {
  Scene scene;
  add_floor(scene);
  add_pyramids(scene);
  scene.add(Light{.type = LightType::point, .color = {1, 0.8f, 0.6f}, .intensity = 20, .position = {0, 2.5, 0}});

  const Camera camera = Camera::perspective(look_at({5, 5, 8}, {0, 0, 0}), 40);
  const Frame frame = Renderer().render(scene, camera, {.environment = Environment::studio()});
  save(frame.color, argc > 1 ? argv[1] : "pyramids.png");
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
