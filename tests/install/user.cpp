// The README's example, in a program that has its own stb_image and its own use of Eigen.
#include <tessera/tessera.h>

#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb/stb_image.h>

#include <cstdio>
#include <string_view>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const tessera::Mode mode = std::string_view(argv[3]) == "hybrid" ? tessera::Mode::hybrid : tessera::Mode::raster;
  stbi_set_flip_vertically_on_load(1);
  const Eigen::VectorXd own = Eigen::VectorXd::Ones(4);

  const tessera::Scene scene = tessera::load(argv[1]);
  const tessera::Camera camera = tessera::Camera::framing(scene.bounds());
  tessera::Renderer renderer;
  const tessera::Frame frame = renderer.render(scene, camera, {.size = {1280, 720}, .mode = mode});
  tessera::save(frame.color, argv[2]);

  const bool shows_model = frame.color(640, 360) != frame.color(0, 0);
  const bool is_upright = tessera::load_image(argv[2]) == frame.color;
  try {
    std::ignore = tessera::load("absent.glb");
  } catch (const tessera::FileError&) {
    if (shows_model && is_upright && Eigen::Quaterniond(own.data()).norm() == 2) return 0;
  }
  std::fputs("the image is wrong, or an error was not thrown\n", stderr);
  return 1;
}
