#include <algorithm>

#include "support/scenes.h"

namespace tessera::test {
namespace {

bool mask_has(const Image<std::uint8_t>& mask, const Region& box, int x, int y) {
  return x >= box.x && y >= box.y && x < box.x + box.size.width && y < box.y + box.size.height &&
         mask(x - box.x, y - box.y) == 1;
}

TEST_CASE("amodal masks equal renders of each instance alone, and visible masks the whole frame, for every lens") {
  const Transform straight = ahead().extrinsics();
  const std::array cameras{ahead(50),
                           Camera::perspective(look_at({0, 0, -3}, {1, 0, -4}), 100),
                           Camera::orthographic(moved({0, 0, -2}), 5),
                           Camera::opencv({90, 90, 70, 40, {-0.3, 0.05, 0.002, 0.001}}, straight),
                           Camera::fisheye({30, 30, 70, 50, {.k1 = 0.02}}, straight),
                           Camera::equirectangular(look_at({0, -4, -4}, {0, -4, 0}))};
  for (std::size_t i = 0; i < 2 * cameras.size(); ++i) {
    CAPTURE(i);
    Scene scene = mixed_scene(i);
    scene.add(
        Instance{scene.add(Mesh{.positions = std::array<float, 3>{0.2f, 0, -2.5f}, .topology = Topology::points})});
    const Camera& camera = cameras[i / 2];
    const Settings settings{.size = {150, 100},
                            .mode = i % 2 == 0 ? Mode::raster : Mode::ray,
                            .outputs = {.color = false, .instance_ids = true},
                            .point_size = 9};
    Renderer& renderer = renderers()[i % renderers().size()];
    const std::vector<Annotation> annotations = renderer.annotate(scene, camera, settings);
    const Image<std::uint32_t> all = renderer.render(scene, camera, settings).instance_ids;
    CHECK(annotations.size() > 3);
    for (const InstanceId id : scene.instances()) {
      Scene only = scene;
      for (const InstanceId other : scene.instances()) only.set_visible(other, other == id);
      const Image<std::uint32_t> alone = renderer.render(only, camera, settings).instance_ids;
      const auto found = std::ranges::find(annotations, std::vector{id}, &Annotation::instances);
      const Annotation own = found != annotations.end() ? *found : Annotation{};
      CHECK(count_pixels(settings.size, [&](int x, int y) {
              return mask_has(own.amodal_mask, own.amodal_box, x, y) != (alone(x, y) != 0) ||
                     mask_has(own.visible_mask, own.amodal_box, x, y) != (all(x, y) == id.number());
            }) == 0);
    }
  }
}

TEST_CASE("boxes and visible fractions follow from the geometry, for objects, instances and labels") {
  constexpr Size size{100, 80};
  Scene pair, scene;
  add_square(pair, {}, placed({15, -20, -5}, {5, 10, 1}));
  add_square(pair, {}, placed({35, -20, -5}, {5, 10, 1}));
  const ObjectId object = scene.add(pair, {.label = 7});
  add_square(scene, {}, placed({65, -20, -2}, {40, 20, 1}));  // It hides the second square, and leaves the frame.
  Renderer& renderer = renderers()[0];

  const std::vector<Annotation> objects = renderer.annotate(scene, pixel_camera(size), {.size = size});
  REQUIRE(objects.size() == 2);
  CHECK((objects[0].object == object && objects[0].label == 7 && objects[0].instances == scene.instances(object)));
  CHECK((objects[0].amodal_box == Region{10, 10, {30, 20}} && objects[0].visible_box == Region{10, 10, {10, 20}}));
  CHECK((objects[0].amodal_pixels == 400 && objects[0].visible_fraction() == 0.5));
  CHECK((!objects[1].object && objects[1].amodal_box == Region{25, 0, {75, 40}} && objects[1].visible_fraction() == 1));

  const Annotation hidden = renderer.annotate(scene, pixel_camera(size), {.size = size}, Grouping::instance).at(1);
  CHECK((hidden.amodal_pixels == 200 && hidden.visible_fraction() == 0 && hidden.visible_box == Region{}));
  scene.replace(object, {.label = 0});
  CHECK(renderer.annotate(scene, pixel_camera(size), {.size = size}, Grouping::label).at(0).amodal_pixels == 3200);
}

}  // namespace
}  // namespace tessera::test
