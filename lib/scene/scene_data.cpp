#include "scene/scene_data.h"

#include <algorithm>
#include <unordered_set>

#include "core/threads.h"

namespace tessera {

namespace {

void find_damaged(const SourceImage& image, std::vector<const SourceImage*>& found) {
  if (image.is_damaged() && image.inputs.empty()) found.push_back(&image);
  for (const auto& input : image.inputs) {
    if (input) find_damaged(*input, found);
  }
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

std::vector<const TextureStack*> SceneData::texture_stacks(TextureUse use) const {
  std::vector<const TextureStack*> stacks;
  std::unordered_set<const TextureStack*> known;
  const auto add = [&](const PackedTexture& texture) {
    if (texture.stack && known.insert(texture.stack.get()).second) stacks.push_back(texture.stack.get());
  };
  for (std::size_t slot = 0; slot < materials.end(); ++slot) {
    check_interrupt(slot);
    const MaterialData* material = materials.at(slot);
    if (material == nullptr) continue;
    if (use != TextureUse::alpha) std::ranges::for_each(material->textures, add);
    if (use == TextureUse::all) std::ranges::for_each(material->extra_textures, add);
    add(material->alpha);
  }
  return stacks;
}

void SceneData::prepare_textures(TextureUse use, const std::function<void(const std::string&)>& on_warning) const {
  const auto& damaged_images = prepared->damaged_images[static_cast<int>(use)].get([&] {
    const std::vector<const TextureStack*> stacks = texture_stacks(use);
    TextureStack::prepare(stacks);
    std::vector<const SourceImage*> found;
    for (const TextureStack* stack : stacks) {
      for (const SourceImage* image : stack->images()) find_damaged(*image, found);
    }
    return found;
  });
  for (const SourceImage* image : damaged_images) {
    if (on_warning && !image->was_reported.exchange(true)) on_warning(*image->damage);
  }
}

void SceneData::prepare_meshes() const {
  prepared->meshes.get([&] {
    parallel_for(meshes.end(), [&](std::size_t slot) {
      if (const auto* mesh = meshes.at(slot)) (*mesh)->prepare();
    });
    return true;
  });
}

void SceneData::prepare_lod() const {
  prepared->lod.get([&] {
    std::unordered_set<const MeshData*> shown;
    for (const InstanceId id : instances.ids()) {
      if (instances[id].visible && !material_of(instances[id]).is_glass()) shown.insert(&mesh_of(instances[id]));
    }
    const std::vector jobs(shown.begin(), shown.end());
    parallel_for(jobs.size(), [&](std::size_t i) { jobs[i]->lod_levels(); });
    return true;
  });
}

void SceneData::count_users(const Instance& instance, int change) {
  meshes.count_users(instance.mesh, change);
  materials.count_users(instance.material, change);
}

void SceneData::count_users(const Material& material, int change) {
  for (const Map& map : maps_of(material)) textures.count_users(map.texture, change);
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
