#include "support/oracle.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace tessera::test {

using std::numbers::pi;

namespace {

// The equations of OpenCV's calib3d manual.
Eigen::Vector2d through_opencv_lens(const Intrinsics& lens, double x, double y) {
  const auto [k1, k2, p1, p2, k3, k4, k5, k6] = lens.distortion;
  const double r2 = x * x + y * y, radial = (1 + k1 * r2 + k2 * r2 * r2 + k3 * r2 * r2 * r2) /
                                            (1 + k4 * r2 + k5 * r2 * r2 + k6 * r2 * r2 * r2);
  return {lens.fx * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)) + lens.cx + 0.5,
          lens.fy * (y * radial + p1 * (r2 + 2 * y * y) + 2 * p2 * x * y) + lens.cy + 0.5};
}

}  // namespace

Eigen::Vector2d pixel_of(const Camera& camera, Size size, const Vec3& point) {
  const Vec3 local = camera.pose().linear().transpose() * (point - camera.pose().translation());
  const double depth = camera.projection() == Projection::perspective ? -local.z() : 1;
  return through_opencv_lens(camera.intrinsics(size), local.x() / depth, -local.y() / depth);
}

OracleRay ray_through(const Camera& camera, Size size, double x, double y) {
  const Intrinsics lens = camera.intrinsics(size);
  Vec3 offset = Vec3::Zero();
  for (int step = 0; step < (lens.distortion == Distortion{} ? 1 : 30); ++step) {
    const Eigen::Vector2d projected = through_opencv_lens(lens, offset.x(), -offset.y());
    offset += Vec3((x - projected.x()) / lens.fx, (projected.y() - y) / lens.fy, 0);
  }
  const Transform& pose = camera.pose();
  if (camera.projection() == Projection::orthographic) return {pose * offset, -pose.linear().col(2)};
  return {pose.translation(), pose.linear() * (offset - Vec3::UnitZ())};
}

OracleHit cast(const std::vector<Triangle>& triangles, bool double_sided, const Camera& camera, Size size, double x,
               double y) {
  const OracleRay ray = ray_through(camera, size, x, y);
  OracleHit nearest;
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    // Each barycentric coordinate is proportional to the volume that the ray spans with the opposite edge.
    const Vec3 a = triangles[i][0] - ray.origin, b = triangles[i][1] - ray.origin, c = triangles[i][2] - ray.origin;
    const Vec3 volumes(ray.direction.dot(b.cross(c)), ray.direction.dot(c.cross(a)), ray.direction.dot(a.cross(b)));
    const Vec3 barycentrics = volumes / volumes.sum();
    if (!barycentrics.allFinite() || barycentrics.minCoeff() < 0 || (volumes.sum() > 0 && !double_sided)) continue;
    const double depth = (barycentrics[0] * a + barycentrics[1] * b + barycentrics[2] * c).dot(ray.direction) /
                         ray.direction.squaredNorm();
    if (depth < camera.near_depth().value_or(0) || depth > camera.far_depth().value_or(depth)) continue;
    if (nearest.triangle < 0 || depth < nearest.depth) nearest = {static_cast<int>(i), depth, barycentrics};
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

std::vector<Vec3> hemisphere_directions(int count) {
  std::vector<Vec3> directions;
  directions.reserve(count);
  for (int i = 0; i < count; ++i) {
    const double z = (i + 0.5) / count, radius = std::sqrt(1 - z * z), azimuth = 2 * pi * std::numbers::phi * i;
    directions.emplace_back(radius * std::cos(azimuth), radius * std::sin(azimuth), z);
  }
  return directions;
}

double integrate_hemisphere(const std::function<double(const Vec3&)>& function) {
  constexpr int count = 20'000;
  double sum = 0;
  for (const Vec3& direction : hemisphere_directions(count)) sum += function(direction);
  return sum * 2 * pi / count;
}

double sheen_reflectance(double roughness, const Vec3& to_eye, const Vec3& to_light) {
  const double power = 1 / (roughness * roughness), nl = to_light.z(), nv = to_eye.z(),
               nh = (to_eye + to_light).normalized().z();
  const double distribution = (2 + power) * std::pow(1 - nh * nh, power / 2) / (2 * pi);
  return distribution * nl / (4 * (nl + nv - nl * nv));
}

namespace {

double ggx_visibility(double nl, double nv, double a2) {
  return 0.5 / (nl * std::sqrt(nv * nv * (1 - a2) + a2) + nv * std::sqrt(nl * nl * (1 - a2) + a2));
}

// Integrates GGX by importance sampling its normal distribution function.
Eigen::Array2d integrate_ggx(double nv, double roughness) {
  constexpr int count = 4000;
  const double a2 = std::pow(std::max(roughness, 0.02), 4);
  const Vec3 to_eye(std::sqrt(1 - nv * nv), 0, nv);
  Eigen::Array2d sum(0, 0);
  for (int i = 0; i < count; ++i) {
    const double u = (i + 0.5) / count, azimuth = 2 * pi * std::numbers::phi * i, slope = std::sqrt(a2 * u / (1 - u));
    const Vec3 half = Vec3(slope * std::cos(azimuth), slope * std::sin(azimuth), 1).normalized();
    const double vh = to_eye.dot(half), nl = 2 * vh * half.z() - nv, schlick = std::pow(1 - vh, 5);
    if (nl > 0) sum += Eigen::Array2d(1 - schlick, schlick) * 4 * ggx_visibility(nl, nv, a2) * nl * vh / half.z();
  }
  return sum / count;
}

}  // namespace

Eigen::Array2d ggx_directional_albedo(double nv, double roughness) {
  constexpr int steps = 50;
  static std::map<std::pair<int, double>, Eigen::Array2d> cache;
  const auto at = [&](int step) {
    if (!cache.contains({step, roughness}))
      cache[{step, roughness}] = integrate_ggx(std::pow(step / double{steps}, 2) * 0.9999 + 1e-4, roughness);
    return cache[{step, roughness}];
  };
  const double coordinate = std::sqrt(std::clamp(nv, 0.0, 1.0)) * steps;
  const int step = std::min(static_cast<int>(coordinate), steps - 1);
  return at(step) + (at(step + 1) - at(step)) * (coordinate - step);
}

Vec3 reflectance(const Material& material, const Vec3& normal, const Vec3& to_eye, const Vec3& to_light) {
  using Rgb = Eigen::Array3d;
  const Vec3 half = (to_eye + to_light).normalized();
  const double nl = normal.dot(to_light), nv = std::abs(normal.dot(to_eye)), a2 = std::pow(material.roughness, 4);
  if (nl <= 0) return Vec3::Zero();
  const double lobe =
      a2 / (pi * std::pow(std::pow(normal.dot(half), 2) * (a2 - 1) + 1, 2)) * ggx_visibility(nl, nv, a2);
  const Eigen::Array2d albedo = ggx_directional_albedo(normal.dot(to_eye), material.roughness);
  const auto layer = [&](const Rgb& f0, double f90, const Rgb& color) -> Rgb {
    const Rgb gain = 1 + f0 * (1 / albedo.sum() - 1), fresnel = f0 + (f90 - f0) * std::pow(1 - to_eye.dot(half), 5);
    return gain * fresnel * lobe + color / pi * (1 - (gain * (f0 * albedo[0] + f90 * albedo[1])).maxCoeff());
  };
  const Rgb base = rgb(material.base_color),
            f0 = std::pow((material.ior - 1) / (material.ior + 1), 2) * rgb(material.specular_color);
  return nl * (material.metallic * layer(base, 1, Rgb::Zero()) +
               (1 - material.metallic) * layer(f0.min(1) * material.specular, material.specular, base));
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
  return reflectance(material, normal, to_eye, to_light).cwiseProduct(rgb(light.color)) * lux;
}

}  // namespace tessera::test
