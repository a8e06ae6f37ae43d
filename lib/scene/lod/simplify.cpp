// Edge collapse by meshoptimizer, under a strict bound. Where a result breaks the bound, the triangles are frozen and
// the rest is simplified again.
#include "scene/lod/simplify.h"

#include <meshoptimizer.h>

#include "core/interrupt.h"

namespace tessera::lod {
namespace {

// The first attempt allows meshoptimizer this fraction of the error, and each further one a little less. More attempts
// take longer, and leave fewer triangles.
constexpr float first_allowance = 0.5f, allowance_decay = 0.85f;
constexpr int max_attempts = 10;

// Frozen triangles are left out, which makes their outlines locked borders.
Corners collapse_edges(const WeldedMesh& mesh, const Corners& input, const std::vector<bool>& frozen, float error) {
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  Corners result, free;
  std::vector<std::uint32_t> local(mesh.vertices.size(), unused), vertices;
  std::vector<Point> positions;
  for (std::size_t i = 0; i < input.size(); ++i) {
    if (frozen[i / 3]) {
      result.push_back(input[i]);
      continue;
    }
    if (local[input[i]] == unused) {
      local[input[i]] = static_cast<std::uint32_t>(vertices.size());
      vertices.push_back(input[i]);
      positions.push_back(mesh.position(mesh.same_position[input[i]]));
    }
    free.push_back(local[input[i]]);
  }
  if (free.empty()) return result;

  const float extent = meshopt_simplifyScale(positions[0].data(), positions.size(), sizeof(Point));
  free.resize(meshopt_simplify(free.data(), free.data(), free.size(), positions[0].data(), positions.size(),
                               sizeof(Point), 0, error / extent, meshopt_SimplifyLockBorder, nullptr));
  for (const std::uint32_t vertex : free) result.push_back(vertices[vertex]);
  return result;
}

void freeze_around(const std::vector<Point>& faults, const TriangleBvh& input, float reach, std::vector<bool>& frozen) {
  for (const Point& fault : faults) {
    check_interrupt();
    const auto nearest = input.nearest(fault, max_distance);
    const float radius = (nearest ? nearest->distance : 0) + reach;
    input.search(fault, radius, [&](int triangle, float /*distance*/) {
      frozen[triangle] = true;
      return radius;
    });
  }
}

}  // namespace

Corners simplify(const WeldedMesh& mesh, const ErrorCheck& check, const Corners& input, float error) {
  constexpr float reach_per_attempt = 0.05f;  // A fault that comes back freezes a wider area, in units of the error.
  const TriangleBvh input_bvh(mesh.triangles_of(input));
  std::vector<bool> frozen(input.size() / 3);
  float allowance = first_allowance;
  for (int attempt = 1; attempt <= max_attempts; ++attempt, allowance *= allowance_decay) {
    check_interrupt();
    Corners result = collapse_edges(mesh, input, frozen, allowance * error);
    if (result.size() == input.size()) break;
    const std::vector<Point> faults = check.find_faults(result, error);
    if (faults.empty()) return result;
    freeze_around(faults, input_bvh, reach_per_attempt * static_cast<float>(attempt) * error, frozen);
  }
  return input;
}

}  // namespace tessera::lod
