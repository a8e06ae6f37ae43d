#include <algorithm>
#include <cmath>
#include <limits>

#include "support/oracle.h"

namespace tessera::test {
namespace {

// A fixed-point position in 256ths of a pixel, with y down.
struct Fixed {
  std::int64_t x, y;
};
using FixedTriangle = std::array<Fixed, 3>;

// The top-left fill rule: a point on an edge is inside if a tiny step right, and a far tinier step down, would take it
// inside.
bool covers(const FixedTriangle& t, Fixed p) {
  int sides = 0;
  for (int k = 0; k < 3; ++k) {
    const Fixed from = t[k], to = t[(k + 1) % 3];
    std::int64_t side = (to.x - from.x) * (p.y - from.y) - (to.y - from.y) * (p.x - from.x);
    if (side == 0) side = from.y - to.y;
    if (side == 0) side = to.x - from.x;
    sides += (side > 0) - (side < 0);
  }
  return std::abs(sides) == 3;
}

std::vector<Fixed> samples_of(int x, int y, int msaa) {
  std::vector<Fixed> samples =
      msaa == 1 ? std::vector<Fixed>{{4, 4}} : std::vector<Fixed>{{3, 7}, {7, 5}, {1, 3}, {5, 1}};
  for (Fixed& sample : samples) sample = {32 * (8 * std::int64_t{x} + sample.x), 32 * (8 * std::int64_t{y} + sample.y)};
  return samples;
}

Triangle at_depth(const FixedTriangle& t, double depth) {
  Triangle result;
  std::ranges::transform(t, result.begin(), [&](Fixed p) {
    return Vec3(static_cast<double>(p.x) / 256, static_cast<double>(-p.y) / 256, -depth);
  });
  return result;
}

// Sizes range from less than a pixel to the guard band. Some triangles are slivers, and some have vertices on the
// sample grid.
FixedTriangle random_triangle(Random& random, Size size) {
  const double extent = 256 * std::array{0.7, 2.0, 7.0, 20.0, 90.0, 15000.0}[random.below(6)];
  const double x = random.between(0, 256 * size.width), y = random.between(0, 256 * size.height);
  const std::int64_t grid = std::array{1, 32, 128}[random.below(3)];
  FixedTriangle t;
  for (Fixed& p : t)
    p = {std::llround(x + random.between(-extent, extent)) / grid * grid,
         std::llround(y + random.between(-extent, extent)) / grid * grid};
  if (random.below(4) == 0) {
    t[1] = {2 * std::llround(x) - t[0].x, 2 * std::llround(y) - t[0].y};
    t[2] = {t[1].x + random.below(200), t[1].y + random.below(200)};
  }
  return t;
}

// A triangle thousands of pixels long, with an edge through a pixel centre, and an area that floating point would round
// to zero.
FixedTriangle random_needle(Random& random, Size size) {
  const Fixed center = samples_of(random.below(size.width), random.below(size.height), 1)[0];
  const std::int64_t step = 100'000 + random.below(900'000), side = 2 * random.below(2) - 1;
  const auto point = [&](std::int64_t x, std::int64_t y) { return Fixed{center.x + side * x, center.y + side * y}; };
  return {point(-step, -step - 1), point(step, step + 1), point(step - 1, step)};
}

constexpr Size frame_size{83, 70};

TEST_CASE("the coverage of single triangles equals a reference rasterizer's at every sample") {
  Random random(1);
  int covered = 0;
  for (int i = 0; i < 340; ++i) {
    CAPTURE(i);
    const FixedTriangle triangle = (i < 300 ? random_triangle : random_needle)(random, frame_size);
    const int msaa = i % 2 == 0 ? 1 : 4;
    Image<float> coverage(frame_size), depths(frame_size);
    for (int y = 0; y < frame_size.height; ++y) {
      for (int x = 0; x < frame_size.width; ++x) {
        for (const Fixed p : samples_of(x, y, msaa))
          coverage(x, y) += covers(triangle, p) ? 1.0f / static_cast<float>(msaa) : 0;
        depths(x, y) = covers(triangle, samples_of(x, y, 1)[0]) ? 2 : 0;
        covered += coverage(x, y) > 0;
      }
    }
    Scene scene;
    add_triangles(scene, {at_depth(triangle, 2)}, {.double_sided = true, .unlit = true});
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, pixel_camera(frame_size), plain_settings(frame_size, msaa));
      CHECK(std::ranges::equal(frame.linear.pixels(), coverage.pixels(), {}, &RgbaFloat::a));
      CHECK(frame.depth == depths);
    }
  }
  CHECK(covered > 50000);
}

TEST_CASE("each sample shows the nearest triangle, and a pixel is shaded once for each visible triangle") {
  Random random(2);
  std::vector<FixedTriangle> triangles;  // near to far
  while (triangles.size() < 300) {
    const FixedTriangle t = random_triangle(random, frame_size);
    if (std::abs(t[0].x - t[1].x) + std::abs(t[0].y - t[1].y) < 256 * 40 || triangles.size() > 200)
      triangles.push_back(t);
  }
  std::array<std::vector<Triangle>, 3> meshes;
  std::array<std::vector<float>, 3> colors;
  for (int i = 0; i < 300; ++i) {
    const int rank = i * 7 % 300, mesh = random.below(3);
    meshes[mesh].push_back(at_depth(triangles[rank], 1 + rank));
    for (int k = 0; k < 3; ++k) colors[mesh].insert(colors[mesh].end(), {static_cast<float>(rank), 0, 0, 1});
  }
  Scene scene;
  const MaterialId material = scene.add(Material{.double_sided = true, .unlit = true});
  for (int i = 0; i < 3; ++i)
    scene.add(Instance{scene.add(Mesh{.positions = flatten(meshes[i]), .colors = colors[i]}), material});

  for (const int msaa : {1, 4}) {
    Image<float> mean_rank(frame_size);
    std::uint64_t fragments = 0;
    for (int y = 0; y < frame_size.height; ++y) {
      for (int x = 0; x < frame_size.width; ++x) {
        std::vector<std::ptrdiff_t> shown;
        for (const Fixed p : samples_of(x, y, msaa)) {
          const auto nearest = std::ranges::find_if(triangles, [&](const FixedTriangle& t) { return covers(t, p); });
          if (nearest == triangles.end()) continue;
          fragments += std::ranges::count(shown, nearest - triangles.begin()) == 0;
          shown.push_back(nearest - triangles.begin());
          mean_rank(x, y) += static_cast<float>(shown.back()) / static_cast<float>(msaa);
        }
      }
    }
    Settings settings = plain_settings(frame_size, msaa);
    settings.background = {{0, 0, 0, 255}};
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, pixel_camera(frame_size), settings);
      CHECK(std::ranges::equal(frame.linear.pixels(), mean_rank.pixels(), {}, &RgbaFloat::r));
      CHECK(frame.stats.samples_shaded == fragments);
    }
  }
}

TEST_CASE("triangles clipped by the near plane, far plane or guard band match ray casting in depth and attributes") {
  Random random(3);
  const Size size{70, 40};
  const std::vector<float> corner_colors{1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1};
  int seen = 0;
  for (int i = 0; i < 60; ++i) {
    CAPTURE(i);
    std::vector<Triangle> triangle(1);
    for (Vec3& corner : triangle[0])
      corner = (random.in_cube(i % 3 == 0 ? 300 : 4) - Vec3::UnitZ()).cast<float>().cast<double>();
    Camera camera = ahead(i % 4 == 0 ? 0.2 : 100);
    camera.set_clip(i % 2 == 0 ? 0.001 : 1.0, i % 5 == 0 ? 3 : 1e4);
    Scene scene;
    scene.add(Instance{scene.add(Mesh{.positions = flatten(triangle), .colors = corner_colors}),
                       scene.add(Material{.double_sided = true, .unlit = true})});
    std::vector<Frame> frames;
    FOR_EACH_WIDTH frames.push_back(renderer.render(scene, camera, plain_settings(size)));

    int wrong = 0;
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        const auto hit = cast_clear_of_edges(triangle, true, camera, size, x + 0.5, y + 0.5);
        if (!hit) continue;
        seen += hit->triangle >= 0;
        // Snapping moves a triangle by a fraction of a pixel, and its depth with it.
        double tolerance = 1e-4 * hit->depth;
        tolerance += std::abs(cast(triangle, true, camera, size, x + 0.51, y + 0.5).depth - hit->depth);
        tolerance += std::abs(cast(triangle, true, camera, size, x + 0.5, y + 0.51).depth - hit->depth);
        for (const Frame& frame : frames) {
          wrong += std::abs(frame.depth(x, y) - hit->depth) > tolerance ||
                   (rgb(frame.linear(x, y)) - hit->barycentrics).norm() > 1e-3;
        }
      }
    }
    CHECK(wrong == 0);
  }
  CHECK(seen > 10000);
}

TEST_CASE("rasterization is watertight: from inside a closed mesh, every sample is covered exactly once") {
  const Size size{70, 33};
  for (unsigned seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::vector<Triangle> triangles = ball(5, 0.2, random);
    // A narrow view of a vertex makes its triangles cross the guard band, and a wide view makes them cross the near
    // plane.
    Camera camera = Camera::perspective(look_at(Vec3::Zero(), triangles[20][0]), seed < 2 ? 0.05 : 170);
    camera.set_clip(0.01, std::nullopt);
    std::vector<Scene> pieces(triangles.size());
    for (std::size_t i = 0; i < triangles.size(); ++i)
      add_triangles(pieces[i], {triangles[i]}, {.double_sided = true, .unlit = true});

    FOR_EACH_WIDTH {
      Image<float> total(size);
      for (const Scene& piece : pieces) {
        const Frame frame = renderer.render(piece, camera, plain_settings(size, seed % 2 == 0 ? 1 : 4));
        for (std::size_t i = 0; i < total.pixels().size(); ++i) total.pixels()[i] += frame.linear.pixels()[i].a;
      }
      CHECK(total == Image<float>(size, 1));
    }
  }
}

TEST_CASE("a closed mesh of tiny triangles in many meshlets has no cracks") {
  Random random(5);
  std::vector<Triangle> triangles = ball(120, 0.002, random);
  for (Triangle& triangle : triangles) std::swap(triangle[0], triangle[1]);
  Scene scene;
  add_triangles(scene, triangles, {.unlit = true});
  for (const int msaa : {1, 4}) {
    const Camera camera = Camera::perspective(look_at(random.in_cube(0.3), random.in_cube(1)), 140);
    FOR_EACH_WIDTH CHECK(renderer.render(scene, camera, plain_settings({130, 90}, msaa)).color ==
                         Image<Rgba8>({130, 90}, {255, 255, 255, 255}));
  }
}

TEST_CASE("among surfaces at the same depth, the later instance wins the depth test") {
  Scene scene;
  add_wall(scene, {.base_color = {1, 0, 0}, .alpha_mode = AlphaMode::mask, .unlit = true});
  add_wall(scene, {.base_color = {0, 1, 0}, .unlit = true});
  add_wall(scene, {.base_color = {0, 0, 1}, .unlit = true});
  FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), plain_settings({70, 70}, 4)).color ==
                       Image<Rgba8>({70, 70}, {0, 0, 255, 255}));
}

TEST_CASE("non-finite vertices and degenerate triangles do not change the image") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Random random(6);
  const std::vector<Triangle> good = ball(8, 0.1, random);
  std::vector<Triangle> all = good;
  for (const double bad : {double{NAN}, infinity, -infinity}) {
    for (int i = 0; i < 9; ++i) {
      all.push_back({random.in_cube(1), random.in_cube(1), random.in_cube(1)});
      all.back()[i / 3][i % 3] = bad;
    }
  }
  for (const Triangle& t : good) all.insert(all.end(), {{t[0], t[0], t[0]}, {t[0], 2 * t[1], 2 * t[1]}});

  Scene clean, with_degenerates;
  add_triangles(clean, good, {.double_sided = true});
  add_triangles(with_degenerates, all, {.double_sided = true});
  add_triangles(with_degenerates, {{Vec3::Constant(NAN), Vec3::Constant(NAN), Vec3::Constant(NAN)}}, {});
  add_triangles(with_degenerates, {}, {});
  with_degenerates.set_transform(add_triangles(with_degenerates, good, {}), Transform(Eigen::Scaling(0.0)));
  const Camera camera = Camera::framing(clean.bounds());
  FOR_EACH_WIDTH CHECK(renderer.render(with_degenerates, camera, {.size = {60, 50}}).color ==
                       renderer.render(clean, camera, {.size = {60, 50}}).color);
}

}  // namespace
}  // namespace tessera::test
