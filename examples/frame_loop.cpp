// Rotates a model from frame to frame, and renders into a buffer that the program owns, such as a window's.
#include <tessera/tessera.h>

#include <cstdlib>
#include <iostream>
#include <vector>

using namespace tessera;

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: example_frame_loop MODEL FRAMES\n";
    return 2;
  }
  Scene scene = load(argv[1]);
  const Camera camera = Camera::framing(scene.bounds());
  const Eigen::Translation3d center(scene.bounds().center());
  const Transform step(center * Eigen::AngleAxisd(0.05, Vec3::UnitY()) * center.inverse());

  const Settings settings{.size = {640, 480}};
  std::vector<Rgba8> pixels(std::size_t{640} * 480);
  Renderer renderer;  // a renderer reuses its working memory, so create it outside the loop

  for (int frame = 0; frame < std::atoi(argv[2]); ++frame) {
    for (const InstanceId id : scene.instances()) scene.set_transform(id, step * scene.get(id).transform);
    const Stats stats = renderer.render(scene, camera, settings, {.color = {pixels.data(), settings.size}});
    std::cout << "frame " << frame << ": " << stats.ms.total << " ms, " << stats.triangles_drawn << " triangles\n";
  }
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
