// Each texel sums all the light around it, with no random samples and no series, so nothing sparkles or rings. That is
// quick because what lies far from the lobe's centre is taken in large patches, from a quadtree over the sphere.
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

// Of the levels after the first: each has about one texel to half the width of its lobe, or more.
constexpr std::array<int, PrefilteredEnvironment::level_count> level_sides{0, 128, 64, 64, 32, 32, 32, 32, 32};
constexpr int tree_depth = 7, tree_side = 1 << tree_depth;

// The point of the octahedron at the centre of a texel.
Direction on_octahedron(int x, int y, int side) {
  const float u = static_cast<float>(2 * x + 1 - side) / static_cast<float>(side),
              v = static_cast<float>(2 * y + 1 - side) / static_cast<float>(side);
  const float height = 1 - std::abs(u) - std::abs(v), fold = std::max(-height, 0.0f);
  return {u - std::copysign(fold, u), height, v - std::copysign(fold, v)};
}

// The mean radiance, without suns, over a square of `width` radians. Filtering texels after their suns are taken out
// keeps the sum of both right.
Xyzw resample(const EquirectMap& equirect, const FoundSuns& found, const Direction& unit, float width) {
  const Size size = equirect.size();
  const Eigen::Array2f extent(size.width, size.height);
  const Eigen::Array2f center =
      extent * Eigen::Array2f(0.5f + std::atan2(unit.z(), unit.x()) / (2 * half_turn), std::acos(unit.y()) / half_turn);
  const float narrowing = std::max(std::sqrt(1 - unit.y() * unit.y()), 0.1f);
  const Eigen::Array2f reach = (extent * Eigen::Array2f(0.5f / narrowing, 1) * (0.5f * width / half_turn)).max(0.5f);
  const Eigen::Array2f low = center - reach, high = center + reach;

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
      const Xyz rest = brightness(texel) <= found.ceiling
                           ? Xyz{texel[0], texel[1], texel[2]}
                           : found.rest(EquirectMap::direction(size, static_cast<float>(column) + 0.5f,
                                                               static_cast<float>(row) + 0.5f),
                                        texel);
      sum += Eigen::Array4f(rest[0], rest[1], rest[2], 1) * (overlap(x, 0) * overlap(y, 1));
    }
  }
  return {sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], 0};
}

struct Patch {
  Direction direction = Direction::Zero();  // where most of its light lies
  Eigen::Array3f light = Eigen::Array3f::Zero();
  float solid_angle = 0;

  void add(const Patch& part) {
    direction += part.direction * (part.light.mean() + 1e-12f * part.solid_angle);
    light += part.light;
    solid_angle += part.solid_angle;
  }
};

// For each depth. The children of patch i are 4 i to 4 i + 3.
using PatchTree = std::array<std::vector<Patch>, tree_depth + 1>;

PatchTree build_bvh(int side, const auto& texel) {
  PatchTree bvh;
  for (int depth = 0; depth <= tree_depth; ++depth) bvh[depth].resize(std::size_t{1} << 2 * depth);
  const int step = side / tree_side;
  parallel_for(bvh.back().size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      int left = 0, top = 0;
      for (int bit = 0; bit < tree_depth; ++bit) {
        left += static_cast<int>(i >> 2 * bit & 1) * step << bit;
        top += static_cast<int>(i >> (2 * bit + 1) & 1) * step << bit;
      }
      for (int k = 0; k < step * step; ++k) {
        const int x = left + k % step, y = top + k / step;
        const Direction point = on_octahedron(x, y, side);
        const float solid_angle = 4 / (static_cast<float>(side * side) * point.squaredNorm() * point.norm());
        bvh.back()[i].add({point.normalized(), Eigen::Array3f(texel(x, y).data()) * solid_angle, solid_angle});
      }
      bvh.back()[i].direction.stableNormalize();
    }
  });
  for (int depth = tree_depth - 1; depth >= 0; --depth) {
    for (std::size_t i = 0; i < bvh[depth + 1].size(); ++i) bvh[depth][i / 4].add(bvh[depth + 1][i]);
    for (Patch& patch : bvh[depth]) patch.direction.stableNormalize();
  }
  return bvh;
}

// The lobes of 4 x 4 texels, which go down the tree together.
class LobeSums {
 public:
  static constexpr int side = 4;

  LobeSums(const PatchTree& bvh, float alpha, int left, int top, int map_side) : bvh_(bvh), alpha_(alpha) {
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
    constexpr float coarseness = 0.4f;  // the width of a patch over its distance: less is more exact, and slower
    const Patch& patch = bvh_[depth][index];
    const float width = 3.5f / static_cast<float>(1 << depth), distance = (patch.direction - center_).norm() - radius_;
    if (depth > 2 && distance - 2 * width > std::numbers::sqrt2_v<float>) return;  // below the horizon
    if (depth < tree_depth && width > coarseness * std::max(distance, std::min(2 * alpha_, 0.6f))) {
      for (std::size_t child = 0; child < 4; ++child) add(depth + 1, 4 * index + child);
      return;
    }
    // The distribution, times a fit of the cosine and the visibility that leaves the cosine alone at a roughness of 1.
    const float alpha2 = alpha_ * alpha_;
    const Eigen::Array<float, side * side, 1> cosine = axes_.lazyProduct(patch.direction).array().max(0);
    const Eigen::Array<float, side * side, 1> weight =
        cosine / (((1 + cosine) * (alpha2 - 1) + 2).square() * (cosine * (1 - alpha2) + alpha2));
    for (int c = 0; c < 3; ++c) sums_.col(c) += weight * patch.light[c];
    sums_.col(3) += weight * patch.solid_angle;
  }

  const PatchTree& bvh_;
  float alpha_, radius_;
  Direction center_;
  Eigen::Matrix<float, side * side, 3> axes_;
  Eigen::Array<float, side * side, 4> sums_ = Eigen::Array<float, side * side, 4>::Zero();
};

}  // namespace

PrefilteredEnvironment::PrefilteredEnvironment(const EquirectMap& equirect) {
  const int finest =
      std::clamp(static_cast<int>(std::bit_floor(static_cast<unsigned>(equirect.size().height))), tree_side, 1024);
  std::vector<Size> sizes;
  sizes.reserve(level_sides.size());
  for (const int side : level_sides) sizes.push_back(side == 0 ? Size{finest, finest} : Size{side, side});
  levels_.resize(sizes);

  const FoundSuns found = find_suns(equirect);
  suns_ = found.suns;
  parallel_for(finest, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < finest; ++x)
      texel(0, x, y) =
          resample(equirect, found, on_octahedron(x, y, finest).normalized(), 3.5f / static_cast<float>(finest));
  });
  add_border(0);

  const PatchTree bvh = build_bvh(finest, [&](int x, int y) { return texel(0, x, y); });
  parallel_for(level_count - 1, [&](std::size_t index) {
    const int level = static_cast<int>(index) + 1, side = level_sides[level], step = LobeSums::side;
    const float roughness = static_cast<float>(level) / (level_count - 1);
    parallel_for(side / step, [&](std::size_t row) {
      for (int left = 0, top = static_cast<int>(row) * step; left < side; left += step) {
        const LobeSums sums(bvh, roughness * roughness, left, top, side);
        for (int i = 0; i < step * step; ++i) texel(level, left + i % step, top + i / step) = sums.mean(i);
      }
    });
    add_border(level);
  });

  // A third of the rays are spread evenly, for the surfaces that face away from all that is bright.
  const double even = 0.5 * bvh[0][0].light.mean() / bvh[0][0].solid_angle;
  for (double sum = 0; const Patch& patch : bvh.back()) {
    patches_.push_back({{patch.direction[0], patch.direction[1], patch.direction[2]}, patch.light.mean()});
    odds_.push_back(sum += patch.light.mean() + even * patch.solid_angle);
  }

  for (int side = level_sides.back(), i = 0; i < side * side; ++i) {
    float lux = std::numbers::pi_v<float> * brightness(texel(level_count - 1, i % side, i / side));
    for (const DirectionalLight& sun : suns_)
      lux += brightness(sun.irradiance) *
             std::max(on_octahedron(i % side, i / side, side).normalized().dot(Direction(sun.to_light.data())), 0.0f);
    max_irradiance_ = std::max(max_irradiance_, lux);
  }
}

// Each edge of the map is folded at its middle.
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
  std::vector<EnvironmentSample> chosen;
  const double step = odds_.back() / count;
  for (int i = 0; i < count && step > 0; ++i) {
    // Each lies at another place in its stretch of the curve, or else they would stand in rows.
    const double place = std::fmod(0.5 + i * std::numbers::phi, 1.0);
    const auto patch = std::upper_bound(odds_.begin(), odds_.end() - 1, (i + place) * step) - odds_.begin();
    const double odds = odds_[patch] - (patch > 0 ? odds_[patch - 1] : 0);
    chosen.push_back({patches_[patch].direction, static_cast<float>(patches_[patch].irradiance * step / odds)});
  }
  return chosen;
}

}  // namespace tessera
