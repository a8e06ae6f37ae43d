#include <cmath>
#include <functional>
#include <unordered_set>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Image<Rgba8> thumbnail(const Scene& scene) { return renderers()[0].render(scene, ahead(), {.size = {64, 48}}).color; }

TEST_CASE("every edit shows in the next frame, and the edited scene renders like one built from scratch") {
  const Image<Rgba8> red({1, 1}, {255, 0, 0, 255}), green({3, 2}, {0, 255, 0, 255});
  const std::vector<float> tilted{-1, -1, 0, 1, -1, -1, 1, 1, -1, -1, 1, 0},
      normals{1, 0, 1, 1, 0, 1, 1, 0, 1, 1, 0, 1};
  const Light point_light{.type = LightType::point, .intensity = 9, .position = {1, 1, 0}};

  Scene scene;
  const TextureId texture = scene.add(Texture{red});
  const MaterialId material = scene.add(Material{.base_color_map = {texture}});
  const MeshId mesh = scene.add(unit_square());
  const auto add_square = [&](double x) {
    return scene.add(Instance{.mesh = mesh, .material = material, .transform = moved({x, 0, -3})});
  };
  const InstanceId kept = add_square(0), hidden = add_square(-2), removed = add_square(2);
  const LightId light = scene.add(Light{.direction = {0, -1, -1}}),
                extra = scene.add(Light{.color = {0, 1, 1}, .direction = {1, 0, -1}});

  const std::vector<std::function<void()>> changes{
      [&] {
        scene.set_transform(kept, moved({0, 1, -3}));
      },
      [&] { scene.set_visible(hidden, false); },
      [&] { scene.remove(removed); },
      [&] { scene.replace(texture, Texture{green}); },
      [&] {
        scene.replace(material, Material{.emissive = {0, 0, 1}, .base_color_map = {texture}});
      },
      [&] { scene.set_vertices(mesh, tilted, normals); },
      [&] { scene.remove(extra); },
      [&] { scene.replace(light, point_light); }};
  for (const auto& change : changes) {
    const Scene copy = scene;  // NOLINT(performance-unnecessary-copy-initialization): `change` edits the original
    const Image<Rgba8> before = thumbnail(scene);
    change();
    CHECK(thumbnail(scene) != before);
    CHECK(thumbnail(copy) == before);
  }

  Scene fresh;
  Mesh shape = unit_square();
  shape.positions = tilted;
  shape.normals = normals;
  fresh.set_transform(add_wall(fresh, {.emissive = {0, 0, 1}, .base_color_map = {fresh.add(Texture{green})}}, shape),
                      moved({0, 1, -3}));
  fresh.add(point_light);
  CHECK(thumbnail(scene) == thumbnail(fresh));
}

TEST_CASE("a mesh that new vertices turn inside out is backface-culled by its new shape") {
  Random random(1);
  const std::vector<float> positions = flatten(ball(20, 0, random));
  std::vector<float> turned = positions;
  for (std::size_t i = 0; i < turned.size(); ++i) turned[i] = i % 3 == 2 ? -turned[i] - 2 : turned[i];

  Scene deformed, replaced, fresh;
  for (Scene* scene : {&deformed, &replaced}) {
    add_wall(*scene, {}, {.positions = positions});
    thumbnail(*scene);
  }
  deformed.set_vertices(deformed.meshes()[0], turned);
  replaced.replace(replaced.meshes()[0], {.positions = turned});
  add_wall(fresh, {}, {.positions = turned});
  CHECK(thumbnail(fresh) != thumbnail(Scene()));
  CHECK(thumbnail(deformed) == thumbnail(fresh));
  CHECK(thumbnail(replaced) == thumbnail(fresh));
}

TEST_CASE("removing from a copy of a scene before the first frame does not affect the original") {
  for (const bool mesh : {false, true}) {
    Scene scene;
    const InstanceId id =
        add_wall(scene, {.base_color_map = {scene.add(Texture{Image<Rgba8>({1, 1}, {9, 8, 7, 255})})}, .unlit = true});
    Scene copy = scene;
    copy.remove(id);
    mesh ? copy.remove(scene.get(id).mesh) : copy.remove(scene.get(id).material);
    thumbnail(copy);
    CHECK(thumbnail(scene)(32, 24) == Rgba8{9, 8, 7, 255});
  }
}

TEST_CASE("handles can be keys of a hash table, even when one reuses the number of another") {
  Scene scene;
  const LightId first = scene.add(Light{});
  scene.remove(first);
  const LightId second = scene.add(Light{});
  CHECK(std::unordered_set{first, second, first}.size() == 2);
}

TEST_CASE("stale, foreign and empty handles throw") {
  Scene scene, other;
  const LightId stale = scene.add(Light{});
  scene.remove(stale);
  const LightId successor = scene.add(Light{.name = "next"});
  CHECK(scene.get(successor).name == "next");
  CHECK(scene.lights() == std::vector{successor});
  for (const LightId id : {stale, other.add(Light{}), LightId()}) {
    CHECK_THROWS_AS(std::ignore = scene.get(id), ArgumentError);
    CHECK_THROWS_AS(scene.remove(id), ArgumentError);
  }
  CHECK_THROWS_AS(scene.add(Instance{}), ArgumentError);
  CHECK_THROWS_AS(scene.add(Instance{.mesh = other.add(unit_square())}), ArgumentError);
  CHECK(scene.counts().instances == 0);
}

TEST_CASE("a mesh, material or texture cannot be removed while it is in use") {
  Scene scene;
  const TextureId texture = scene.add(Texture{Image<Rgba8>({1, 1})});
  const InstanceId instance = add_wall(scene, {.normal_map = {texture}});
  const Instance wall = scene.get(instance);
  CHECK_THROWS_AS(scene.remove(wall.mesh), ArgumentError);
  CHECK_THROWS_AS(scene.remove(wall.material), ArgumentError);
  scene.replace(instance, {.mesh = wall.mesh});
  CHECK_THROWS_AS(scene.remove(texture), ArgumentError);
  scene.remove(wall.material);
  scene.remove(texture);
  scene.remove(instance);
  scene.remove(wall.mesh);
  CHECK(scene.counts().meshes + scene.counts().materials + scene.counts().textures == 0);
}

TEST_CASE("an invalid value is rejected with its name, and leaves the scene unchanged") {
  Scene scene;
  const InstanceId wall = add_wall(scene, {});
  const Image<Rgba8> before = thumbnail(scene);
  const std::vector<float> nine(9), four(4);
  const std::vector<std::uint32_t> past_the_end{0, 1, 3};
  const std::vector<std::pair<std::string, std::function<void()>>> cases{
      {"threes", [&] { scene.add(Mesh{.positions = four}); }},
      {"index 3", [&] { scene.replace(scene.meshes()[0], Mesh{.positions = nine, .indices = past_the_end}); }},
      {"normals", [&] { scene.add(Mesh{.positions = nine, .normals = four}); }},
      {"positions", [&] { scene.set_vertices(scene.meshes()[0], nine); }},
      {"texel", [&] { scene.add(Texture{}); }},
      {"roughness", [&] { scene.replace(scene.materials()[0], Material{.roughness = NAN}); }},
      {"UV set", [&] { scene.add(Material{.normal_map = {.uv_set = 2}}); }},
      {"finite",
       [&] {
         scene.set_transform(wall, moved({NAN, 0, 0}));
       }},
      {"direction", [&] { scene.add(Light{.direction = Vec3::Zero()}); }},
      {"inner angle", [&] { scene.add(Light{.type = LightType::spot, .inner_angle = 50}); }}};
  for (const auto& [word, work] : cases) CHECK(contains(message_of<ArgumentError>(work), word));
  CHECK(thumbnail(scene) == before);
}

TEST_CASE("the bounds enclose the visible instances, and the counts include the invisible ones") {
  Scene scene;
  CHECK(scene.bounds().isEmpty());
  const MeshId mesh = scene.add(unit_square());
  scene.add(Instance{.mesh = mesh, .transform = moved({5, 0, 2}) * Eigen::Scaling(-2.0, 3.0, 1.0)});
  scene.add(Instance{.mesh = mesh, .visible = false});
  CHECK(scene.bounds().min() == Vec3(3, -3, 2));
  CHECK(scene.bounds().max() == Vec3(7, 3, 2));
  CHECK(scene.counts().triangles == 4);
  CHECK(scene.counts().vertices == 8);
}

}  // namespace
}  // namespace tessera::test
