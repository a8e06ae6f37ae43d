#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/check.h"
#include "io/planar_polygon.h"
#include "scene/scene_data.h"
#include "support/inline_models.h"

namespace tessera::test {
namespace {

using Outline = std::vector<planar::Point>;

double area_inside(const Outline& outline) {
  double area = 0;
  for (std::size_t i = 2; i < outline.size(); ++i) area += planar::orientation(outline[0], outline[i - 1], outline[i]);
  return area / 2;
}

// Triangles that are cut from an outline tile it exactly if their unsigned areas add up to its area.
void check_tiling(const Outline& outline, const planar::Triangles& triangles) {
  double area = 0;
  for (const auto& [a, b, c] : triangles) area += std::abs(planar::orientation(outline[a], outline[b], outline[c])) / 2;
  REQUIRE(triangles.size() == outline.size() - 2);
  REQUIRE(area == doctest::Approx(area_inside(outline)).epsilon(1e-9));
}

Outline turned(Outline outline, double angle) {
  for (planar::Point& point : outline) point = Eigen::Rotation2Dd(angle) * point;
  return outline;
}

// The teeth are one unit wide and nine long, on a spine that is one unit thick.
Outline comb_outline(int teeth) {
  Outline outline{{-1, 2 * teeth - 1}, {-1, 0}};
  for (int i = 0; i < teeth; ++i)
    outline.insert(outline.end(), {{0, 2 * i}, {9, 2 * i}, {9, 2 * i + 1}, {0, 2 * i + 1}});
  return outline;
}

// Walks around a random tree of squares on a grid, which has many collinear points and many points at equal heights.
Outline maze_outline(Random& random) {
  using Cell = std::pair<int, int>;
  constexpr std::array<Cell, 4> steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  std::vector<Cell> rooms{{0, 0}};
  std::set<Cell> cells{{0, 0}};
  for (int i = random.below(200); i > 0; --i) {
    const auto [x, y] = rooms[random.below(static_cast<int>(rooms.size()))];
    const auto [dx, dy] = steps[random.below(4)];
    if (!cells.insert({x + 2 * dx, y + 2 * dy}).second) continue;
    cells.insert({x + dx, y + dy});
    rooms.emplace_back(x + 2 * dx, y + 2 * dy);
  }
  std::map<Cell, Cell> next;
  for (const auto& [x, y] : cells) {
    const std::array<Cell, 4> corners{{{x + 1, y}, {x + 1, y + 1}, {x, y + 1}, {x, y}}};
    for (int k = 0; k < 4; ++k) {
      if (!cells.contains({x + steps[k].first, y + steps[k].second})) next[corners[k]] = corners[(k + 1) % 4];
    }
  }
  Outline outline;
  for (Cell at = next.begin()->first; outline.size() < next.size(); at = next[at])
    outline.emplace_back(at.first, at.second);
  return outline;
}

std::vector<Triangle> triangles_in(const Scene& scene) {
  const SceneData& data = detail::Access::read(scene);
  std::vector<Triangle> triangles;
  for (const InstanceId id : scene.instances()) {
    const Instance instance = scene.get(id);
    for (std::size_t i = 0; i < data.mesh_of(instance).triangle_count(); ++i)
      triangles.push_back(data.corners(instance, i));
  }
  return triangles;
}

TEST_CASE("the plane sweep tiles stars and mazes, with repeated points and spikes, at any angle") {
  Random random(1);
  for (int round = 0; round < 400; ++round) {
    CAPTURE(round);
    Outline outline;
    for (int i = 0, count = 4 + round; round % 2 == 0 && i < count; ++i) {
      const double angle = 2 * std::numbers::pi * i / count;
      outline.emplace_back(random.between(0.1, 1) * planar::Point(std::cos(angle), std::sin(angle)));
    }
    if (outline.empty()) outline = maze_outline(random);
    const int at = random.below(static_cast<int>(outline.size()));
    if (round % 3 == 0) outline.insert(outline.begin() + at, {outline[at], outline[at], {77, 5}});
    if (round % 4 == 1) outline = turned(outline, random.between(0, 7));
    check_tiling(outline, planar::sweep(outline));
  }
}

TEST_CASE("the plane sweep leaves open the holes that are joined to the outline by bridges") {
  Outline outline{{0, 0}, {2, 2}, {2, 4}, {4, 4}, {6, 5}, {6, 7}, {8, 7}, {8, 5},
                  {6, 5}, {4, 4}, {4, 2}, {2, 2}, {0, 0}, {9, 0}, {9, 9}, {0, 9}};
  REQUIRE(area_inside(outline) == 81 - 4 - 4);
  for (int step = 0; step < 40; ++step) {
    CAPTURE(step);
    for (planar::Point& point : outline) point = {-point.y(), point.x()};
    const Outline shown = step < 4 ? outline : turned(outline, step);
    check_tiling(shown, planar::sweep(shown));
  }
}

TEST_CASE("an outline that intersects itself gives no more triangles than a simple one") {
  Random random(2);
  for (int round = 0; round < 1000; ++round) {
    Outline outline(4 + random.below(40));
    for (planar::Point& point : outline) point = {random.below(2 + round % 9), random.below(2 + round % 9)};
    REQUIRE(planar::sweep(outline).size() <= outline.size() - 2);
  }
}

TEST_CASE("a comb of 50,000 corners loads with its exact area") {
  constexpr int teeth = 12'500;
  for (const auto& [a, b] : {std::pair{1, 0}, {0, 1}, {3, 4}}) {
    std::string obj, face = "f";
    for (int i = 0; const planar::Point& p : comb_outline(teeth)) {
      obj += text("v ", a * p.x() - b * p.y(), " ", b * p.x() + a * p.y(), " 0\n");
      face += " " + std::to_string(++i);
    }
    double area = 0;
    for (const auto& [p, q, r] : triangles_in(load_text("a.obj", obj + face))) area += (q - p).cross(r - p).norm() / 2;
    CHECK(area == (a * a + b * b) * (9 * teeth + 2 * teeth - 1));
  }
}

TEST_CASE("the reverse side of a non-planar polygon has the same triangles, from any starting corner") {
  Random random(3);
  for (int round = 0; round < 100; ++round) {
    const int count = 4 + round % 4, start = random.below(count);
    std::string points, front, back;
    for (int i = 0; i < count; ++i) {
      const double angle = 2 * std::numbers::pi * i / count, radius = random.between(0.3, 1);
      points += text("v ", radius * std::cos(angle), " ", radius * std::sin(angle), " ", random.between(0, 0.2), "\n");
      front += text(" ", i + 1);
      back += text(" ", (start + count - i) % count + 1 + (round % 3 == 0 ? count : 0));
    }
    const std::string one_side = text(points, points, "o out\nf", front);
    const std::vector alone = triangles_in(load_text("a.obj", one_side)),
                      both = triangles_in(load_text("a.obj", one_side + "\no in\nf" + back));
    REQUIRE(both.size() == 2 * alone.size());
    for (std::size_t i = 0; i < alone.size(); ++i) {
      const auto& [a, b, c] = alone[i];
      REQUIRE((both[i] == alone[i] && both[alone.size() + i] == Triangle{a, c, b}));
    }
  }
}

}  // namespace
}  // namespace tessera::test
