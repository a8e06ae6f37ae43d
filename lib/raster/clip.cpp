#include "raster/clip.h"

#include <cmath>

#include "scene/snapshot.h"

namespace tessera {
namespace {

using Vertex = std::array<double, 4>;

// Each of the five clip planes adds at most one vertex, unless rounding makes the polygon non-convex.
struct ClipPolygon {
  void add(const Vertex& vertex) {
    if (count < max_lanes) vertices[count++] = vertex;
  }

  int count = 0;
  std::array<Vertex, max_lanes> vertices;
};

// Interpolates from the inside vertex to the outside one, so that both triangles of an edge do the same arithmetic.
Vertex plane_intersection(const Vertex& inside, double inside_distance, const Vertex& outside,
                          double outside_distance) {
  Vertex result;
  for (int i = 0; i < 4; ++i)
    result[i] = inside[i] + inside_distance / (inside_distance - outside_distance) * (outside[i] - inside[i]);
  return result;
}

// One step of Sutherland-Hodgman clipping. It keeps the side on which the signed `distance` is not negative.
template <class Distance>
ClipPolygon clip_to_plane(const ClipPolygon& clipped, const Distance& distance) {
  ClipPolygon kept;
  for (int i = 0; i < clipped.count; ++i) {
    const Vertex &from = clipped.vertices[i], &to = clipped.vertices[(i + 1) % clipped.count];
    const double from_distance = distance(from), to_distance = distance(to);
    if (from_distance >= 0) kept.add(from);
    if (from_distance > 0 && to_distance < 0) kept.add(plane_intersection(from, from_distance, to, to_distance));
    if (from_distance < 0 && to_distance > 0) kept.add(plane_intersection(to, to_distance, from, from_distance));
  }
  return kept;
}

}  // namespace

Polygon clip(const std::array<Xyzw, 3>& triangle, float near_depth) {
  ClipPolygon clipped;
  for (const Xyzw& corner : triangle) {
    if (!std::isfinite(double{corner[0]} + corner[1] + corner[2] + corner[3])) return {};
    clipped.add({corner[0], corner[1], corner[2], corner[3]});
  }
  clipped = clip_to_plane(clipped, [&](const Vertex& v) { return v[clip_depth] - near_depth; });
  for (const ClipRow axis : {clip_x, clip_y}) {
    for (const double side : {-1.0, 1.0}) {
      clipped = clip_to_plane(clipped, [&](const Vertex& v) { return guard_band * v[clip_w] - side * v[axis]; });
    }
  }

  Polygon polygon{.count = clipped.count};
  for (int i = 0; i < clipped.count; ++i) {
    for (int row = 0; row < 4; ++row) polygon.rows[row][i] = static_cast<float>(clipped.vertices[i][row]);
  }
  return polygon;
}

}  // namespace tessera
