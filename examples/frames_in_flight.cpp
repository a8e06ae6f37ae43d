// Updates the scene while the previous frame renders, and lowers the quality until frames meet a target frame time.
#include <tessera/tessera.h>

#include <cstdlib>
#include <iostream>
#include <utility>

using namespace tessera;

int main(int argc, char** argv) try {
  if (argc != 4) {
    std::cerr << "usage: example_frames_in_flight MODEL FRAMES MILLISECONDS\n";
    return 2;
  }
  Scene scene = load(argv[1]);
  const Camera camera = Camera::framing(scene.bounds());
  const Eigen::Translation3d center(scene.bounds().center());
  const Transform step(center * Eigen::AngleAxisd(0.05, Vec3::UnitY()) * center.inverse());

  Balancer balancer(quality_ladder({.size = {160, 120}, .mode = Mode::hybrid}), std::atof(argv[3]));
  Renderer renderer;
  Frame frame;
  FutureFrame in_flight = renderer.submit(scene, camera, balancer.settings());
  for (int number = 0; number < std::atoi(argv[2]); ++number) {
    for (const InstanceId id : scene.instances()) scene.set_transform(id, step * scene.get(id).transform);
    FutureFrame next = renderer.submit(scene, camera, balancer.settings(), std::move(frame));
    frame = std::exchange(in_flight, std::move(next)).get();
    balancer.report(frame.stats.ms.total);
    std::cout << "frame " << number << ": " << frame.stats.ms.total << " ms, of which the program waited "
              << frame.stats.ms.caller_waited << "; now on rung " << balancer.rung() << '\n';
  }
} catch (const Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
