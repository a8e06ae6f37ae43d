#include "shade/light/light_distribution.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "scene/equirect_distribution.h"

namespace tessera {
namespace {

using Table = Eigen::ArrayXXf;  // It has a row for each light, and a column for each region or node.
using Column = Eigen::ArrayXf;

// The visibility in a node's parent counts as this many rays of the node's own. More rays guard against a light that
// the probes have missed, and waste more samples on lights that are hidden.
constexpr float prior_rays = 1;

// The fractions of the samples that ignore the visibility, and that ignore the region too.
constexpr float unoccluded_share = 0.04f, global_share = 0.005f;

// The share of a diffuse lobe's samples that light sampling leaves to it.
constexpr float compensation = 0.5f;

// A lower chance of following a diffuse reflection saves more rays under an open sky, and adds noise to bounced light.
constexpr float min_diffuse_chance = 0.25f;

// Light sampling starts and diffuse rays are thinned out over these ranges of the relative variance of BSDF sampling.
// That variance is about 1 under the studio, and 0.05 under an overcast sky.
constexpr std::array<double, 2> sampled_variances{0.03, 0.15}, thinned_variances{0.3, 0.7};

// A kind of light with less than this share of a region's irradiance is not sampled at every vertex.
constexpr float faint_share = 0.2f, min_chance = 1.0f / 16;

Table table_of(const LightProbes& lights, int regions, float LightProbe::*member) {
  Table table(lights.powers.size(), regions);
  std::ranges::transform(lights.probes, table.data(), member);
  return table;
}

Column normalized(const Column& weights) {
  return weights.sum() > 1e-30f ? Column(weights / weights.sum()) : Column::Zero(weights.size());
}

// Returns each region's estimate of the visibility, which leans on the estimates of the larger regions around it.
Table estimate_visibility(const SurfaceKdTree& tree, const LightProbes& lights) {
  const std::span<const SurfaceKdTree::Node> nodes = tree.nodes();
  const auto sums_of = [&](float LightProbe::*member) {
    const Table own = table_of(lights, tree.region_count(), member);
    Table sums(own.rows(), nodes.size());
    for (auto i = std::ssize(nodes); i-- > 0;)
      sums.col(i) =
          nodes[i].is_leaf() ? Column(own.col(nodes[i].index)) : sums.middleCols(nodes[i].index, 2).rowwise().sum();
    return sums;
  };
  const Table traced = sums_of(&LightProbe::traced), visible = sums_of(&LightProbe::visible);
  Table priors = Table::Ones(traced.rows(), traced.cols()), estimates(traced.rows(), tree.region_count());
  for (int i = 0; i < std::ssize(nodes); ++i) {
    const Column estimate = (visible.col(i) + prior_rays * priors.col(i)) / (traced.col(i) + prior_rays);
    if (nodes[i].is_leaf()) {
      estimates.col(nodes[i].index) = estimate;
    } else {
      priors.middleCols(nodes[i].index, 2).colwise() = estimate;
    }
  }
  return estimates;
}

// What is known of one kind of light.
class Estimates {
 public:
  Estimates(const SurfaceKdTree& tree, const LightProbes& lights)
      : unoccluded_(table_of(lights, tree.region_count(), &LightProbe::irradiance)),
        bsdf_shares_(table_of(lights, tree.region_count(), &LightProbe::bsdf_share)),
        bsdf_moments_(table_of(lights, tree.region_count(), &LightProbe::bsdf_moment)),
        visibility_(estimate_visibility(tree, lights)),
        power_shares_(normalized(Eigen::Map<const Column>(lights.powers.data(), unoccluded_.rows()))) {}

  // The variance is least if a light's probability follows the root mean square of its contribution.
  [[nodiscard]] Column contributions(int region) const {
    return unoccluded_.col(region) * visibility_.col(region).sqrt();
  }

  // MIS compensation, after Karlík and others, takes away a part of what BSDF sampling finds anyway.
  [[nodiscard]] Column pmf(int region, float diffuse_chance) const {
    const Column wanted = normalized(contributions(region)) - compensation * diffuse_chance * bsdf_shares_.col(region);
    return normalized(normalized(wanted.max(0)) + unoccluded_share * normalized(unoccluded_.col(region)) +
                      global_share * power_shares_);
  }

  // Returns the place of BSDF sampling's relative variance in a range, from 0 to 1.
  [[nodiscard]] float unevenness(int region, std::array<double, 2> range) const {
    const double irradiance = (unoccluded_.col(region) * visibility_.col(region)).sum();
    const double variance = (bsdf_moments_.col(region) * visibility_.col(region)).sum() / (irradiance * irradiance) - 1;
    return variance < range[1] ? static_cast<float>(std::max(variance - range[0], 0.0) / (range[1] - range[0])) : 1;
  }

  // The chance follows the square root of the fraction of diffuse rays that hit something. It stays high under a sun,
  // whose bounces are much brighter than the shadows that they fall into.
  [[nodiscard]] float diffuse_chance(int region) const {
    if (power_shares_.size() == 0) return 1;
    const float open =
        (bsdf_shares_.col(region) * visibility_.col(region)).sum() / std::max(bsdf_shares_.col(region).sum(), 0.5f);
    const float chance =
        std::max({std::sqrt(std::max(1 - open, 0.0f)), min_diffuse_chance, 2 * power_shares_.maxCoeff()});
    return std::lerp(1.0f, std::min(chance, 1.0f), unevenness(region, thinned_variances));
  }

 private:
  Table unoccluded_, bsdf_shares_, bsdf_moments_, visibility_;
  Column power_shares_;
};

float chance_for(float irradiance, float other) {
  return irradiance < faint_share * other ? std::max(irradiance / (faint_share * other), min_chance) : 1;
}

}  // namespace

void LightDistribution::learn(const LightProbes& environment, const LightProbes& emitters) {
  const Estimates tiles(regions, environment), groups(regions, emitters);
  for (int region = 0; region < regions.region_count(); ++region) {
    const float from_tiles = tiles.contributions(region).sum(), from_groups = groups.contributions(region).sum();
    const float diffuse_chance = tiles.diffuse_chance(region);
    chances.push_back({std::min(chance_for(from_tiles, from_groups), tiles.unevenness(region, sampled_variances)),
                       chance_for(from_groups, from_tiles), diffuse_chance, 0});

    if (const Column pmf = tiles.pmf(region, diffuse_chance); pmf.size() > 0) {
      const SampleWarp warp =
          make_sample_warp({pmf.data(), EquirectDistribution::tile_count}, EquirectDistribution::tiles);
      tile_warps.insert(tile_warps.end(), warp.begin(), warp.end());
      tile_pmfs.insert(tile_pmfs.end(), pmf.begin(), pmf.end());
    }
    group_cdfs.push_back(0);
    for (const float pmf : groups.pmf(region, diffuse_chance))
      group_cdfs.push_back(std::min(group_cdfs.back() + pmf, 1.0f));
    group_cdfs.back() = 1;
  }
}

}  // namespace tessera
