// Slow and obvious answers, in doubles.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "support/scenes.h"

namespace tessera::test {

struct OracleRay {
  Vec3 origin, direction;  // one length of the direction is one unit of depth
};

// Through a point of the frame, in pixels from its top left corner.
OracleRay ray_through(const Camera& camera, Size size, double x, double y);

Eigen::Vector2d pixel_of(const Camera& camera, Size size, const Vec3& point);

struct OracleHit {
  int triangle = -1;  // if there is none
  double depth = 0;
  Vec3 barycentrics = Vec3::Zero();
};

// The nearest triangle between the camera's two depths.
OracleHit cast(const std::vector<Triangle>& triangles, bool double_sided, const Camera& camera, Size size, double x,
               double y);

// The same, or nothing if an edge passes so close that snapping could change the triangle.
std::optional<OracleHit> cast_clear_of_edges(const std::vector<Triangle>& triangles, bool double_sided,
                                             const Camera& camera, Size size, double x, double y);

// Unit vectors that cover the hemisphere around +Z evenly, on a Fibonacci lattice.
std::vector<Vec3> hemisphere_directions(int count);

// The integral of a function of direction over the hemisphere around +Z.
double integrate_hemisphere(const std::function<double(const Vec3&)>& function);

// The Charlie sheen BRDF of KHR_materials_sheen with Ashikhmin's visibility, times the cosine at the light. The normal
// is +Z.
double sheen_reflectance(double roughness, const Vec3& to_eye, const Vec3& to_light);

// What GGX's facets reflect of the light from all around: the factors on their reflectance head-on, and edge-on.
Eigen::Array2d ggx_directional_albedo(double nv, double roughness);

// glTF 2.0, appendix B, with height-correlated visibility and made to conserve energy, times the cosine at the light.
Vec3 reflectance(const Material& material, const Vec3& normal, const Vec3& to_eye, const Vec3& to_light);

// The radiance that a point sends to the eye, by KHR_lights_punctual.
Vec3 radiance_from(const Light& light, const Material& material, const Vec3& point, const Vec3& normal,
                   const Vec3& to_eye);

}  // namespace tessera::test
