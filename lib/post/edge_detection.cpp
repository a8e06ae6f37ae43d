// An edge lies between two neighbouring samples. Each sample within half a line's width of an edge is covered, and a
// pixel's coverage is the mean of its samples.
#include "post/edge_detection.h"

#include <algorithm>
#include <cmath>

#include "core/angle.h"
#include "core/threads.h"
#include "core/tile.h"
#include "post/linear_pixel.h"

namespace tessera {
namespace {

class EdgeDetector {
 public:
  EdgeDetector(const EdgeSamples& samples, const Edges& edges)
      : samples_(samples),
        aovs_(samples.aovs),
        edges_(edges),
        size_(edges.outlines ? aovs_.depth.size() : aovs_.triangle_ids.size()),
        crease_cosine_(static_cast<float>(std::cos(radians(edges.crease_angle)))) {}

  [[nodiscard]] Size size() const { return size_; }

  // Returns whether an edge passes between a sample and its right or lower neighbour.
  [[nodiscard]] bool is_edge(int x, int y) const {
    return (x + 1 < size_.width && crosses_edge({x, y}, {1, 0})) ||
           (y + 1 < size_.height && crosses_edge({x, y}, {0, 1}));
  }

 private:
  [[nodiscard]] bool crosses_edge(Point from, Point step) const {
    const auto differs = [&](const Image<std::uint32_t>& ids) {
      return ids(from.x, from.y) != ids(from.x + step.x, from.y + step.y);
    };
    return (edges_.wireframe && (differs(aovs_.triangle_ids) || differs(aovs_.instance_ids))) ||
           (edges_.outlines && crosses_outline(from, step));
  }

  [[nodiscard]] bool crosses_outline(Point from, Point step) const {
    const auto depth_at = [&](int i) {
      return aovs_.depth(std::clamp(from.x + i * step.x, 0, size_.width - 1),
                         std::clamp(from.y + i * step.y, 0, size_.height - 1));
    };
    const float first = aovs_.depth(from.x, from.y), second = aovs_.depth(from.x + step.x, from.y + step.y);
    if (first == 0 || second == 0) return first != second;
    const Eigen::Vector3f normal(aovs_.normals(from.x, from.y).data()),
        next_normal(aovs_.normals(from.x + step.x, from.y + step.y).data());
    if (normal.dot(next_normal) < crease_cosine_ && !normal.isZero(0) && !next_normal.isZero(0)) return true;

    // On a connected surface, a step in depth lies between the steps before and after it, apart from curvature.
    const float rise = second - first, before = first - depth_at(-1), after = depth_at(2) - second;
    const float tolerance = 2 * samples_.sample_size * (samples_.perspective ? first : 1) + 0.1f * std::abs(rise);
    return rise > std::max(before, after) + tolerance || rise < std::min(before, after) - tolerance;
  }

  const EdgeSamples& samples_;
  const Frame& aovs_;
  const Edges& edges_;
  Size size_;
  float crease_cosine_;
};

// Returns each sample's distance from the nearest edge in its own row, up to `most`. This is the first half of a
// Euclidean distance transform.
Image<std::int16_t> distances_in_rows(const EdgeDetector& detector, int most) {
  const auto [width, height] = detector.size();
  Image<std::int16_t> distances(detector.size());
  parallel_for(height, [&, width = width](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0, distance = most; x < width; ++x) {
      distance = detector.is_edge(x, y) ? 0 : std::min(distance + 1, most);
      distances(x, y) = static_cast<std::int16_t>(distance);
    }
    for (int x = width - 2; x >= 0; --x)
      distances(x, y) = std::min(distances(x, y), static_cast<std::int16_t>(distances(x + 1, y) + 1));
  });
  return distances;
}

// Returns the coverage of the pixels in row `y` of `samples.pixels`. `radius` is in samples.
std::vector<float> row_coverage(const Image<std::int16_t>& distances, const EdgeSamples& samples, int y, float radius) {
  const int side = samples.per_pixel, left = samples.pixels.x * side, reach = static_cast<int>(std::lround(radius));
  std::vector<float> coverage(samples.pixels.size.width);
  std::vector<int> nearest2(coverage.size() * side);
  for (int row = (samples.pixels.y + y) * side, end = row + side; row < end; ++row) {
    std::ranges::fill(nearest2, (reach + 1) * (reach + 1));
    for (int other = std::max(row - reach, 0); other <= std::min(row + reach, distances.size().height - 1); ++other) {
      const std::int16_t* across = &distances(left, other);
      for (std::size_t x = 0; x < nearest2.size(); ++x)
        nearest2[x] = std::min(nearest2[x], across[x] * across[x] + (other - row) * (other - row));
    }
    for (std::size_t x = 0; x < nearest2.size(); ++x) {
      const float covered = radius + 0.5f - std::sqrt(static_cast<float>(nearest2[x]));
      if (covered > 0) coverage[x / side] += std::min({covered, 2 * radius, 1.0f}) / static_cast<float>(side * side);
    }
  }
  return coverage;
}

template <class Pixel>
void blend_row(std::span<const float> coverage, Rgba8 color, ImageView<Pixel> image, int y) {
  const LinearPixel line = to_linear(color);
  for (int x = 0; x < image.size().width; ++x) {
    const float covered = std::min(coverage[x], 1.0f);
    if (covered > 0) assign(line * covered + to_linear(image(x, y)) * (1 - line.w() * covered), image(x, y));
  }
}

}  // namespace

void draw_edges(const EdgeSamples& samples, const Edges& edges, float width, ImageView<Rgba8> color,
                ImageView<RgbaFloat> linear) {
  const float radius = width * static_cast<float>(samples.per_pixel) / 2;
  const Image<std::int16_t> distances = distances_in_rows({samples, edges}, static_cast<int>(radius) + 2);
  parallel_for(samples.pixels.size.height, [&](std::size_t row) {
    const int y = static_cast<int>(row);
    const std::vector<float> coverage = row_coverage(distances, samples, y, radius);
    blend_row(coverage, edges.color, color, y);
    blend_row(coverage, edges.color, linear, y);
  });
}

}  // namespace tessera
