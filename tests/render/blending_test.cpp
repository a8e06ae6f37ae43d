#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/oracle.h"

namespace tessera::test {
namespace {

struct Pane {
  Triangle triangle;
  Material material;
};

// Composites the hits of one ray from back to front. The result has premultiplied alpha.
Eigen::Vector4d sorted_blend(const std::vector<Pane>& panes, Size size, double x, double y) {
  std::vector<std::pair<double, const Material*>> hits;
  for (const auto& [triangle, material] : panes) {
    if (const OracleHit hit = cast({triangle}, material.double_sided, ahead(), size, x, y); hit.triangle == 0)
      hits.emplace_back(-hit.depth, &material);
  }
  std::ranges::sort(hits);
  Eigen::Vector4d pixel = Eigen::Vector4d::Zero();
  for (const auto& [depth, material] : hits)
    pixel += (rgb(material->base_color).homogeneous() - pixel) *
             (material->alpha_mode == AlphaMode::blend ? material->alpha : 1);
  return pixel;
}

TEST_CASE("alpha blending equals sorting at every sample, for intersecting surfaces in any order") {
  const Size size{70, 40};
  Random random(1);
  const auto random_unit = [&] { return static_cast<float>(random.between(0.05, 1)); };
  std::vector<Pane> panes;
  Scene scene;
  for (int i = 0; i < 16; ++i) {
    const auto corner = [&]() -> Vec3 { return random.in_cube(1).cwiseProduct(Vec3(6, 4, 1)) - 3 * Vec3::UnitZ(); };
    panes.push_back({{corner(), corner(), corner()},
                     {.base_color = {random_unit(), random_unit(), random_unit()},
                      .alpha = random_unit(),
                      .alpha_mode = i % 5 == 0 ? AlphaMode::opaque : AlphaMode::blend,
                      .double_sided = i % 4 != 0,
                      .unlit = true}});
    add_triangles(scene, {panes.back().triangle}, panes.back().material);
  }

  for (const int msaa : {1, 4}) {
    const auto pattern = msaa == 1 ? std::vector<std::pair<int, int>>{{4, 4}}
                                   : std::vector<std::pair<int, int>>{{3, 7}, {7, 5}, {1, 3}, {5, 1}};
    Image<Eigen::Vector4d> expected(size, Eigen::Vector4d::Zero());
    const int blended = count_pixels(size, [&](int x, int y) {
      for (const auto& [dx, dy] : pattern)
        expected(x, y) += sorted_blend(panes, size, x + dx / 8.0, y + dy / 8.0) / msaa;
      return expected(x, y).w() > 0.1 && expected(x, y).w() < 0.9;
    });
    CHECK(blended > 200);
    for (const Mode mode : all_modes) {
      CAPTURE(mode);
      if (mode == Mode::path && msaa == 1) continue;
      FOR_EACH_WIDTH {
        const Frame frame = renderer.render(scene, ahead(), traced_settings(mode, size, msaa));
        const int wrong = count_pixels(size, [&](int x, int y) {
          const RgbaFloat pixel = frame.linear(x, y);
          return (Eigen::Vector4d(rgb(pixel).homogeneous()) * pixel.a - expected(x, y)).norm() >
                 (mode == Mode::path ? 0.3 : 0.005);
        });
        CHECK(wrong <= 8 * msaa);  // sub-pixel snapping sometimes moves an edge past a sample
      }
    }
  }
}

TEST_CASE("a blended surface passes 1 - alpha of shadow and reflection rays, and writes depth from alpha 0.5") {
  for (const float alpha : {0.25f, 0.75f}) {
    const Material blended_black{
        .base_color = {0, 0, 0}, .alpha = alpha, .alpha_mode = AlphaMode::blend, .double_sided = true, .unlit = true};
    Scene shaded, mirrored, seen;
    add_wall(shaded, {.specular = 0});
    shaded.add(Light{.intensity = std::numbers::pi_v<float>, .direction = {0, 0, -1}});
    add_wall(mirrored, {.metallic = 1, .roughness = 0});
    add_square(mirrored, {.double_sided = true, .unlit = true}, moved({0, 0, 2}));
    for (Scene* scene : {&shaded, &mirrored}) add_square(*scene, blended_black, moved({0, 0, 1}));
    add_wall(seen, blended_black);
    for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
      Settings settings = plain_settings({4, 4});
      settings.mode = mode;
      FOR_EACH_WIDTH {
        for (const Scene* scene : {&shaded, &mirrored})
          CHECK(std::abs(mean_of(renderer.render(*scene, ahead(5), settings).linear).x() - (1 - alpha)) < 0.02);
        CHECK(renderer.render(seen, ahead(), settings).depth(1, 1) == doctest::Approx(alpha > 0.5f ? 1 : 0));
      }
    }
  }
}

}  // namespace
}  // namespace tessera::test
