// Picks the surface at a pixel of a 640 x 480 image, and casts an occlusion ray upwards from the hit point.
#include <tessera/tessera.h>

#include <array>
#include <iostream>
#include <string>

using namespace tessera;

int main(int argc, char** argv) try {
  if (argc != 4) throw Error("usage: example_picking MODEL X Y");
  const Scene scene = load(argv[1]);
  const Camera camera = Camera::framing(scene.bounds());

  Renderer renderer;
  const RayHit hit = renderer.pick(scene, camera, {640, 480}, std::stoi(argv[2]), std::stoi(argv[3]));
  if (!hit) {
    std::cout << "the background\n";
    return 0;
  }
  std::cout << "triangle " << hit.triangle << " of '" << scene.get(hit.instance).name << "', at "
            << hit.position.transpose() << '\n';

  const std::array upwards{
      Ray{.origin = hit.position, .direction = Vec3::UnitY(), .min_distance = 1e-4 * hit.distance}};
  std::cout << (renderer.occluded(scene, upwards)[0] ? "something is above it\n" : "nothing is above it\n");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
