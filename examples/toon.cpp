// Toon shading with a custom shader: three flat bands and a dark rim.
#include <tessera/tessera.h>

#include <iostream>

using namespace tessera;

namespace {

void toon(const GBufferTile& tile) {
  const Eigen::Vector3f to_light = Eigen::Vector3f(-1, 2, 2).normalized();
  for (std::size_t i = 0; i < tile.color.size(); ++i) {
    const Eigen::Vector3f normal(tile.normals[i].data()), to_eye(tile.to_eye[i].data());
    const float light = normal.dot(to_light), band = light > 0.75f ? 1 : light > 0.25f ? 0.55f : 0.25f;
    const float shade = normal.dot(to_eye) < 0.25f ? 0.02f : band;
    const auto [r, g, b] = tile.base_color[i];
    tile.color[i] = {r * shade, g * shade, b * shade};
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw Error("usage: example_toon MODEL OUT.png");
  const Scene scene = load(argv[1]);
  const Settings settings{.shading = Shading::unlit, .shader = toon, .background = {{255, 250, 240, 255}}};
  save(Renderer().render(scene, Camera::framing(scene.bounds(), {.aspect = 16.0 / 9}), settings).color, argv[2]);
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
