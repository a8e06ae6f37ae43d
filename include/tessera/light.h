#pragma once

#include <tessera/geometry.h>
#include <tessera/material.h>

#include <limits>
#include <string>

namespace tessera {

enum class LightType { directional, point, spot };

/// A light with no size, as in glTF's KHR_lights_punctual.
struct Light {
  LightType type = LightType::directional;
  Color color{1, 1, 1};  ///< Each at least 0.
  /// At least 0: lux for a directional light, else candela. A white matte surface that faces pi lux has a radiance of
  /// about 1.
  float intensity = 1;
  Vec3 position = Vec3::Zero();     ///< Of a point or spot light, in the world.
  Vec3 direction = -Vec3::UnitY();  ///< The way that directional or spot light travels. Any length but zero.
  /// Above 0. Point and spot light falls with the square of distance, and also fades to nothing at this distance.
  float range = std::numeric_limits<float>::infinity();
  float inner_angle = 0;   ///< Degrees from a spot's axis at which its light starts to fade: 0 to `outer_angle`.
  float outer_angle = 45;  ///< Degrees at which it ends: above 0, and at most 90.
  std::string name{};
};

}  // namespace tessera
