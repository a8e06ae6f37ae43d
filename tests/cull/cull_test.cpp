#include "support/oracle.h"

namespace tessera::test {
namespace {

TEST_CASE("frustum culling drops instances outside the view, and invisible instances are not counted") {
  Scene scene;
  const MeshId mesh = scene.add(unit_square());
  for (const Vec3& position : {Vec3(0, 0, -5), Vec3(0, 0, 5), Vec3(9, 0, -5), Vec3(0, -9, -5), Vec3(0, 0, -50)}) {
    scene.add(Instance{.mesh = mesh, .transform = moved(position)});
  }
  scene.add(Instance{.mesh = mesh, .transform = moved({0, 0, -4}), .visible = false});
  Camera camera = ahead();
  camera.set_clip(1, 20);
  const Stats stats = renderers()[0].render(scene, camera, plain_settings({32, 32})).stats;
  CHECK(stats.instances.drawn == 1);
  CHECK(stats.instances.outside == 4);
  CHECK(stats.triangles_drawn == 2);
  CHECK(stats.triangles_culled == 8);
}

TEST_CASE("meshlets that face away or lie outside the frustum are culled") {
  Random random(1);
  const std::vector<Triangle> triangles = ball(60, 0, random);
  const auto fraction_drawn = [&](Renderer& renderer, bool double_sided, double fov) {
    Scene scene;
    scene.set_transform(add_triangles(scene, triangles, {.double_sided = double_sided}), moved({0, 0, -4}));
    const Stats stats = renderer.render(scene, ahead(fov), {.size = {64, 64}, .occlusion = Occlusion::off}).stats;
    CHECK(stats.triangles_drawn + stats.triangles_culled == triangles.size());
    return static_cast<double>(stats.triangles_drawn) / static_cast<double>(triangles.size());
  };
  FOR_EACH_WIDTH {
    CHECK(fraction_drawn(renderer, true, 60) == 1);
    CHECK(fraction_drawn(renderer, false, 60) < 0.7);
    CHECK(fraction_drawn(renderer, true, 5) < 0.2);
  }
}

TEST_CASE("culling drops nothing visible, under mirroring, shear and either projection") {
  const Size size{20, 16};
  for (unsigned seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::vector<Triangle> triangles = ball(10, 0.02, random);
    Transform transform = moved({0.5, 0, -3});
    transform.linear() += Eigen::Matrix3d::NullaryExpr([&] { return random.between(-0.5, 0.5); });
    if (seed % 2 == 1) transform.scale(Vec3(-1, 1, 1));
    Scene scene;
    scene.set_transform(add_triangles(scene, triangles, {}), transform);

    // By the glTF specification, the front faces of a mirrored instance have clockwise winding.
    std::vector<Triangle> placed = triangles;
    for (Triangle& t : placed) t = {transform * t[0], transform * t[1], transform * t[2]};
    for (Triangle& t : placed) std::swap(t[0], t[transform.linear().determinant() < 0 ? 1 : 0]);

    const Camera camera = seed % 4 < 2 ? ahead(35) : Camera::orthographic(Transform::Identity(), 2);
    std::vector<Frame> frames;
    FOR_EACH_WIDTH frames.push_back(renderer.render(scene, camera, plain_settings(size)));
    int wrong = 0, seen = 0;
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        const auto hit = cast_clear_of_edges(placed, false, camera, size, x + 0.5, y + 0.5);
        if (!hit) continue;
        seen += hit->triangle >= 0;
        for (const Frame& frame : frames) wrong += std::abs(frame.depth(x, y) - hit->depth) > 0.01;
      }
    }
    CHECK(seen > 40);
    CHECK(wrong == 0);
  }
}

}  // namespace
}  // namespace tessera::test
