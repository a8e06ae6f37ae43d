#include "scene/scene_data.h"

#include "core/threads.h"

namespace tessera {

namespace {

void once_for_each(const SceneData& scene, const Lazy<bool>& done, void (MaterialData::*prepare)() const) {
  done.get([&] {
    parallel_for(scene.materials.end(), [&](std::size_t slot) {
      if (const MaterialData* material = scene.materials.at(slot)) (material->*prepare)();
    });
    return true;
  });
}

// True if two of a box's three edges, which are the columns, span an area.
bool spans_area(const Eigen::Matrix3d& edges) {
  constexpr double min_sine = 1e-12;  // Below this, two edges differ only by the rounding of their transforms.
  const auto length = [](const Vec3& v) { return v.lpNorm<Eigen::Infinity>(); };
  const auto diverge = [&](const Vec3& a, const Vec3& b) {
    return length(a.cross(b)) > min_sine * length(a) * length(b);
  };
  return diverge(edges.col(0), edges.col(1)) || diverge(edges.col(1), edges.col(2)) ||
         diverge(edges.col(2), edges.col(0));
}

}  // namespace

void SceneData::prepare_alpha_textures() const { once_for_each(*this, prepared->masks, &MaterialData::prepare_alpha); }
void SceneData::prepare_materials() const { once_for_each(*this, prepared->materials, &MaterialData::prepare); }

void SceneData::prepare_meshes() const {
  prepared->meshes.get([&] {
    parallel_for(meshes.end(), [&](std::size_t slot) {
      if (const auto* mesh = meshes.at(slot)) (*mesh)->prepare();
    });
    return true;
  });
}

const MaterialData& SceneData::material_of(const Instance& instance) const {
  static const MaterialData default_material;
  return instance.material ? materials[instance.material] : default_material;
}

Transform placement_of(const MeshData& mesh, Transform transform) {
  return transform.translate(Vec3(mesh.vertices().origin().data()));
}

Transform SceneData::placement(const Instance& instance) const {
  return placement_of(mesh_of(instance), instance.transform);
}

std::array<Vec3, 3> SceneData::corners(const Instance& instance, std::size_t triangle) const {
  const MeshData& mesh = mesh_of(instance);
  const auto corner = [&, to_world = placement(instance)](int k) -> Vec3 {
    return to_world * Eigen::Vector3f(mesh.vertices().position(mesh.indices()[3 * triangle + k]).data()).cast<double>();
  };
  return {corner(0), corner(1), corner(2)};
}

Bounds transformed(const Box& box, const Transform& transform) {
  if (box.half_size[0] < 0) return {};
  const Vec3 center = transform * Eigen::Vector3f(box.center.data()).cast<double>();
  const Vec3 half_extent = transform.linear().cwiseAbs() * Eigen::Vector3f(box.half_size.data()).cast<double>();
  return {center - half_extent, center + half_extent};
}

Bounds drawn_bounds(const MeshData& mesh, const Transform& placement) {
  const Box& box = mesh.drawn_vertices().box();
  const Vec3 half_size = Eigen::Vector3f(box.half_size.data()).cast<double>();
  const bool is_visible =
      mesh.is_surface() ? spans_area(placement.linear() * half_size.asDiagonal()) : !placement.linear().isZero(0);
  return is_visible ? transformed(box, placement) : Bounds();
}

}  // namespace tessera
