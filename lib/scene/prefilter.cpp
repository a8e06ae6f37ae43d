// Each texel integrates the whole environment deterministically, which avoids both Monte Carlo fireflies and
// spherical-harmonic ringing. The integration is fast because it is hierarchical, as in the Barnes-Hut method:
// directions far from the lobe's centre use coarse nodes of a quadtree over the sphere.
#include "scene/prefilter.h"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/angle.h"
#include "core/threads.h"

namespace tessera {
namespace {

using Direction = Eigen::Vector3f;

// The side of each level. A texel is at most about half as wide as the level's lobe. The side of level 0 depends on the
// source map.
constexpr std::array<int, PrefilteredEnvironment::level_count> level_sides{0, 128, 64, 64, 32, 32, 32, 32, 32};
constexpr int quadtree_depth = 7, quadtree_side = 1 << quadtree_depth;

// Octahedral decoding: returns the unnormalized direction at the centre of a texel.
Direction on_octahedron(int x, int y, int side) {
  const float u = static_cast<float>(2 * x + 1 - side) / static_cast<float>(side),
              v = static_cast<float>(2 * y + 1 - side) / static_cast<float>(side);
  const float height = 1 - std::abs(u) - std::abs(v), fold = std::max(-height, 0.0f);
  return {u - std::copysign(fold, u), height, v - std::copysign(fold, v)};
}

// Returns the mean radiance, without suns, over a square of `width` radians. The suns are removed from each texel
// before filtering, so that the suns and the residual together conserve energy.
Xyzw resample(const EquirectMap& equirect, const ExtractedSuns& extracted, const Direction& unit, float width) {
  const Size size = equirect.size();
  const Eigen::Array2f extent(size.width, size.height);
  const Eigen::Array2f center =
      extent * Eigen::Array2f(0.5f + std::atan2(unit.z(), unit.x()) / (2 * pi_float), std::acos(unit.y()) / pi_float);
  const float sin_theta = std::max(std::sqrt(1 - unit.y() * unit.y()), 0.1f);
  const Eigen::Array2f half_extent =
      (extent * Eigen::Array2f(0.5f / sin_theta, 1) * (0.5f * width / pi_float)).max(0.5f);
  const Eigen::Array2f low = center - half_extent, high = center + half_extent;

  Eigen::Array4f sum = Eigen::Array4f::Zero();
  const auto overlap = [&](int i, int axis) {
    return std::min(static_cast<float>(i + 1), high[axis]) - std::max(static_cast<float>(i), low[axis]);
  };
  for (int y = static_cast<int>(std::floor(low.y())); static_cast<float>(y) < high.y(); ++y) {
    for (int x = static_cast<int>(std::floor(low.x())); static_cast<float>(x) < high.x(); ++x) {
      const int column = x < 0            ? x + size.width
                         : x < size.width ? x
                                          : x - size.width,
                row = std::clamp(y, 0, size.height - 1);
      const Xyzw& texel = equirect.texel(column, row);
      const Xyz residual = brightness(texel) <= extracted.threshold
                               ? Xyz{texel[0], texel[1], texel[2]}
                               : extracted.residual(EquirectMap::direction(size, static_cast<float>(column) + 0.5f,
                                                                           static_cast<float>(row) + 0.5f),
                                                    texel);
      sum += Eigen::Array4f(residual[0], residual[1], residual[2], 1) * (overlap(x, 0) * overlap(y, 1));
    }
  }
  return {sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], 0};
}

struct RadianceNode {
  Direction direction = Direction::Zero();  // The mean direction, weighted by radiance.
  Eigen::Array3f light = Eigen::Array3f::Zero();
  float solid_angle = 0;

  void add(const RadianceNode& part) {
    direction += part.direction * (part.light.mean() + 1e-12f * part.solid_angle);
    light += part.light;
    solid_angle += part.solid_angle;
  }
};

// The nodes at each depth. The children of node i are 4 i to 4 i + 3.
using RadianceQuadtree = std::array<std::vector<RadianceNode>, quadtree_depth + 1>;

RadianceQuadtree build_radiance_quadtree(int side, const auto& texel) {
  RadianceQuadtree quadtree;
  for (int depth = 0; depth <= quadtree_depth; ++depth) quadtree[depth].resize(std::size_t{1} << 2 * depth);
  const int step = side / quadtree_side;
  parallel_for(quadtree.back().size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      int left = 0, top = 0;
      for (int bit = 0; bit < quadtree_depth; ++bit) {
        left += static_cast<int>(i >> 2 * bit & 1) * step << bit;
        top += static_cast<int>(i >> (2 * bit + 1) & 1) * step << bit;
      }
      for (int k = 0; k < step * step; ++k) {
        const int x = left + k % step, y = top + k / step;
        const Direction point = on_octahedron(x, y, side);
        const float solid_angle = 4 / (static_cast<float>(side * side) * point.squaredNorm() * point.norm());
        quadtree.back()[i].add({point.normalized(), Eigen::Array3f(texel(x, y).data()) * solid_angle, solid_angle});
      }
      quadtree.back()[i].direction.stableNormalize();
    }
  });
  for (int depth = quadtree_depth - 1; depth >= 0; --depth) {
    for (std::size_t i = 0; i < quadtree[depth + 1].size(); ++i) quadtree[depth][i / 4].add(quadtree[depth + 1][i]);
    for (RadianceNode& node : quadtree[depth]) node.direction.stableNormalize();
  }
  return quadtree;
}

// Convolves the environment with the GGX lobes of 4 x 4 texels, which traverse the quadtree together.
class GgxConvolution {
 public:
  static constexpr int side = 4;

  GgxConvolution(const RadianceQuadtree& quadtree, float alpha, int left, int top, int map_side)
      : quadtree_(quadtree), alpha_(alpha) {
    for (int i = 0; i < side * side; ++i)
      axes_.row(i) = on_octahedron(left + i % side, top + i / side, map_side).normalized();
    center_ = axes_.colwise().sum().normalized();
    radius_ = (axes_.rowwise() - center_.transpose()).rowwise().norm().maxCoeff();
    add(0, 0);
  }

  [[nodiscard]] Xyzw mean(int i) const {
    return {sums_(i, 0) / sums_(i, 3), sums_(i, 1) / sums_(i, 3), sums_(i, 2) / sums_(i, 3), 0};
  }

 private:
  void add(int depth, std::size_t index) {
    // A node is subdivided if its width over its distance exceeds this ratio. Less is more accurate, and slower.
    constexpr float opening_ratio = 0.4f;
    const RadianceNode& node = quadtree_[depth][index];
    const float width = 3.5f / static_cast<float>(1 << depth), distance = (node.direction - center_).norm() - radius_;
    // Skip a node that lies below the horizon of every lobe.
    if (depth > 2 && distance - 2 * width > std::numbers::sqrt2_v<float>) return;
    if (depth < quadtree_depth && width > opening_ratio * std::max(distance, std::min(2 * alpha_, 0.6f))) {
      for (std::size_t child = 0; child < 4; ++child) add(depth + 1, 4 * index + child);
      return;
    }
    // The weight is the GGX distribution times a fit of the cosine and visibility terms. At a roughness of 1 it reduces
    // to the cosine.
    const float alpha2 = alpha_ * alpha_;
    const Eigen::Array<float, side * side, 1> cosine = axes_.lazyProduct(node.direction).array().max(0);
    const Eigen::Array<float, side * side, 1> weight =
        cosine / (((1 + cosine) * (alpha2 - 1) + 2).square() * (cosine * (1 - alpha2) + alpha2));
    for (int c = 0; c < 3; ++c) sums_.col(c) += weight * node.light[c];
    sums_.col(3) += weight * node.solid_angle;
  }

  const RadianceQuadtree& quadtree_;
  float alpha_, radius_;
  Direction center_;
  Eigen::Matrix<float, side * side, 3> axes_;
  Eigen::Array<float, side * side, 4> sums_ = Eigen::Array<float, side * side, 4>::Zero();
};

}  // namespace

PrefilteredEnvironment::PrefilteredEnvironment(const EquirectMap& equirect) {
  const int finest =
      std::clamp(static_cast<int>(std::bit_floor(static_cast<unsigned>(equirect.size().height))), quadtree_side, 1024);
  std::vector<Size> sizes;
  sizes.reserve(level_sides.size());
  for (const int side : level_sides) sizes.push_back(side == 0 ? Size{finest, finest} : Size{side, side});
  levels_.resize(sizes);

  const ExtractedSuns extracted = extract_suns(equirect);
  suns_ = extracted.suns;
  parallel_for(finest, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < finest; ++x)
      texel(0, x, y) =
          resample(equirect, extracted, on_octahedron(x, y, finest).normalized(), 3.5f / static_cast<float>(finest));
  });
  add_border(0);

  const RadianceQuadtree quadtree = build_radiance_quadtree(finest, [&](int x, int y) { return texel(0, x, y); });
  parallel_for(level_count - 1, [&](std::size_t index) {
    const int level = static_cast<int>(index) + 1, side = level_sides[level], step = GgxConvolution::side;
    const float roughness = static_cast<float>(level) / (level_count - 1);
    parallel_for(side / step, [&](std::size_t row) {
      for (int left = 0, top = static_cast<int>(row) * step; left < side; left += step) {
        const GgxConvolution sums(quadtree, roughness * roughness, left, top, side);
        for (int i = 0; i < step * step; ++i) texel(level, left + i % step, top + i / step) = sums.mean(i);
      }
    });
    add_border(level);
  });

  // A third of the samples are distributed uniformly, for the surfaces that face away from the bright regions.
  const double uniform_radiance = 0.5 * quadtree[0][0].light.mean() / quadtree[0][0].solid_angle;
  for (double sum = 0; const RadianceNode& node : quadtree.back()) {
    leaves_.push_back({{node.direction[0], node.direction[1], node.direction[2]}, node.light.mean()});
    leaf_cdf_.push_back(sum += node.light.mean() + uniform_radiance * node.solid_angle);
  }

  for (int side = level_sides.back(), i = 0; i < side * side; ++i) {
    float irradiance = std::numbers::pi_v<float> * brightness(texel(level_count - 1, i % side, i / side));
    for (const DirectionalLight& sun : suns_)
      irradiance +=
          brightness(sun.irradiance) *
          std::max(on_octahedron(i % side, i / side, side).normalized().dot(Direction(sun.to_light.data())), 0.0f);
    max_irradiance_ = std::max(max_irradiance_, irradiance);
  }
}

// In an octahedral map, each edge wraps onto itself, mirrored about its midpoint.
void PrefilteredEnvironment::add_border(int level) {
  const int last = levels_.size(level).width - 1;
  for (int y = 0; y <= last; ++y) {
    texel(level, -1, y) = texel(level, 0, last - y);
    texel(level, last + 1, y) = texel(level, last, last - y);
  }
  for (int x = -1; x <= last + 1; ++x) {
    texel(level, x, -1) = texel(level, last - x, 0);
    texel(level, x, last + 1) = texel(level, last - x, last);
  }
}

std::vector<EnvironmentSample> PrefilteredEnvironment::rays(int count) const {
  std::vector<EnvironmentSample> samples;
  const double step = leaf_cdf_.back() / count;
  for (int i = 0; i < count && step > 0; ++i) {
    // The golden ratio sequence jitters each sample within its stratum. Otherwise the samples would line up in rows.
    const double jitter = std::fmod(0.5 + i * std::numbers::phi, 1.0);
    const auto node = std::upper_bound(leaf_cdf_.begin(), leaf_cdf_.end() - 1, (i + jitter) * step) - leaf_cdf_.begin();
    const double weight = leaf_cdf_[node] - (node > 0 ? leaf_cdf_[node - 1] : 0);
    samples.push_back({leaves_[node].direction, static_cast<float>(leaves_[node].irradiance * step / weight)});
  }
  return samples;
}

}  // namespace tessera
