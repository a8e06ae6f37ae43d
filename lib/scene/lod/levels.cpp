#include "scene/lod/levels.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/interrupt.h"
#include "scene/lod/simplify.h"

namespace tessera::lod {
namespace {

// Fewer triangles than this are set up in one or two vectors anyway.
constexpr std::size_t min_triangles = 32;

// A level is kept only if it has at most this fraction of the triangles of the last one. It trades memory for speed.
constexpr double max_kept_fraction = 0.75;

// Returns the error of the finest level, which is about half the size of a triangle. Triangles that are larger than
// that on the screen are cheap beside their pixels, and the time that `ErrorCheck` takes grows with the inverse square
// of the error.
float finest_error(const std::vector<Triangle>& triangles) {
  constexpr double of_side = 0.5, of_perimeter = 1.0 / 24, least = 1.0 / 8192;
  double area = 0, perimeter = 0;
  for (const Triangle& t : triangles) {
    area += area_vector_of(t).norm();
    perimeter += (t[1] - t[0]).norm() + (t[2] - t[1]).norm() + (t[0] - t[2]).norm();
  }
  const auto count = static_cast<double>(triangles.size());
  return static_cast<float>(std::max({of_side * std::sqrt(area / count), of_perimeter * perimeter / count, least}));
}

// Turns simplified triangles into a mesh that can be drawn.
class LevelBuilder {
 public:
  LevelBuilder(const WeldedMesh& mesh, const TriangleBvh& original)
      : mesh_(mesh), original_(original), next_welded_(mesh.welded.size(), none) {
    if (!mesh.vertices.layout().has_normals) return;
    for (std::uint32_t vertex = 0; vertex < mesh.welded.size(); ++vertex) {
      if (const std::uint32_t first = mesh.welded[vertex]; first != vertex)
        next_welded_[vertex] = std::exchange(next_welded_[first], vertex);
    }
  }

  [[nodiscard]] LodLevel build(const Corners& corners, float error) const {
    const std::vector<Triangle> triangles = mesh_.triangles_of(corners);
    Buffer<std::uint32_t> indices(corners.size() + 1);
    std::vector<std::uint32_t> local(mesh_.welded.size(), none), chosen;
    std::vector<int> sources;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      check_interrupt(i);
      const std::uint32_t vertex = best_facing(corners[i], area_vector_of(triangles[i / 3]));
      if (local[vertex] == none) {
        local[vertex] = static_cast<std::uint32_t>(chosen.size());
        chosen.push_back(vertex);
      }
      indices[i] = local[vertex];
      if (i % 3 != 0) continue;
      const auto nearest = original_.nearest(centroid_of(triangles[i / 3]), max_distance);
      sources.push_back(mesh_.source_triangles[nearest ? nearest->triangle : 0]);
    }
    auto level =
        std::make_shared<const MeshData>(mesh_.vertices.subset(chosen), std::move(indices), Topology::triangles);
    level->prepare();
    return {error * mesh_.radius, std::move(level), std::move(sources)};
  }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  // Among the vertices that were welded into `first`, returns the one whose normal is closest to that of a triangle. So
  // hard edges stay hard.
  [[nodiscard]] std::uint32_t best_facing(std::uint32_t first, const Point& face) const {
    if (next_welded_[first] == none) return first;
    const Vertices& vertices = mesh_.vertices;
    const auto cosine = [&](std::size_t vertex) {
      return Point(vertices.data() + vertex * vertices.layout().stride + vertices.layout().normal)
          .normalized()
          .dot(face);
    };
    std::uint32_t best = first;
    for (std::uint32_t vertex = next_welded_[first]; vertex != none; vertex = next_welded_[vertex]) {
      if (cosine(vertex) > cosine(best)) best = vertex;
    }
    return best;
  }

  const WeldedMesh& mesh_;
  const TriangleBvh& original_;
  std::vector<std::uint32_t> next_welded_;  // Links the vertices that are welded together.
};

}  // namespace
}  // namespace tessera::lod

namespace tessera {

std::vector<LodLevel> build_lod_levels(const MeshData& mesh) {
  if (!mesh.is_surface() || mesh.triangle_count() <= lod::min_triangles) return {};
  const lod::WeldedMesh welded(mesh);
  if (welded.corners.empty()) return {};
  const lod::ErrorCheck check(welded);
  const lod::LevelBuilder builder(welded, check.original());

  // The error doubles from level to level, until it is as large as the mesh.
  std::vector<LodLevel> levels;
  lod::Corners corners = welded.corners;
  const float finest = lod::finest_error(check.original().triangles());
  for (int number = 0; std::ldexp(finest, number) < 2 && corners.size() / 3 > lod::min_triangles; ++number) {
    const float error = std::ldexp(finest, number);
    corners = simplify(welded, check, corners, error);
    const MeshData& last = levels.empty() ? mesh : *levels.back().mesh;
    if (static_cast<double>(corners.size()) <= lod::max_kept_fraction * static_cast<double>(last.indices().size()))
      levels.push_back(builder.build(corners, error));
  }
  return levels;
}

}  // namespace tessera
