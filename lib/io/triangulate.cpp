// Projects a face to a plane, and chooses the algorithm that triangulates it.
#include "io/triangulate.h"

#include <algorithm>

#include "io/planar_polygon.h"

namespace tessera {
namespace {

// Projects the polygon to 2D along the dominant axis of its normal, with counter-clockwise winding.
std::vector<planar::Point> project_polygon(std::span<const Corner> polygon, const VertexArrays& arrays) {
  const auto point = [&](std::size_t i) -> Vec3 {
    check_interrupt(i);
    return arrays.position(polygon[i].position) - arrays.position(polygon[0].position);
  };
  Vec3 normal = Vec3::Zero();
  for (std::size_t i = 2; i < polygon.size(); ++i) normal += point(i - 1).cross(point(i));
  std::vector<planar::Point> points(polygon.size(), planar::Point::Zero());
  if (!normal.allFinite()) return points;
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  for (std::size_t i = 0; i < polygon.size(); ++i)
    points[i] = {point(i)[(axis + 1) % 3], point(i)[(axis + 2) % 3] * (normal[axis] < 0 ? -1 : 1)};
  return points;
}

// Most polygons are convex quads, which need no ear clipping.
bool is_convex_quad(std::span<const Corner> polygon, const VertexArrays& arrays) {
  if (polygon.size() != 4) return false;
  const auto edge = [&](int i) -> Vec3 {
    return arrays.position(polygon[i].position) - arrays.position(polygon[0].position);
  };
  return edge(1).cross(edge(2)).dot(edge(2).cross(edge(3))) > 0;
}

void triangulate_in_order(std::span<const Corner> polygon, const VertexArrays& arrays, std::vector<Corner>& triangles) {
  const auto add = [&](int a, int b, int c) {
    triangles.insert(triangles.end(), {polygon[a], polygon[b], polygon[c]});
  };
  if (polygon.size() <= 3 || is_convex_quad(polygon, arrays)) {
    for (int i = 2; i < std::ssize(polygon); ++i) add(0, i - 1, i);
    return;
  }
  const std::vector<planar::Point> points = project_polygon(polygon, arrays);
  std::optional<planar::Triangles> cut = planar::clip_ears(points);
  if (!cut) cut = planar::sweep(points);
  for (std::size_t i = 0; const auto& [a, b, c] : *cut) check_interrupt(i++), add(a, b, c);
}

}  // namespace

void triangulate(std::span<const Corner> polygon, const VertexArrays& arrays, const BackToBackFaces& back_to_back,
                 std::vector<Corner>& triangles) {
  const auto [start, reversed] = polygon.size() > 3 ? back_to_back.order_of(polygon, arrays) : BackToBackFaces::Order{};
  if (start == 0 && !reversed) return triangulate_in_order(polygon, arrays, triangles);

  // The corners of the other side, in the same order, give the same triangles. They are then turned over.
  std::vector<Corner> reordered(polygon.size());
  std::ranges::rotate_copy(polygon, polygon.begin() + static_cast<std::ptrdiff_t>(start), reordered.begin());
  if (reversed) std::reverse(reordered.begin() + 1, reordered.end());
  const std::size_t first = triangles.size();
  triangulate_in_order(reordered, arrays, triangles);
  for (std::size_t i = first; reversed && i < triangles.size(); i += 3) std::swap(triangles[i + 1], triangles[i + 2]);
}

}  // namespace tessera
