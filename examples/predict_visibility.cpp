// Two-phase occlusion culling for another renderer: predict visibility from the previous depth buffer, draw the
// predicted objects, test the others against the new depth buffer, and draw those that were missed.
#include <tessera/tessera.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <iostream>

using namespace tessera;

namespace {

// A stand-in for your renderer: it draws the chosen boxes and returns the depth buffer.
Image<float> draw(const std::vector<Bounds>& boxes, const std::vector<bool>& chosen, const Camera& camera) {
  constexpr std::array<float, 24> corners{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1};
  constexpr std::array<std::uint32_t, 36> indices{0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 4, 6, 0, 6, 2,
                                                  1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3};
  Scene scene;
  const MeshId cube = scene.add(Mesh{.positions = corners, .indices = indices});
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    if (chosen[i])
      scene.add(
          Instance{.mesh = cube, .transform = Eigen::Translation3d(boxes[i].min()) * Eigen::Scaling(boxes[i].sizes())});
  }
  return Renderer().render(scene, camera, {.outputs = {.color = false, .depth = true}}).depth;
}

}  // namespace

int main() {
  std::vector<Bounds> houses;
  for (int x = -20; x < 20; ++x) {
    for (int z = -40; z < 0; ++z) houses.emplace_back(Vec3(10 * x + 2, 0, 10 * z), Vec3(10 * x + 8, 12, 10 * z + 6));
  }

  OcclusionPredictor predictor;
  Camera last = Camera::perspective(look_at({0, 2, 0}, {20, 2, -100}));
  Image<float> depth = draw(houses, std::vector(houses.size(), true), last);
  for (int step = 1; step <= 5; ++step) {
    const Camera camera = Camera::perspective(look_at({0, 2, -0.5 * step}, {20, 2, -100}));
    std::vector<bool> chosen = predictor.visible(depth, last, camera, houses);
    const auto predicted = std::ranges::count(chosen, true);
    depth = draw(houses, chosen, camera);

    const std::vector<bool> confirmed = predictor.visible(depth, camera, camera, houses);
    for (std::size_t i = 0; i < houses.size(); ++i) chosen[i] = chosen[i] || confirmed[i];
    const auto late = std::ranges::count(chosen, true) - predicted;
    if (late > 0) depth = draw(houses, chosen, camera);

    std::cout << predicted << " of " << houses.size() << " houses were predicted, and " << late << " drawn late\n";
    last = camera;
  }
}
