// An environment as the fast modes read it.
#pragma once

#include <array>
#include <vector>

#include "scene/equirect_map.h"
#include "scene/sun_extraction.h"

namespace tessera {

// One of some directions that stand for all of an environment's light.
struct EnvironmentSample {
  Xyz direction;
  float irradiance;
};

class PrefilteredEnvironment {
 public:
  // Level i is the light in GGX's lobe of roughness i / 8, seen head-on. The last is also what a matte surface gathers.
  static constexpr int level_count = 9;

  PrefilteredEnvironment() = default;
  explicit PrefilteredEnvironment(const EquirectMap& equirect);

  // The levels and the rays are without them.
  [[nodiscard]] const std::vector<DirectionalLight>& suns() const { return suns_; }
  [[nodiscard]] const Pyramid& levels() const { return levels_; }  // octahedral maps with +Y at their centres

  // Spread evenly, but denser where it is bright. So is every n-th of them.
  [[nodiscard]] std::vector<EnvironmentSample> rays(int count) const;

  // On the surface that gets most.
  [[nodiscard]] float max_irradiance() const { return max_irradiance_; }

 private:
  [[nodiscard]] Xyzw& texel(int level, int x, int y) { return levels_.texel(level, x, y); }
  void add_border(int level);

  std::vector<DirectionalLight> suns_;
  Pyramid levels_;
  std::vector<EnvironmentSample> leaves_;  // of the whole sphere, along a space-filling curve
  std::vector<double> leaf_cdf_;           // their running sum
  float max_irradiance_ = 0;
};

}  // namespace tessera
