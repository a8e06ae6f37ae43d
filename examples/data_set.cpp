// Renders a small data set through a calibrated camera: colour, depth, labels and poses from views around a model. Then
// checks that the depth maps unproject onto the model.
#include <tessera/tessera.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numbers>
#include <vector>

using namespace tessera;

namespace {

constexpr int views = 8;
constexpr Size size{320, 240};
constexpr Intrinsics lens{.fx = 305, .fy = 302, .cx = 161.3, .cy = 118.9};

std::vector<Camera> cameras_around(const Bounds& bounds) {
  std::vector<Camera> cameras;
  for (int i = 0; i < views; ++i) {
    const Vec3 direction = Eigen::AngleAxisd(2 * std::numbers::pi * i / views, Vec3::UnitY()) * Vec3(0, -0.6, -1);
    cameras.push_back(Camera::opencv(lens, Camera::framing(bounds, {.direction = direction}).extrinsics()));
  }
  return cameras;
}

// Returns the largest distance between an unprojected pixel and the plane of the triangle visible in that pixel.
double worst_error(const Scene& scene, const Camera& camera, const Frame& frame) {
  double worst = 0;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      if (frame.instance_ids(x, y) == 0) continue;
      const Vec3 point = camera.unproject({x + 0.5, y + 0.5, frame.depth(x, y)}, size);
      const auto [a, b, c] = scene.corners(scene.instance_id(frame.instance_ids(x, y)), frame.triangle_ids(x, y));
      worst = std::max(worst, std::abs((point - a).dot((b - a).cross(c - a).normalized())));
    }
  }
  return worst;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw Error("usage: example_data_set MODEL FOLDER");
  Scene scene = load(argv[1]);
  const std::filesystem::path folder = argv[2];
  create_directories(folder);

  // Use each instance's material as its semantic class.
  for (const InstanceId id : scene.instances()) {
    Instance instance = scene.get(id);
    instance.label = instance.material.number();
    scene.replace(id, instance);
  }

  const std::vector<Camera> cameras = cameras_around(scene.bounds());
  const std::vector<Frame> frames = Renderer().render(
      scene, cameras,
      {.size = size, .outputs = {.depth = true, .instance_ids = true, .triangle_ids = true, .labels = true}});

  double worst = 0;
  for (int i = 0; i < views; ++i) {
    const std::string name = folder / std::to_string(i);
    save(frames[i].color, name + "-color.png");
    save(frames[i].depth, name + "-depth.npy");
    save(to_16_bits(frames[i].labels).values, name + "-labels.png");
    if (!(std::ofstream(name + "-extrinsics.txt")
          << cameras[i].extrinsics().matrix().format(Eigen::FullPrecision) << std::endl))
      throw FileError(name + "-extrinsics.txt", "cannot be written");
    worst = std::max(worst, worst_error(scene, cameras[i], frames[i]));
  }
  std::cout << "all pixels lie within " << worst << " of the model\n";
  return worst < 1e-4 * scene.bounds().diagonal().norm() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
