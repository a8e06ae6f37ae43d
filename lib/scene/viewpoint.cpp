#include "scene/viewpoint.h"

#include <algorithm>
#include <limits>

namespace tessera {
namespace {

template <int Rows>
Matrix<Rows> plain_rows(const Eigen::Matrix<double, Rows, 3>& linear, const Eigen::Matrix<double, Rows, 1>& offset) {
  Matrix<Rows> rows;
  for (int i = 0; i < Rows; ++i) {
    const Xyz row = plain(linear.row(i));
    rows[i] = {row[0], row[1], row[2], static_cast<float>(offset[i])};
  }
  return rows;
}

// The inverse's transpose times the determinant. Unlike the inverse, it exists for a flattened object too.
Eigen::Matrix3d cofactors(const Eigen::Matrix3d& m) {
  Eigen::Matrix3d result;
  result << m.col(1).cross(m.col(2)), m.col(2).cross(m.col(0)), m.col(0).cross(m.col(1));
  return result;
}

}  // namespace

Viewpoint::Viewpoint(const Camera& camera, Size size) : camera_(camera), size_(size) {
  const double pixels_per_unit = size.height / camera.height_at(1);
  const Eigen::Matrix3d to_camera = camera.pose().linear().inverse();
  world_to_clip_.row(clip_x) = pixels_per_unit * to_camera.row(0);
  world_to_clip_.row(clip_y) = -pixels_per_unit * to_camera.row(1);
  world_to_clip_.row(clip_depth) = -to_camera.row(2);
  world_to_clip_.row(clip_w) =
      world_to_clip_.row(clip_depth) * (camera.projection() == Projection::perspective ? 1 : 0);
}

View Viewpoint::view(int samples) const {
  const bool perspective = camera_.projection() == Projection::perspective;
  const auto axes = camera_.pose().linear();
  const double pixel = camera_.height_at(1) / size_.height;
  const Xyz right = plain(pixel * axes.col(0)), down = plain(-pixel * axes.col(1));
  const double far_depth = camera_.far_depth().value_or(std::numeric_limits<double>::infinity());
  return {.size = size_,
          .samples = samples,
          .perspective = perspective,
          .near_depth = static_cast<float>(camera_.near_depth().value_or(0)),
          .far_depth = far_depth > std::numeric_limits<float>::max() ? std::numeric_limits<float>::infinity()
                                                                     : static_cast<float>(far_depth),
          .forward = plain(-axes.col(2)),
          .spread = perspective ? RaySpread{{}, {}, right, down} : RaySpread{right, down, {}, {}}};
}

Matrix<4> Viewpoint::to_clip(const Transform& placement) const {
  Eigen::Vector4d offset = world_to_clip_ * (placement.translation() - camera_.pose().translation());
  if (camera_.projection() == Projection::orthographic) offset[clip_w] = 1;
  return plain_rows<4>(world_to_clip_ * placement.linear(), offset);
}

Draw Viewpoint::draw(const MeshData& mesh, const MaterialData& material, const Transform& placement) const {
  const Eigen::Matrix3d linear = placement.linear(), cofactor = cofactors(linear);
  const Vec3 offset = placement.translation() - camera_.pose().translation();
  const double determinant = linear.col(0).dot(cofactor.col(0));
  const double normal_scale =
      (determinant < 0 ? -1 : 1) / std::max(cofactor.norm(), std::numeric_limits<double>::min());

  Xyzw eye{};
  if (!material.material.double_sided && determinant != 0) {
    const bool perspective = camera_.projection() == Projection::perspective;
    const Vec3 in_world = perspective ? Vec3(-offset) : Vec3(camera_.pose().linear().col(2));
    const Xyz in_mesh = plain(cofactor.transpose() * in_world / determinant);
    eye = {in_mesh[0], in_mesh[1], in_mesh[2], perspective ? 1.0f : 0.0f};
  }
  return {.mesh = &mesh,
          .material = &material,
          .to_clip = to_clip(placement),
          .to_world = plain_rows<3>(linear, offset),
          .normal_to_world = plain_rows<3>(normal_scale * cofactor, Vec3::Zero()),
          .eye = eye,
          .mirrored = determinant < 0};
}

Xyz Viewpoint::locate(const Vec3& point) const { return plain(point - camera_.pose().translation()); }

}  // namespace tessera
