#pragma once

#include <tessera/scene.h>

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/lazy.h"
#include "scene/material_data.h"
#include "scene/mesh_data.h"
#include "scene/slots.h"
#include "scene/source_image.h"

namespace tessera {

struct ObjectContents;
struct RigBinding;
class StaticGroup;
using detail::SceneData;

// The textures that a frame reads: the alpha textures only, those and the core maps, or all.
enum class TextureUse { alpha, core, all };

struct ObjectData {
  Object object;
  std::shared_ptr<const ObjectContents> contents;
  std::shared_ptr<std::vector<NamedCamera>> cameras;  // In model space. They are copy-on-write, and never null.
};

// The values that an instance or a light of an object has in model space, before the object's own are applied.
struct InstancePart {
  ObjectId object{};
  Transform transform = Transform::Identity();
  std::uint32_t label = 0;
  bool visible = true;
};
struct LightPart {
  ObjectId object{};
  Vec3 position = Vec3::Zero(), direction = Vec3::Zero();
  float intensity = 0;
};

// The contents of a `Scene`. They are copy-on-write: they do not change while more than one scene points to them.
struct detail::SceneData {
  // Returns each texture stack that is needed for this use once, in the order of the materials.
  [[nodiscard]] std::vector<const TextureStack*> texture_stacks(TextureUse use) const;

  // Builds the mipmaps for this use, unless an earlier call has. If there is an `on_warning`, it is told of each
  // damaged image that has not been reported yet.
  void prepare_textures(TextureUse use, const std::function<void(const std::string&)>& on_warning = {}) const;
  // Builds the rasterizer's meshlets, unless an earlier call has.
  void prepare_meshes() const;
  // The same for the levels of detail of the instances that are visible. Culling builds those that appear later.
  void prepare_lod() const;

  [[nodiscard]] const MeshData& mesh_of(const Instance& instance) const { return *meshes[instance.mesh]; }
  [[nodiscard]] const MaterialData& material_of(const Instance& instance) const;

  // Returns whether a shadow ray may pass through the instance, so that its hits need an any-hit filter.
  [[nodiscard]] bool filters_shadow_rays(const Instance& instance) const {
    return !instance.casts_shadows || material_of(instance).filters_shadow_rays();
  }

  [[nodiscard]] Transform placement(const Instance& instance) const;

  // Returns a triangle's vertices in scene coordinates. Triangles are numbered from 0.
  [[nodiscard]] std::array<Vec3, 3> corners(const Instance& instance, std::size_t triangle) const;

  // Adds `change` to the reference counts of everything that an instance or a material uses.
  void count_users(const Instance& instance, int change);
  void count_users(const Material& material, int change);

  Slots<MeshId, std::shared_ptr<const MeshData>> meshes{"mesh"};
  Slots<TextureId, TextureData> textures{"texture"};
  Slots<MaterialId, MaterialData> materials{"material"};
  Slots<InstanceId, Instance> instances{"instance"};
  Slots<LightId, Light> lights{"light"};
  std::vector<NamedCamera> cameras;
  Vec3 up_axis = Vec3::UnitY();
  std::shared_ptr<const RigBinding> rig;            // Null if the scene has no animations of its own.
  std::shared_ptr<const StaticGroup> static_group;  // Null if `make_static` has found none.

  // `instances` and `lights` hold world-space values, so rendering never reads these three.
  Slots<ObjectId, ObjectData> objects{"object"};
  SideTable<InstanceId, InstancePart> instance_parts;
  SideTable<LightId, LightPart> light_parts;

  std::uint64_t version = 0;  // Every change sets a new stamp.

  // The address of this object identifies a scene and all of its copies, however they are edited.
  struct Lineage {};
  std::shared_ptr<const Lineage> lineage = std::make_shared<const Lineage>();

  // Records which `prepare_` functions have run. It is replaced whenever a mesh or a material changes.
  struct Prepared {
    std::array<Lazy<std::vector<const SourceImage*>>, 3> damaged_images;  // For each `TextureUse`.
    Lazy<bool> meshes, lod;
  };
  std::shared_ptr<Prepared> prepared = std::make_shared<Prepared>();
};

inline std::size_t primitives_of(const Counts& counts) { return counts.triangles + counts.lines + counts.points; }

// These throw `ArgumentError` for a value out of range, or for a handle that `scene` does not have.
void validate(const Instance& instance, const SceneData& scene);
void validate(const Light& light);

// Returns the transform from a mesh's stored positions, which are relative to `Vertices::origin`, to scene coordinates.
Transform placement_of(const MeshData& mesh, Transform transform);

// Returns the axis-aligned bounding box of `box` after a transform.
Bounds transformed(const Box& box, const Transform& transform);

// Returns the bounds of a mesh's drawn vertices. They are empty if the transform collapses the mesh to a point, or a
// surface to a line. A surface that is only flattened is still visible.
Bounds drawn_bounds(const MeshData& mesh, const Transform& placement);

}  // namespace tessera
