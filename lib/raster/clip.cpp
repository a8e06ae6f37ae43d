#include "raster/clip.h"

#include <cmath>

#include "scene/snapshot.h"

namespace tessera {
namespace {

using Vertex = std::array<double, 4>;

// Each of the five cuts adds one corner, or more only through rounding.
struct Outline {
  void add(const Vertex& vertex) {
    if (count < max_lanes) vertices[count++] = vertex;
  }

  int count = 0;
  std::array<Vertex, max_lanes> vertices;
};

// Always from the inside to the outside, so that both triangles on an edge do the same arithmetic.
Vertex candidate(const Vertex& inside, double above, const Vertex& outside, double below) {
  Vertex result;
  for (int i = 0; i < 4; ++i) result[i] = inside[i] + above / (above - below) * (outside[i] - inside[i]);
  return result;
}

// Sutherland and Hodgman: keeps the side on which `height` is not negative.
template <class Height>
Outline cut(const Outline& outline, const Height& height) {
  Outline kept;
  for (int i = 0; i < outline.count; ++i) {
    const Vertex &from = outline.vertices[i], &to = outline.vertices[(i + 1) % outline.count];
    const double from_height = height(from), to_height = height(to);
    if (from_height >= 0) kept.add(from);
    if (from_height > 0 && to_height < 0) kept.add(candidate(from, from_height, to, to_height));
    if (from_height < 0 && to_height > 0) kept.add(candidate(to, to_height, from, from_height));
  }
  return kept;
}

}  // namespace

Polygon clip(const std::array<Xyzw, 3>& triangle, float near_depth) {
  Outline outline;
  for (const Xyzw& corner : triangle) {
    if (!std::isfinite(double{corner[0]} + corner[1] + corner[2] + corner[3])) return {};
    outline.add({corner[0], corner[1], corner[2], corner[3]});
  }
  outline = cut(outline, [&](const Vertex& v) { return v[clip_depth] - near_depth; });
  for (const ClipRow axis : {clip_x, clip_y}) {
    for (const double side : {-1.0, 1.0}) {
      outline = cut(outline, [&](const Vertex& v) { return guard_band * v[clip_w] - side * v[axis]; });
    }
  }

  Polygon polygon{.count = outline.count};
  for (int i = 0; i < outline.count; ++i) {
    for (int row = 0; row < 4; ++row) polygon.rows[row][i] = static_cast<float>(outline.vertices[i][row]);
  }
  return polygon;
}

}  // namespace tessera
