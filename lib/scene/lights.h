// The delta lights of a frame, in the form that the kernels read. `shade/light/light_types.simd.h` evaluates them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/plain.h"

namespace tessera {

// A light at infinity: one of the scene's directional lights, or an extracted sun.
struct DirectionalLight {
  Xyz to_light, irradiance;
  float alpha2_offset = 0;  // The light's angular size, as a term added to the square of GGX's alpha.
  bool casts_shadows = true;
  // If it is set, a shadow ray ends at the point whose dot product with `to_light` has this value.
  std::optional<float> shadow_plane{};
  float radius = 0;  // For soft shadows, the light is a disk of this radius at a distance of 1.
};

// A point or spot light: "punctual" as in Filament, whereas glTF counts directional lights too.
// Light culling loads its members in groups of four floats.
struct PunctualLight {
  Xyz position;
  float range;
  Xyz axis;
  float outer_cosine;  // The cosine of the outer cone angle, or -1 for a point light.
  Xyz intensity;
  float inverse_range2;
  // These map the cosine of the angle from the axis to the falloff between the inner and the outer cone.
  float cone_scale, cone_offset;
  bool casts_shadows = true;
  // The constant, linear and quadratic terms of the attenuation. They are not set for the inverse-square law.
  std::optional<Xyz> attenuation{};
  float radius = 0;  // For soft shadows, the light is a disk of this radius that faces the surface.
};

constexpr bool has_soft_shadows(const auto& light) { return light.casts_shadows && light.radius > 0; }

// Delta lights, which shade as if they had no area. `for_each_light` visits them in the order of these members.
struct LightList {
  [[nodiscard]] std::size_t size() const { return directional.size() + punctual.size(); }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] bool casts_shadows() const {
    return std::ranges::any_of(directional, &DirectionalLight::casts_shadows) ||
           std::ranges::any_of(punctual, &PunctualLight::casts_shadows);
  }
  [[nodiscard]] bool casts_soft_shadows() const {
    return std::ranges::any_of(directional, has_soft_shadows<DirectionalLight>) ||
           std::ranges::any_of(punctual, has_soft_shadows<PunctualLight>);
  }
  void add(const DirectionalLight& light) { directional.push_back(light); }
  void add(const PunctualLight& light) { punctual.push_back(light); }
  void clear() {
    directional.clear();
    punctual.clear();
  }

  std::vector<DirectionalLight> directional;
  std::vector<PunctualLight> punctual;
};

}  // namespace tessera
