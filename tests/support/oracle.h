// Slow and obvious reference implementations, in double precision.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "support/scenes.h"

namespace tessera::test {

struct OracleRay {
  Vec3 origin, direction;  // the direction is scaled so that the ray parameter equals view depth
};

// The camera ray through a point of the frame, given in pixels from the top left corner.
OracleRay ray_through(const Camera& camera, Size size, double x, double y);

Eigen::Vector2d pixel_of(const Camera& camera, Size size, const Vec3& point);

struct OracleHit {
  int triangle = -1;  // -1 for a miss
  double depth = 0;
  Vec3 barycentrics = Vec3::Zero();
};

// The nearest hit between the camera's near and far planes.
OracleHit cast(const std::vector<Triangle>& triangles, bool double_sided, const Camera& camera, Size size, double x,
               double y);

// Like `cast`, but returns nothing if an edge passes so close that sub-pixel snapping could change the triangle.
std::optional<OracleHit> cast_clear_of_edges(const std::vector<Triangle>& triangles, bool double_sided,
                                             const Camera& camera, Size size, double x, double y);

// Unit vectors that cover the hemisphere around +Z evenly, on a Fibonacci lattice.
std::vector<Vec3> hemisphere_directions(int count);

// The integral of a function of direction over the hemisphere around +Z.
double integrate_hemisphere(const std::function<double(const Vec3&)>& function);

// The Charlie sheen BRDF of KHR_materials_sheen with Ashikhmin's visibility, times the cosine at the light. The normal
// is +Z.
double sheen_reflectance(double roughness, const Vec3& to_eye, const Vec3& to_light);

// The directional albedo of single-scattering GGX, as the two split-sum terms: the factors on f0 and on f90.
Eigen::Array2d ggx_directional_albedo(double nv, double roughness);

// The BRDF of glTF 2.0, appendix B, times the cosine at the light. It uses height-correlated Smith visibility, and
// multiple-scattering compensation to conserve energy.
Vec3 reflectance(const Material& material, const Vec3& normal, const Vec3& to_eye, const Vec3& to_light);

// The radiance that a point reflects towards the eye, under a light as KHR_lights_punctual defines it.
Vec3 radiance_from(const Light& light, const Material& material, const Vec3& point, const Vec3& normal,
                   const Vec3& to_eye);

}  // namespace tessera::test
