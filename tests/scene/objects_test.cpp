#include <limits>

#include "support/rigged_model.h"

namespace tessera::test {
namespace {

Transform random_pose(Random& random) {
  return moved(random.in_cube(1)).rotate(Eigen::AngleAxisd(random.between(-0.5, 0.5), random.in_cube(1).normalized()));
}

TEST_CASE("a composed scene renders as the same things built by hand") {
  Random random(1);
  const Scene model = mixed_scene(2);
  const std::array poses{random_pose(random), Transform(random_pose(random) * Eigen::Scaling(-0.5, 0.7, 1.0))};
  Scene composed, by_hand = model;
  for (const InstanceId id : by_hand.instances()) by_hand.remove(id);
  for (const LightId id : by_hand.lights()) by_hand.remove(id);
  // The slots that were freed last are taken first, so they are taken and freed once more, in reverse.
  for (std::size_t i = 0; i < model.instances().size(); ++i) by_hand.add(model.get(model.instances()[0]));
  for (std::size_t i = 0; i < model.lights().size(); ++i) by_hand.add(Light{});
  for (std::size_t i = model.instances().size(); i > 0; --i) by_hand.remove(by_hand.instances().back());
  for (std::size_t i = model.lights().size(); i > 0; --i) by_hand.remove(by_hand.lights().back());

  for (std::uint32_t i = 0; i < poses.size(); ++i) {
    composed.set_transform(composed.add(model, {.pose = random_pose(random), .label = i + 5}), poses[i]);
    for (const InstanceId id : model.instances()) {
      const Instance part = model.get(id);
      by_hand.add(Instance{part.mesh, part.material, poses[i] * part.transform, true, "", i + 5});
    }
    for (const LightId id : model.lights()) {
      Light light = model.get(id);
      light.position = poses[i] * light.position;
      light.direction = poses[i].linear() * light.direction;
      by_hand.add(light);
    }
  }
  CHECK(render_alike(composed, by_hand));
  CHECK(composed.meshes().size() == model.meshes().size());
  CHECK(composed.textures().size() == model.textures().size());
}

TEST_CASE("hiding or removing an object takes its instances and lights, and leaves what others share") {
  const Scene model = mixed_scene(3);
  Scene one;
  one.add(model);
  Scene two = one;
  const ObjectId second = two.add(model, {moved({1, 0, 0})});
  CHECK(!render_alike(one, two));
  CHECK(two.object_of(two.instances().back()) == second);
  two.set_visible(second, false);
  CHECK(psnr(renderers()[0].render(one, ahead(), {.size = {40, 40}}).color,
             renderers()[0].render(two, ahead(), {.size = {40, 40}}).color) > 60);
  two.remove(second);
  CHECK(render_alike(one, two));
  two.remove(two.objects()[0]);
  const Counts left = two.counts();
  CHECK(left.instances + left.meshes + left.materials + left.textures + left.lights == 0);
}

TEST_CASE("each object plays its model's animation on its own, under its pose") {
  const Scene model = rigged_model();
  const Transform pose = moved({1, 0, -1}).rotate(Eigen::AngleAxisd(0.3, Vec3::UnitY()));
  Scene scene, posed = model, expected;
  scene.add(model);
  const ObjectId second = scene.add(model);
  scene.pose(second, 0, 1.5);
  scene.set_transform(second, pose);
  posed.pose(0, 1.5);
  expected.add(model);
  expected.add(posed, {pose});
  CHECK(render_alike(scene, expected));
  CHECK(scene.animations().size() == 2);
  CHECK(scene.cameras()[1].camera.pose().isApprox(pose * posed.cameras()[0].camera.pose()));

  Scene nested;
  nested.add(scene, {moved({0, 2, 0})});
  nested.pose(1, 0.5);
  posed.pose(0, 0.5);
  CHECK(nested.get(nested.lights()[1])
            .position.isApprox(moved({0, 2, 0}) * pose * posed.get(posed.lights()[0]).position));
}

TEST_CASE("an edited part follows its object from its new place, and a scene can be added to itself") {
  Scene model, scene;
  add_wall(model, {});
  const ObjectId object = scene.add(model, {moved({1, 0, 0})});
  const InstanceId part = scene.instances(object)[0];
  scene.set_transform(part, moved({1, 5, 0}));
  scene.set_transform(object, moved({3, 0, 0}));
  CHECK(scene.get(part).transform.isApprox(moved({3, 5, 0})));
  const ObjectId copy = scene.add(scene, {moved({0, 0, 2})});
  CHECK(scene.get(scene.instances(copy).at(0)).transform.isApprox(moved({3, 5, 2})));
}

TEST_CASE("a bad pose or a stale object is refused, and changes nothing") {
  Scene scene;
  const Scene model = mixed_scene(1);
  const Transform bad = moved({std::numeric_limits<double>::quiet_NaN(), 0, 0});
  CHECK(contains(message_of<ArgumentError>([&] { scene.add(model, {bad}); }), "pose must be finite"));
  CHECK(scene.meshes().empty());
  const ObjectId id = scene.add(model);
  const Scene before = scene;
  CHECK(contains(message_of<ArgumentError>([&] { scene.set_transform(id, bad); }), "pose must be finite"));
  CHECK(contains(message_of<ArgumentError>([&] { scene.pose(id, 0, 1); }), "the object has 0"));
  CHECK(render_alike(scene, before));
  scene.remove(id);
  CHECK(contains(message_of<ArgumentError>([&] { scene.set_visible(id, true); }), "object was removed"));
}

}  // namespace
}  // namespace tessera::test
