// The public `Scene` class: validation, copy-on-write edits and reference counts.
#include <tessera/scene.h>

#include <algorithm>
#include <utility>

#include "core/check.h"
#include "core/interrupt.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

void check(const Transform& transform) {
  require(transform.affine().allFinite(), "an instance's transform must be finite");
}

void check(const Instance& instance, const SceneData& data) {
  check(instance.transform);
  std::ignore = data.mesh_of(instance);
  std::ignore = data.material_of(instance);
}

void check(const Light& light) {
  for (const float value : {light.color.r, light.color.g, light.color.b})
    require_not_negative(value, "a light's colour");
  require_not_negative(light.intensity, "a light's intensity");
  require(light.range > 0, "a light's range must be above 0, but is ", light.range);
  require(light.position.allFinite() && light.direction.allFinite(), "a light's position and direction must be finite");
  require(light.type == LightType::point || !light.direction.isZero(0), "a light's direction cannot be zero");
  if (light.type != LightType::spot) return;
  require(light.outer_angle > 0 && light.outer_angle <= 90,
          "a spot light's outer angle must be above 0 and at most 90 degrees, but is ", light.outer_angle);
  require_between(light.inner_angle, 0, light.outer_angle, "a spot light's inner angle, in degrees,");
}

void count_users(SceneData& data, const Instance& instance, int change) {
  data.meshes.count_users(instance.mesh, change);
  data.materials.count_users(instance.material, change);
}

void count_users(SceneData& data, const Material& material, int change) {
  for (const Map& map : maps_of(material)) data.textures.count_users(map.texture, change);
}

void count_geometry(const MeshData& mesh, Counts& counts) {
  (mesh.is_surface()                    ? counts.triangles
   : mesh.topology() == Topology::lines ? counts.lines
                                        : counts.points) += mesh.triangle_count();
  counts.vertices += mesh.vertices().size();
}

MaterialData compile(const Material& material, const SceneData& data) {
  return {material, [&](TextureId id) -> const TextureData& { return data.textures[id]; }};
}

SceneData& invalidate_prepared(SceneData& data) {
  data.prepared = std::make_shared<SceneData::Prepared>();
  return data;
}

}  // namespace

const SceneData& Scene::read() const {
  static const SceneData empty;
  return data_ ? *data_ : empty;
}

SceneData& Scene::edit() {
  if (!data_) data_ = std::make_shared<SceneData>();
  unshare(data_).version = new_stamp();
  return *data_;
}

// ---- Meshes

MeshId Scene::add(const Mesh& mesh) {
  return translate_bad_alloc([&] { return invalidate_prepared(edit()).meshes.add(std::make_shared<MeshData>(mesh)); });
}

void Scene::replace(MeshId id, const Mesh& mesh) {
  translate_bad_alloc([&] { invalidate_prepared(edit()).meshes.edit(id) = std::make_shared<MeshData>(mesh); });
}

void Scene::set_vertices(MeshId id, std::span<const float> positions, std::span<const float> normals,
                         std::span<const float> tangents) {
  translate_bad_alloc([&] {
    auto& mesh = invalidate_prepared(edit()).meshes.edit(id);
    mesh = std::make_shared<MeshData>(*mesh, Mesh{.positions = positions, .normals = normals, .tangents = tangents});
  });
}

void Scene::remove(MeshId id) { invalidate_prepared(edit()).meshes.remove(id); }
std::vector<MeshId> Scene::meshes() const { return read().meshes.ids(); }

// ---- Textures

TextureId Scene::add(const Texture& texture) {
  return translate_bad_alloc([&] {
    return edit().textures.add({std::make_shared<SourceImage>(texture.texels), texture.sampler});
  });
}

void Scene::replace(TextureId id, const Texture& texture) {
  translate_bad_alloc([&] {
    edit().textures.edit(id) = {std::make_shared<SourceImage>(texture.texels), texture.sampler};
  });
  for (const MaterialId user : materials()) {
    const Material& material = read().materials[user].material;
    if (std::ranges::count(maps_of(material), id, &Map::texture) > 0) replace(user, Material(material));
  }
}

void Scene::remove(TextureId id) { edit().textures.remove(id); }
std::vector<TextureId> Scene::textures() const { return read().textures.ids(); }

// ---- Materials

MaterialId Scene::add(const Material& material) {
  SceneData& data = invalidate_prepared(edit());
  const MaterialId id = data.materials.add(compile(material, data));
  count_users(data, material, 1);
  return id;
}

Material Scene::get(MaterialId id) const { return read().materials[id].material; }

void Scene::replace(MaterialId id, const Material& material) {
  SceneData& data = invalidate_prepared(edit());
  const MaterialData old = std::exchange(data.materials.edit(id), compile(material, data));
  count_users(data, old.material, -1);
  count_users(data, material, 1);
}

void Scene::remove(MaterialId id) {
  const Material old = get(id);
  invalidate_prepared(edit()).materials.remove(id);
  count_users(edit(), old, -1);
}

std::vector<MaterialId> Scene::materials() const { return read().materials.ids(); }

// ---- Instances

InstanceId Scene::add(const Instance& instance) {
  check(instance, read());
  const InstanceId id = edit().instances.add(instance);
  count_users(edit(), instance, 1);
  return id;
}

Instance Scene::get(InstanceId id) const { return read().instances[id]; }

InstanceId Scene::instance_id(std::uint32_t number) const {
  const auto& all = read().instances;
  require(number > 0 && number <= all.end() && all.at(number - 1) != nullptr, "the scene has no instance number ",
          number);
  return all.id_at(number - 1);
}

std::array<Vec3, 3> Scene::corners(InstanceId id, std::uint32_t triangle) const {
  const Instance& instance = read().instances[id];
  require_between(triangle, 1, static_cast<double>(read().mesh_of(instance).triangle_count()),
                  "the number of the triangle");
  return read().corners(instance, triangle - 1);
}

void Scene::replace(InstanceId id, const Instance& instance) {
  check(instance, read());
  const Instance old = std::exchange(edit().instances.edit(id), instance);
  count_users(edit(), old, -1);
  count_users(edit(), instance, 1);
}

void Scene::set_transform(InstanceId id, const Transform& transform) {
  check(transform);
  edit().instances.edit(id).transform = transform;
}

void Scene::set_visible(InstanceId id, bool visible) { edit().instances.edit(id).visible = visible; }

void Scene::remove(InstanceId id) {
  const Instance old = get(id);
  edit().instances.remove(id);
  count_users(edit(), old, -1);
}

std::vector<InstanceId> Scene::instances() const { return read().instances.ids(); }

// ---- Lights and cameras

LightId Scene::add(const Light& light) {
  check(light);
  return edit().lights.add(light);
}

Light Scene::get(LightId id) const { return read().lights[id]; }

void Scene::replace(LightId id, const Light& light) {
  check(light);
  edit().lights.edit(id) = light;
}

void Scene::remove(LightId id) { edit().lights.remove(id); }
std::vector<LightId> Scene::lights() const { return read().lights.ids(); }

void Scene::add(const NamedCamera& camera) { edit().cameras.push_back(camera); }
std::vector<NamedCamera> Scene::cameras() const { return read().cameras; }

// ---- Bounds and counts

Bounds Scene::bounds() const {
  return translate_bad_alloc([&data = read()] {
    Bounds bounds;
    for (std::size_t slot = 0; slot < data.instances.end(); ++slot) {
      check_interrupt(slot);
      const Instance* instance = data.instances.at(slot);
      if (instance == nullptr || !instance->visible) continue;
      bounds.extend(drawn_bounds(data.mesh_of(*instance), data.placement(*instance)));
    }
    return bounds;
  });
}

Counts Scene::counts() const {
  const SceneData& data = read();
  Counts counts{.instances = data.instances.size(),
                .meshes = data.meshes.size(),
                .materials = data.materials.size(),
                .textures = data.textures.size(),
                .lights = data.lights.size()};
  for (const InstanceId id : instances()) count_geometry(data.mesh_of(data.instances[id]), counts);
  return counts;
}

Counts Scene::counts(InstanceId id) const {
  Counts counts;
  count_geometry(read().mesh_of(read().instances[id]), counts);
  return counts;
}

}  // namespace tessera
