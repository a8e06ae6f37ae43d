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

struct Rig;
using detail::SceneData;

// The textures that a frame reads: the alpha textures only, those and the core maps, or all.
enum class TextureUse { alpha, core, all };

// The contents of a `Scene`. They are copy-on-write: they do not change while more than one scene points to them.
struct detail::SceneData {
  // Returns each texture stack that is needed for this use once, in the order of the materials.
  [[nodiscard]] std::vector<const TextureStack*> texture_stacks(TextureUse use) const;

  // Builds the mipmaps for this use, unless an earlier call has. If there is an `on_warning`, it is told of each
  // damaged image that has not been reported yet.
  void prepare_textures(TextureUse use, const std::function<void(const std::string&)>& on_warning = {}) const;
  // Builds the rasterizer's meshlets, unless an earlier call has.
  void prepare_meshes() const;

  [[nodiscard]] const MeshData& mesh_of(const Instance& instance) const { return *meshes[instance.mesh]; }
  [[nodiscard]] const MaterialData& material_of(const Instance& instance) const;

  [[nodiscard]] Transform placement(const Instance& instance) const;

  // Returns a triangle's vertices in scene coordinates. Triangles are numbered from 0.
  [[nodiscard]] std::array<Vec3, 3> corners(const Instance& instance, std::size_t triangle) const;

  Slots<MeshId, std::shared_ptr<const MeshData>> meshes{"mesh"};
  Slots<TextureId, TextureData> textures{"texture"};
  Slots<MaterialId, MaterialData> materials{"material"};
  Slots<InstanceId, Instance> instances{"instance"};
  Slots<LightId, Light> lights{"light"};
  std::vector<NamedCamera> cameras;
  std::shared_ptr<const Rig> rig;  // Null if the scene has no animations.

  std::uint64_t version = 0;  // Every change sets a new stamp.

  // Records which `prepare_` functions have run. It is replaced whenever a mesh or a material changes.
  struct Prepared {
    std::array<Lazy<std::vector<const SourceImage*>>, 3> damaged_images;  // For each `TextureUse`.
    Lazy<bool> meshes;
  };
  std::shared_ptr<Prepared> prepared = std::make_shared<Prepared>();
};

// Returns the transform from a mesh's stored positions, which are relative to `Vertices::origin`, to scene coordinates.
Transform placement_of(const MeshData& mesh, Transform transform);

// Returns the axis-aligned bounding box of `box` after a transform.
Bounds transformed(const Box& box, const Transform& transform);

// Returns the bounds of a mesh's drawn vertices. They are empty if the transform collapses the mesh to a point, or a
// surface to a line. A surface that is only flattened is still visible.
Bounds drawn_bounds(const MeshData& mesh, const Transform& placement);

}  // namespace tessera
