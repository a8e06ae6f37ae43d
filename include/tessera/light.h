// Directional, point and spot lights.
#pragma once

#include <tessera/geometry.h>
#include <tessera/material.h>

#include <limits>
#include <string>

namespace tessera {

enum class LightType { directional, point, spot };

/// The falloff of a point or spot light, as in fixed-function OpenGL: at the distance d, the intensity is divided by
/// `constant` + `linear` d + `quadratic` d^2. The default is the physical inverse-square law. Each value is at least 0,
/// and one is above 0.
struct Attenuation {
  float constant = 0, linear = 0, quadratic = 1;

  friend bool operator==(const Attenuation&, const Attenuation&) = default;
};

/// A punctual light, as in glTF's KHR_lights_punctual.
struct Light {
  LightType type = LightType::directional;
  Color color{1, 1, 1};  ///< Linear RGB, each at least 0.
  /// At least 0: illuminance in lux for a directional light, and luminous intensity in candela for the others. A white
  /// diffuse surface that faces pi lux has a radiance of about 1.
  float intensity = 1;
  Vec3 position = Vec3::Zero();     ///< In world space. A directional light uses it only for its shadows: see below.
  Vec3 direction = -Vec3::UnitY();  ///< The direction in which directional or spot light travels. Any length but 0.
  /// In scene units, above 0. Besides their `attenuation`, point and spot lights fade to zero at this distance.
  float range = std::numeric_limits<float>::infinity();
  float inner_angle = 0;   ///< Degrees from a spot light's axis at which the falloff starts: 0 to `outer_angle`.
  float outer_angle = 45;  ///< Degrees from the axis at which the light reaches zero: above 0, and at most 90.
  std::string name{};
  bool casts_shadows = true;  ///< If false, the light passes through everything, in every mode.
  Attenuation attenuation{};
  /// If true, nothing behind the plane through `position` blocks a directional light, as with a shadow map. Such a
  /// light can be inside a room.
  bool shadows_start_at_position = false;
  /// The radius of a point or spot light in scene units, at least 0. Above 0, the light casts soft shadows, as a
  /// sphere does. A surface that cuts through the sphere blocks a part of it. The size does not widen highlights.
  float radius = 0;
  /// The same for a directional light: the angle that it spans in degrees, from 0 to 90. The sun's is 0.53.
  float angular_diameter = 0;
};

}  // namespace tessera
