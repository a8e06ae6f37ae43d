#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("shading normals apply the normal map in every mode, on both sides, and plain normals do not") {
  constexpr Size size{20, 12};
  const Vec3 mapped = Vec3(2 * (200 / 127.5 - 1), 2 * (90 / 127.5 - 1), 230 / 127.5 - 1).normalized();
  Scene scene;
  Material material{.normal_scale = 2};
  material.normal_map.texture = scene.add(Texture{Image<Rgba8>({1, 1}, {200, 90, 230, 255})});
  material.double_sided = true;
  add_wall(scene, material);
  const auto error = [](const Xyz& got, const Vec3& want) { return (Vec3(got[0], got[1], got[2]) - want).norm(); };

  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    for (const double side : {1, -1}) {
      const Camera camera = Camera::perspective(look_at({0, 0, side - 1}, {0, 0, -1}), 90);
      const Outputs outputs{.color = false, .normals = true, .shading_normals = true};
      const Frame frame = renderer.render(scene, camera, {.size = size, .mode = mode, .outputs = outputs});
      CHECK(count_pixels(size, [&](int x, int y) {
              const double expected = x >= 4 && x < 16 ? side : 0;
              return error(frame.shading_normals(x, y), expected * mapped) > 2e-3 ||
                     error(frame.normals(x, y), expected * Vec3::UnitZ()) > 1e-3;
            }) == 0);
    }
  }
}

TEST_CASE("shading normals are the normals that lighting uses") {
  const Scene scene = mixed_scene(2);
  constexpr Size size{70, 50};
  Image<Xyz> shaded(size);
  Settings settings{.size = size, .outputs = {.shading_normals = true}, .msaa = 1};
  settings.shader = [&](const GBufferTile& tile) {
    for (std::size_t i = 0; i < tile.pixels.size(); ++i) {
      const auto x = static_cast<int>(tile.pixels[i][0]), y = static_cast<int>(tile.pixels[i][1]);
      if (x < size.width && y < size.height) shaded(x, y) = tile.normals[i];
    }
  };
  const Frame frame = renderers()[0].render(scene, ahead(), settings);
  CHECK(count_pixels(size, [&](int x, int y) {
          return (Eigen::Vector3f(shaded(x, y).data()) - Eigen::Vector3f(frame.shading_normals(x, y).data())).norm() >
                 2e-3;
        }) == 0);
}

}  // namespace
}  // namespace tessera::test
