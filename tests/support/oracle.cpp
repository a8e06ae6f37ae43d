#include "support/oracle.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tessera::test {

using std::numbers::pi;

OracleRay ray_through(const Camera& camera, Size size, double x, double y) {
  const Vec3 aside = Vec3(x - size.width / 2.0, size.height / 2.0 - y, 0) * camera.height_at(1) / size.height;
  const Transform& pose = camera.pose();
  if (camera.projection() == Projection::orthographic) return {pose * aside, -pose.linear().col(2)};
  return {pose.translation(), pose.linear() * (aside - Vec3::UnitZ())};
}

OracleHit cast(const std::vector<Triangle>& triangles, bool double_sided, const Camera& camera, Size size, double x,
               double y) {
  const OracleRay ray = ray_through(camera, size, x, y);
  OracleHit nearest;
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    // Each corner's weight is the volume that the ray spans with the opposite edge.
    const Vec3 a = triangles[i][0] - ray.origin, b = triangles[i][1] - ray.origin, c = triangles[i][2] - ray.origin;
    const Vec3 volumes(ray.direction.dot(b.cross(c)), ray.direction.dot(c.cross(a)), ray.direction.dot(a.cross(b)));
    const Vec3 weights = volumes / volumes.sum();
    if (!weights.allFinite() || weights.minCoeff() < 0 || (volumes.sum() > 0 && !double_sided)) continue;
    const double depth =
        (weights[0] * a + weights[1] * b + weights[2] * c).dot(ray.direction) / ray.direction.squaredNorm();
    if (depth < camera.near_depth().value_or(0) || depth > camera.far_depth().value_or(depth)) continue;
    if (nearest.triangle < 0 || depth < nearest.depth) nearest = {static_cast<int>(i), depth, weights};
  }
  return nearest;
}

std::optional<OracleHit> cast_clear_of_edges(const std::vector<Triangle>& triangles, bool double_sided,
                                             const Camera& camera, Size size, double x, double y) {
  constexpr double margin = 1.0 / 64;
  const OracleHit hit = cast(triangles, double_sided, camera, size, x, y);
  for (const double dx : {-margin, margin}) {
    for (const double dy : {-margin, margin}) {
      if (cast(triangles, double_sided, camera, size, x + dx, y + dy).triangle != hit.triangle) return std::nullopt;
    }
  }
  return hit;
}

Vec3 reflectance(const Material& material, const Vec3& normal, const Vec3& to_eye, const Vec3& to_light) {
  const Vec3 half = (to_eye + to_light).normalized(),
             base(material.base_color.r, material.base_color.g, material.base_color.b);
  const double nl = normal.dot(to_light), nv = std::abs(normal.dot(to_eye)), a2 = std::pow(material.roughness, 4);
  if (nl <= 0) return Vec3::Zero();
  const double distribution = a2 / (pi * std::pow(std::pow(normal.dot(half), 2) * (a2 - 1) + 1, 2));
  const double visibility = 0.5 / (nl * std::sqrt(nv * nv * (1 - a2) + a2) + nv * std::sqrt(nl * nl * (1 - a2) + a2));
  const Vec3 f0 = Vec3::Constant(0.04) * (1 - material.metallic) + base * material.metallic;
  const Vec3 fresnel = f0 + (Vec3::Ones() - f0) * std::pow(1 - to_eye.dot(half), 5);
  const Vec3 diffuse = (Vec3::Ones() - fresnel).cwiseProduct(base) * (1 - material.metallic) / pi;
  return (diffuse + fresnel * distribution * visibility) * nl;
}

Vec3 radiance_from(const Light& light, const Material& material, const Vec3& point, const Vec3& normal,
                   const Vec3& to_eye) {
  Vec3 to_light = -light.direction.normalized();
  double lux = light.intensity;
  if (light.type != LightType::directional) {
    const double distance = (light.position - point).norm();
    to_light = (light.position - point) / distance;
    lux *= std::clamp(1 - std::pow(distance / light.range, 4), 0.0, 1.0) / (distance * distance);
  }
  if (light.type == LightType::spot) {
    const double inner = std::cos(light.inner_angle * pi / 180), outer = std::cos(light.outer_angle * pi / 180);
    lux *= std::pow(std::clamp((-to_light.dot(light.direction.normalized()) - outer) / (inner - outer), 0.0, 1.0), 2);
  }
  return reflectance(material, normal, to_eye, to_light)
             .cwiseProduct(Vec3(light.color.r, light.color.g, light.color.b)) *
         lux;
}

}  // namespace tessera::test
