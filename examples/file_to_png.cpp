// Renders a model to an image file.
#include <tessera/tessera.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: example_file_to_png MODEL OUT.png\n";
    return 2;
  }
  const tessera::Scene scene = tessera::load(argv[1]);
  const tessera::Camera camera = tessera::Camera::framing(scene.bounds());
  tessera::Renderer renderer;
  const tessera::Frame frame = renderer.render(scene, camera, {.size = {1280, 720}});
  tessera::save(frame.color, argv[2]);
} catch (const tessera::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
