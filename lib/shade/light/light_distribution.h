// A spatial light distribution: for each region of the scene, the probabilities with which the path tracer samples the
// tiles of the environment and the groups of emitters. They are learned from shadow rays, as in the adaptive light
// sampling of Vévoda and others, so they know walls and windows. BSDF sampling still finds what they miss.
#pragma once

#include <span>
#include <vector>

#include "core/sample_warp.h"
#include "shade/light/area_lights.h"
#include "shade/light/surface_kd_tree.h"

namespace tessera {

// What the shadow rays from one region have found of one tile or group.
struct LightProbe {
  float irradiance = 0;  // The mean irradiance if nothing were in the way.
  float traced = 0, visible = 0;
  float bsdf_share = 0;   // The fraction of a diffuse lobe's samples that go towards a tile.
  float bsdf_moment = 0;  // What the light adds to the second moment of their estimate of the irradiance.
};

// The probes of one kind of light, region by region.
struct LightProbes {
  LightProbes(std::span<const float> light_powers, int regions)
      : powers(light_powers), probes(powers.size() * regions) {}

  [[nodiscard]] std::span<LightProbe> of(std::size_t region) {
    return std::span(probes).subspan(region * powers.size(), powers.size());
  }

  std::span<const float> powers;  // The power of each tile or group.
  std::vector<LightProbe> probes;
};

struct LightDistribution {
  // Sets the members below `area_lights`.
  void learn(const LightProbes& environment, const LightProbes& emitters);

  SurfaceKdTree regions;
  AreaLights area_lights;

  // Each of these has a part of equal length for each region.
  SampleWarp tile_warps;
  std::vector<float> tile_pmfs, group_cdfs;
  // The probabilities that a path takes a sample of the environment, takes one of the emitters, and follows a diffuse
  // reflection. A kind of light that is much fainter than the other is seldom sampled. Under an open sky, light
  // sampling and BSDF sampling find the same light, and the worse of the two is thinned out.
  std::vector<Xyzw> chances;
};

}  // namespace tessera
