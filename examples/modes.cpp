// Renders a model in the four modes, side by side in one image.
#include <tessera/tessera.h>

#include <cstddef>
#include <iostream>

using namespace tessera;

int main(int argc, char** argv) try {
  if (argc != 3) throw Error("usage: example_modes MODEL OUT.png");
  const Scene scene = load(argv[1]);
  const Camera camera = Camera::framing(scene.bounds());

  constexpr Size panel{200, 200};
  Image<Rgba8> sheet({4 * panel.width, panel.height});
  const std::ptrdiff_t stride = sheet.size().width * std::ptrdiff_t{sizeof(Rgba8)};
  Renderer renderer;
  for (int left = 0; const Mode mode : {Mode::raster, Mode::hybrid, Mode::ray, Mode::path}) {
    const Stats stats =
        renderer.render(scene, camera, {.size = panel, .mode = mode}, {.color = {&sheet(left, 0), panel, stride}});
    std::cout << stats.ms.total << " ms, " << stats.rays << " rays\n";
    left += panel.width;
  }
  save(sheet, argv[2]);
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
