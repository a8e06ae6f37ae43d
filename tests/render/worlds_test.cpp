// Batches in which each view has its own scene, and what those scenes share.
#include <thread>

#include "scene/static_group.h"
#include "support/rigged_model.h"
#include "trace/embree/geometry.h"
#include "trace/embree/shared_bvhs.h"

namespace tessera::test {
namespace {

FrameView targets_in(Frame& frame, Size size) {
  frame.color = Image<Rgba8>(size);
  frame.depth = Image<float>(size);
  frame.instance_ids = Image<std::uint32_t>(size);
  frame.motion = Image<Xy>(size);
  return {.color = frame.color, .depth = frame.depth, .instance_ids = frame.instance_ids, .motion = frame.motion};
}

TEST_CASE("each view of a batch equals that view rendered alone, with its own motion vectors") {
  const std::array bases{mixed_scene(1), rigged_model()};
  Random random(1);
  for (int round = 0; round < 9; ++round) {
    const Size size = round == 8 ? Size{700, 450} : Size{50, 36};
    Settings settings{
        .size = size, .mode = all_modes[round % 4], .reflections = false, .samples = 1, .lod = round < 4 ? 0 : 0.5f};
    std::vector<Frame> frames(round < 4 ? 7 : 2);
    std::vector<View> views;
    for (std::size_t i = 0; i < frames.size(); ++i)
      views.push_back({bases[i % 3 / 2], ahead(), targets_in(frames[i], size)});
    Renderer renderer({.simd = renderers()[round % renderers().size()].simd()}), single({1, renderer.simd()});
    renderer.render(views, settings);

    const std::vector<View> before = views;
    for (std::size_t i = 1; i < views.size(); ++i) {
      views[i].camera = i % 4 == 2 ? Camera::equirectangular(moved(random.in_cube(0.2)))
                                   : Camera::perspective(moved(random.in_cube(0.2)));
      if (i != 3)
        views[i].scene.set_transform(views[i].scene.instances()[1], moved(random.in_cube(1) - 3 * Vec3::UnitZ()));
    }
    const std::vector<Stats> stats = renderer.render(views, settings);
    for (std::size_t i = 0; i < views.size(); ++i) {
      Frame alone;
      settings.motion_since = Moment{{before[i].camera}, before[i].scene};
      const Stats own = single.render(views[i].scene, views[i].camera, settings, targets_in(alone, size));
      CHECK((frames[i].color == alone.color && frames[i].depth == alone.depth &&
             frames[i].instance_ids == alone.instance_ids));
      CHECK(std::memcmp(frames[i].motion.pixels().data(), alone.motion.pixels().data(),
                        alone.motion.pixels().size_bytes()) == 0);
      CHECK(stats[i].samples_shaded == own.samples_shaded);
    }
  }
}

TEST_CASE("a batch names the view whose target is wrong, and may be empty") {
  Image<float> right({4, 4}), wrong({4, 5});
  const std::vector<View> views{{{}, ahead(), {.depth = right}}, {{}, ahead(), {.depth = wrong}}};
  CHECK(message_of<ArgumentError>([&] {
          renderers()[0].render(views, {.size = {4, 4}});
        }) == "view 1: the depth target is 4x5, but the frame is 4x4");
  CHECK(contains(message_of<ArgumentError>([&] {
                   renderers()[0].render(std::vector(2, views[0]), {.size = {4, 4}});
                 }),
                 "same memory"));
  CHECK(renderers()[0].render(std::span<const View>()).empty());
}

TEST_CASE("moves, copies and other renderers all use the BVH that a mesh got first") {
  const Scene base = mixed_scene(2);
  const MeshData& mesh = *detail::Access::read(base).meshes[base.meshes()[1]];
  const embree::Device device = shared_device(renderers()[0].simd());
  const auto blas = [&] { return mesh.blas.find({device.get(), false}); };
  const Settings settings = traced_settings(Mode::hybrid, {16, 16});
  CHECK(blas() == nullptr);
  std::ignore = Renderer().render(base, ahead(), settings);
  const void* first = blas();
  CHECK(first != nullptr);

  Scene composed;
  const ObjectId object = composed.add(base);
  composed.set_transform(object, moved({0.1, 0, 0}));
  CHECK(detail::Access::read(composed).meshes[composed.meshes()[1]].get() == &mesh);
  std::jthread other([&] { std::ignore = Renderer().render(base, ahead(), settings); });
  std::ignore = Renderer().render(composed, ahead(), settings);
  other.join();
  CHECK(blas() == first);
}

TEST_CASE("a file's static instances are traced as one group while they stay, and on their own once they move") {
  const Scene loaded = rigged_model();
  const auto is_grouped = [](const Scene& scene) {
    return detail::Access::read(scene).static_group->is_intact_in(detail::Access::read(scene));
  };
  const InstanceId wall = loaded.instances()[1];
  Scene scene = loaded;
  scene.pose(0, 1);
  add_cube(scene, {}, placed({0, 2, -4}, Vec3::Constant(0.5)));
  CHECK(is_grouped(scene));
  FOR_EACH_WIDTH {
    const auto distance_at = [&](const Scene& in, double y) {
      return renderer.intersect(in, std::array{Ray{{-0.3, y, 0}, -Vec3::UnitZ()}})[0].distance;
    };
    CHECK(distance_at(scene, 2) == doctest::Approx(3.5));
    CHECK(distance_at(scene, -2) == doctest::Approx(5));
    Scene edited = scene;
    edited.set_transform(wall, placed({0, 0, -7}, Vec3::Constant(3)));
    CHECK(!is_grouped(edited));
    CHECK(distance_at(edited, -2) == doctest::Approx(7));
    CHECK(distance_at(scene, -2) == doctest::Approx(5));
    edited = scene;
    edited.set_visible(wall, false);
    CHECK(distance_at(edited, -2) == 0);
  }
}

}  // namespace
}  // namespace tessera::test
