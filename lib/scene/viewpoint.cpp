#include "scene/viewpoint.h"

#include <algorithm>
#include <limits>

#include "core/threads.h"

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

// Returns the inverse transpose times the determinant. Unlike the inverse, it also exists for a flattened object.
Eigen::Matrix3d cofactors(const Eigen::Matrix3d& m) {
  Eigen::Matrix3d result;
  result << m.col(1).cross(m.col(2)), m.col(2).cross(m.col(0)), m.col(0).cross(m.col(1));
  return result;
}

std::optional<PixelDistortion> pixel_distortion_of(const Camera& camera, const Intrinsics& lens) {
  if (is_rectilinear(camera.projection(), lens.distortion)) return std::nullopt;
  const auto [mapping, n, d, p1, p2, max_r2] = lens_model_of(camera.projection(), lens.distortion);
  const auto f = [](double value) { return static_cast<float>(value); };
  const auto axes = camera.pose().linear();
  return PixelDistortion{
      .model = {mapping, {f(n[0]), f(n[1]), f(n[2]), f(n[3])}, {f(d[0]), f(d[1]), f(d[2])}, f(p1), f(p2), f(max_r2)},
      .center = {f(lens.cx + 0.5), f(lens.cy + 0.5)},
      .focal = {f(lens.fx), f(lens.fy)},
      .right = plain(axes.col(0)),
      .down = plain(-axes.col(1)),
      .forward = plain(-axes.col(2))};
}

Intrinsics rescaled(const Intrinsics& lens, Size from, Size to) {
  if (from == to) return lens;
  const double across = static_cast<double>(to.width) / from.width, down = static_cast<double>(to.height) / from.height;
  return {lens.fx * across, lens.fy * down, (lens.cx + 0.5) * across - 0.5, (lens.cy + 0.5) * down - 0.5,
          lens.distortion};
}

}  // namespace

// Only intrinsics in pixels do not scale with the image.
Camera rescaled(Camera camera, Size from, Size to) {
  const auto members = detail::Access::members(camera);
  if (const auto units = std::get<3>(members); units == decltype(units)::pixels)
    std::get<Intrinsics&>(members) = rescaled(camera.intrinsics(from), from, to);
  return camera;
}

// +X becomes the right of a camera that looks straight down, as `look_at` defines it.
Eigen::Matrix3d upright_axes(const Vec3& up) {
  const Eigen::Matrix3d from_above = look_at(up, Vec3::Zero(), up).linear();
  return (Eigen::Matrix3d() << from_above.col(0), from_above.col(2), -from_above.col(1)).finished();
}

Viewpoint::Viewpoint(const Camera& camera, Size size, Size full_size)
    : camera_(camera),
      size_(size),
      full_size_(full_size),
      lens_(rescaled(camera.intrinsics(full_size), full_size, size)),
      off_center_(lens_.cx - (size.width - 1) / 2.0, lens_.cy - (size.height - 1) / 2.0) {
  const Eigen::Matrix3d to_camera = camera.pose().linear().inverse();
  world_to_clip_.row(clip_depth) = -to_camera.row(2);
  world_to_clip_.row(clip_w) =
      world_to_clip_.row(clip_depth) * (camera.projection() != Projection::orthographic ? 1 : 0);
  world_to_clip_.row(clip_x) = lens_.fx * to_camera.row(0) + off_center_.x() * world_to_clip_.row(clip_w);
  world_to_clip_.row(clip_y) = -lens_.fy * to_camera.row(1) + off_center_.y() * world_to_clip_.row(clip_w);
}

ViewConstants Viewpoint::view(int samples) const {
  const bool perspective = camera_.projection() != Projection::orthographic;
  const auto axes = camera_.pose().linear();
  const Vec3 right = axes.col(0) / lens_.fx, down = -axes.col(1) / lens_.fy, axis = -axes.col(2);
  const Vec3 to_center = -off_center_.x() * right - off_center_.y() * down;
  const double far_depth = camera_.far_depth().value_or(std::numeric_limits<double>::infinity());
  const std::optional<PixelDistortion> distortion = pixel_distortion_of(camera_, lens_);
  return {.size = size_,
          .samples = samples,
          .perspective = perspective,
          .near_depth = static_cast<float>(camera_.near_depth().value_or(0)),
          .far_depth = far_depth > std::numeric_limits<float>::max() ? std::numeric_limits<float>::infinity()
                                                                     : static_cast<float>(far_depth),
          .axis = plain(axis),
          .origin = perspective ? Xyz{} : plain(to_center),
          .forward = plain(perspective ? axis + to_center : axis),
          .differentials = perspective ? CameraDifferentials{{}, {}, plain(right), plain(down), distortion.has_value()}
                                       : CameraDifferentials{plain(right), plain(down), {}, {}, false},
          .to_clip = to_clip(from_eye()),
          .window = {0, 0, size_.width, size_.height},
          .distortion = distortion};
}

Matrix<4> Viewpoint::to_clip(const Transform& placement) const {
  Eigen::Vector4d offset = world_to_clip_ * (placement.translation() - eye());
  if (camera_.projection() == Projection::orthographic)
    offset += Eigen::Vector4d(off_center_.x(), off_center_.y(), 1, 0);
  return plain_rows<4>(world_to_clip_ * placement.linear(), offset);
}

Matrix<3> Viewpoint::to_world(const Transform& placement) const {
  return plain_rows<3>(placement.linear(), placement.translation() - eye());
}

Draw Viewpoint::draw(const SceneData& scene, const Instance& instance) const {
  const MaterialData& material = scene.material_of(instance);
  const Transform placement = scene.placement(instance);
  const Eigen::Matrix3d linear = placement.linear(), cofactor = cofactors(linear);
  const Vec3 offset = placement.translation() - camera_.pose().translation();
  const double determinant = linear.col(0).dot(cofactor.col(0));
  const double normal_scale =
      (determinant < 0 ? -1 : 1) / std::max(cofactor.norm(), std::numeric_limits<double>::min());

  Xyzw eye{};
  if (!material.material.double_sided && determinant != 0) {
    const bool perspective = camera_.projection() != Projection::orthographic;
    const Vec3 in_world = perspective ? Vec3(-offset) : Vec3(camera_.pose().linear().col(2));
    const Xyz in_mesh = plain(cofactor.transpose() * in_world / determinant);
    eye = {in_mesh[0], in_mesh[1], in_mesh[2], perspective ? 1.0f : 0.0f};
  }
  return {.mesh = &scene.mesh_of(instance),
          .material = &material,
          .to_clip = to_clip(placement),
          .to_world = to_world(placement),
          .normal_to_world = plain_rows<3>(normal_scale * cofactor, Vec3::Zero()),
          .eye = eye,
          .mirrored = determinant < 0,
          .receives_shadows = instance.receives_shadows,
          .label = instance.label};
}

Xyz Viewpoint::locate(const Vec3& point) const { return plain(point - camera_.pose().translation()); }

void fill_all_draws(const SceneData& scene, const Viewpoint& viewpoint, DrawTable& draws) {
  constexpr std::size_t instances_per_task = 256;
  draws.reserve(scene.instances.end());
  parallel_for(scene.instances.end(), instances_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Instance* instance = scene.instances.at(slot);
      if (instance == nullptr || !instance->visible) continue;
      draws[slot + 1] = viewpoint.draw(scene, *instance);
    }
  });
}

}  // namespace tessera
