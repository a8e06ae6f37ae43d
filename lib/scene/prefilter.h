// The prefiltered environment map for image-based lighting (IBL), which all modes except the path tracer use.
#pragma once

#include <array>
#include <vector>

#include "scene/equirect_map.h"
#include "scene/sun_extraction.h"

namespace tessera {

// One of a set of directional samples that together approximate an environment's light.
struct EnvironmentSample {
  Xyz direction;
  float irradiance;
};

class PrefilteredEnvironment {
 public:
  // Level i is the radiance convolved with the GGX lobe of roughness i / 8 at normal incidence, as in the split-sum
  // approximation. The last level is a cosine convolution, so it also serves diffuse lighting.
  static constexpr int level_count = 9;

  PrefilteredEnvironment() = default;
  explicit PrefilteredEnvironment(const EquirectMap& equirect);

  // Returns the extracted suns. `levels` and `rays` exclude their light.
  [[nodiscard]] const std::vector<DirectionalLight>& suns() const { return suns_; }
  // Returns the levels, which are octahedral maps with +Y at their centres.
  [[nodiscard]] const Pyramid& levels() const { return levels_; }

  // Returns stratified samples that are denser where the map is bright. Every n-th sample also forms such a set.
  [[nodiscard]] std::vector<EnvironmentSample> rays(int count) const;

  // Returns the greatest irradiance over all surface orientations, including the suns.
  [[nodiscard]] float max_irradiance() const { return max_irradiance_; }

 private:
  [[nodiscard]] Xyzw& texel(int level, int x, int y) { return levels_.texel(level, x, y); }
  void add_border(int level);

  std::vector<DirectionalLight> suns_;
  Pyramid levels_;
  std::vector<EnvironmentSample> leaves_;  // The quadtree's leaves, which cover the sphere in Morton order.
  std::vector<double> leaf_cdf_;           // The unnormalized CDF of their sampling weights.
  float max_irradiance_ = 0;
};

}  // namespace tessera
