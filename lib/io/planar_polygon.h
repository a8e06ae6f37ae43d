// Two algorithms that triangulate a counter-clockwise polygon in the plane.
#pragma once

#include <tessera/geometry.h>

#include <array>
#include <optional>
#include <span>
#include <vector>

namespace tessera::planar {

using Point = Eigen::Vector2d;
using Triangles = std::vector<std::array<int, 3>>;  // indices of points, counter-clockwise

// Returns a positive number if the path from `a` through `b` to `c` turns left, and 0 if it is straight.
inline double orientation(const Point& a, const Point& b, const Point& c) {
  return (b - a).x() * (c - b).y() - (b - a).y() * (c - b).x();
}

// Ear clipping gives small triangles, which follow a non-planar face well, but its worst case is cubic. It returns
// nothing once it has spent more than a fixed number of steps per point.
std::optional<Triangles> clip_ears(std::span<const Point> points);

// A plane sweep gives long, thin triangles, but always takes O(n log n) time.
Triangles sweep(std::span<const Point> points);

}  // namespace tessera::planar
