#include "shade/light/light_sampler.simd.h"

#include "scene/equirect_distribution.h"
#include "shade/light/area_light_sampling.simd.h"
#include "shade/light/environment_sampling.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr int tile_levels = EquirectDistribution::tile_levels;

TESSERA_INLINE LightSample no_light_sample() {
  return {unbounded_rays(splat(0.0f), splat(0.0f), first_lanes(0)), splat(0.0f), splat(0.0f), 0.0f};
}

}  // namespace

LightRegions find_regions(const LightDistribution& distribution, const Float3& position, const Float3& face) {
  const std::array key{position.x, position.y, position.z, face.x, face.y, face.z};
  const std::span<const SurfaceKdTree::Node> nodes = distribution.regions.nodes();
  // The lanes descend together as far as they agree, which needs no gathers.
  int common = 0;
  while (!nodes[common].is_leaf()) {
    const int below = count(key[nodes[common].axis] < nodes[common].split);
    if (below % lanes != 0) break;
    common = nodes[common].index + (below == 0 ? 1 : 0);
  }
  if (nodes[common].is_leaf())
    return {nodes[common].index, broadcast(distribution.chances[nodes[common].index].data())};

  for (Int at = common;;) {
    const Float4 node = gather(nodes.data(), Offsets(at << 2));
    const Int axis = bits_of(node.x), index = bits_of(node.z);
    const Mask arrived = axis == SurfaceKdTree::Node::leaf;
    if (all(arrived)) return {distribution, index};
    Float coordinate = key[0];
    for (int i = 1; i < std::ssize(key); ++i) coordinate = select(axis == i, key[i], coordinate);
    at = select(arrived, at, select(coordinate < node.y, index, index + 1));
  }
}

Float LightSampler::tile_pmf(Int tile) const {
  return gather(distribution_.tile_pmfs.data(), regions_.index * EquirectDistribution::tile_count + tile);
}

Int LightSampler::first_group() const { return regions_.index * (distribution_.area_lights.group_count() + 1); }

LightSample LightSampler::sample(const EnvironmentLight& environment, const ShadowOrigins& origins, Float2 random,
                                 Mask active) const {
  const Float chance = regions_.environment_chance;
  active &= choose(chance, random.x);
  if (none(active)) return no_light_sample();
  WarpedPoint tile{random};
  tile.descend(distribution_.tile_warps.data(), regions_.index * first_warp_node(tile_levels), tile_levels);
  // The root has no lower row, and only a map without any light sends a point there.
  tile.row = tile.row & (EquirectDistribution::tiles.height - 1);
  LightSample sample = sample_environment(environment, tile, origins, active);
  sample.include(chance * tile_pmf((tile.row << tile_levels) + tile.column));
  return sample;
}

Float LightSampler::pdf(const EnvironmentLight& environment, const Float2& uv) const {
  const auto [tile, within_tile] = environment_pdf(environment, uv);
  return regions_.environment_chance * tile_pmf(tile) * within_tile;
}

LightSample LightSampler::sample_emitters(const DrawTable& draws, const ShadowOrigins& origins, Float2 random,
                                          Mask active) const {
  const AreaLights& lights = distribution_.area_lights;
  const Float chance = regions_.emitter_chance;
  active &= choose(chance, random.x);
  if (none(active)) return no_light_sample();
  const CdfSample group = sample_cdf(distribution_.group_cdfs, first_group(), lights.group_count(), random.x);
  LightSample sample = sample_area_lights(lights, draws, group.index, origins, random, active);
  sample.include(chance * group.pmf);
  return sample;
}

Float LightSampler::emitter_pdf(const Wavefront& wavefront, int at, Mask active) const {
  const auto [group, within_group] = area_light_pdf(distribution_.area_lights, wavefront, at, active);
  const float* cdfs = distribution_.group_cdfs.data();
  return regions_.emitter_chance * within_group *
         (gather(cdfs + 1, first_group() + group) - gather(cdfs, first_group() + group));
}

TESSERA_SIMD_END
