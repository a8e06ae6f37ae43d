// The public `Scene` class: validation, copy-on-write edits and reference counts.
#include <tessera/scene.h>

#include <algorithm>
#include <utility>

#include "core/check.h"
#include "core/interrupt.h"
#include "core/threads.h"
#include "scene/objects.h"
#include "scene/scene_data.h"
#include "scene/smooth_normals.h"

namespace tessera {
namespace {

void check(const Transform& transform) {
  require(transform.affine().allFinite(), "an instance's transform must be finite");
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

void validate(const Instance& instance, const SceneData& scene) {
  check(instance.transform);
  std::ignore = scene.mesh_of(instance);
  std::ignore = scene.material_of(instance);
}

void validate(const Light& light) {
  for (const float value : {light.color.r, light.color.g, light.color.b})
    require_not_negative(value, "a light's colour");
  require_not_negative(light.intensity, "a light's intensity");
  require(light.range > 0, "a light's range must be above 0, but is ", light.range);
  require(light.position.allFinite() && light.direction.allFinite(), "a light's position and direction must be finite");
  require(light.type == LightType::point || !light.direction.isZero(0), "a light's direction cannot be zero");
  const auto [constant, linear, quadratic] = light.attenuation;
  for (const float value : {constant, linear, quadratic}) require_not_negative(value, "a light's attenuation");
  require(constant + linear + quadratic > 0, "a light's attenuation cannot be all zeros");
  require_not_negative(light.radius, "a light's radius");
  require_between(light.angular_diameter, 0, 90, "a light's angular diameter, in degrees,");
  if (light.type != LightType::spot) return;
  require(light.outer_angle > 0 && light.outer_angle <= 90,
          "a spot light's outer angle must be above 0 and at most 90 degrees, but is ", light.outer_angle);
  require_between(light.inner_angle, 0, light.outer_angle, "a spot light's inner angle, in degrees,");
}

const SceneData& Scene::read() const {
  static const SceneData empty;
  return data_ ? *data_ : empty;
}

SceneData& Scene::edit() {
  if (!data_) data_ = std::make_shared<SceneData>();
  unshare(data_).version = new_stamp();
  return *data_;
}

Vec3 Scene::up_axis() const { return read().up_axis; }

void Scene::set_up_axis(const Vec3& up) {
  require(up.allFinite() && !up.isZero(0), "a scene's up axis must be finite and not zero");
  translate_bad_alloc([&] { edit().up_axis = up; });
}

// ---- Meshes

MeshId Scene::add(const Mesh& mesh) {
  return translate_bad_alloc([&] { return invalidate_prepared(edit()).meshes.add(std::make_shared<MeshData>(mesh)); });
}

// A mesh with the same triangles counts as deformed, so that motion vectors can follow its vertices.
void Scene::replace(MeshId id, const Mesh& mesh) {
  translate_bad_alloc([&] {
    auto data = std::make_shared<const MeshData>(mesh);
    if (share_triangles(*data, *read().meshes[id]))
      data = std::make_shared<const MeshData>(*data, Mesh{mesh.positions});
    invalidate_prepared(edit()).meshes.edit(id) = std::move(data);
  });
}

void Scene::set_vertices(MeshId id, std::span<const float> positions, std::span<const float> normals,
                         std::span<const float> tangents) {
  translate_bad_alloc([&] {
    auto& mesh = invalidate_prepared(edit()).meshes.edit(id);
    mesh = with_vertices(*mesh, {.positions = positions, .normals = normals, .tangents = tangents});
  });
}

void Scene::smooth_normals(MeshId id, double crease_angle) {
  require_between(crease_angle, 0, 180, "the crease angle, in degrees,");
  if (!read().meshes[id]->is_surface()) return;
  translate_bad_alloc([&] {
    auto& mesh = invalidate_prepared(edit()).meshes.edit(id);
    mesh = smoothed(unsmoothed(mesh), crease_angle);
  });
}

MeshArrays Scene::get(MeshId id) const {
  return translate_bad_alloc([&] { return read().meshes[id]->arrays(); });
}

void Scene::remove(MeshId id) { invalidate_prepared(edit()).meshes.remove(id); }
std::vector<MeshId> Scene::meshes() const { return read().meshes.ids(); }

// ---- Textures

TextureId Scene::add(const Texture& texture) {
  return translate_bad_alloc([&] {
    return edit().textures.add({std::make_shared<SourceImage>(texture.texels), texture.sampler});
  });
}

TextureImage Scene::get(TextureId id) const {
  const TextureData& texture = read().textures[id];
  return translate_bad_alloc([&] {
    SourceImage::Texels texels;
    Arena(1).run([&] { texels = texture.image->read(); });
    TextureImage copy{Image<Rgba8>(texture.image->size), texture.sampler};
    std::copy_n(texels.get(), texture.image->area(), copy.texels.pixels().begin());
    return copy;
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
  data.count_users(material, 1);
  return id;
}

Material Scene::get(MaterialId id) const { return read().materials[id].material; }

void Scene::replace(MaterialId id, const Material& material) {
  SceneData& data = invalidate_prepared(edit());
  const MaterialData old = std::exchange(data.materials.edit(id), compile(material, data));
  data.count_users(old.material, -1);
  data.count_users(material, 1);
}

void Scene::remove(MaterialId id) {
  const Material old = get(id);
  invalidate_prepared(edit()).materials.remove(id);
  edit().count_users(old, -1);
}

std::vector<MaterialId> Scene::materials() const { return read().materials.ids(); }

// ---- Instances

InstanceId Scene::add(const Instance& instance) {
  validate(instance, read());
  const InstanceId id = edit().instances.add(instance);
  edit().count_users(instance, 1);
  return id;
}

Instance Scene::get(InstanceId id) const { return read().instances[id]; }

InstanceId Scene::instance_id(std::uint32_t number) const { return read().instances.numbered(number); }

std::array<Vec3, 3> Scene::corners(InstanceId id, std::uint32_t triangle) const {
  const Instance& instance = read().instances[id];
  require_between(triangle, 1, static_cast<double>(read().mesh_of(instance).triangle_count()),
                  "the number of the triangle");
  return read().corners(instance, triangle - 1);
}

void Scene::replace(InstanceId id, const Instance& instance) {
  validate(instance, read());
  const Instance old = get(id);
  SceneData& data = edit();
  data.instances.edit(id) = instance;
  data.count_users(old, -1);
  data.count_users(instance, 1);
  if (instance.transform.matrix() != old.transform.matrix()) set_world_transform(data, id, instance.transform);
  if (instance.visible != old.visible) set_own_visibility(data, id, instance.visible);
  if (instance.label != old.label) set_own_label(data, id, instance.label);
}

void Scene::set_transform(InstanceId id, const Transform& transform) {
  check(transform);
  set_world_transform(edit(), id, transform);
}

void Scene::set_visible(InstanceId id, bool visible) { set_own_visibility(edit(), id, visible); }

void Scene::remove(InstanceId id) {
  const Instance old = get(id);
  edit().instances.remove(id);
  edit().count_users(old, -1);
}

std::vector<InstanceId> Scene::instances() const { return read().instances.ids(); }

// ---- Lights and cameras

LightId Scene::add(const Light& light) {
  validate(light);
  return edit().lights.add(light);
}

Light Scene::get(LightId id) const { return read().lights[id]; }

void Scene::replace(LightId id, const Light& light) {
  validate(light);
  set_world_light(edit(), id, light);
}

void Scene::remove(LightId id) { edit().lights.remove(id); }
std::vector<LightId> Scene::lights() const { return read().lights.ids(); }

void Scene::add(const NamedCamera& camera) { edit().cameras.push_back(camera); }

std::vector<NamedCamera> Scene::cameras() const {
  std::vector<NamedCamera> all = read().cameras;
  for (const ObjectId id : objects()) {
    const ObjectData& owner = read().objects[id];
    for (const NamedCamera& camera : *owner.cameras) move_camera(all.emplace_back(camera).camera, owner.object.pose);
  }
  return all;
}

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
