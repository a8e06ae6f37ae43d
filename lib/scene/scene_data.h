#pragma once

#include <tessera/scene.h>

#include <memory>
#include <vector>

#include "core/lazy.h"
#include "scene/material_data.h"
#include "scene/mesh_data.h"
#include "scene/slots.h"
#include "scene/source_image.h"

namespace tessera {

struct Rig;
using detail::SceneData;

// What a `Scene` holds. While more than one scene points to it, it does not change.
struct detail::SceneData {
  // Each builds what frames need and is not built yet: the mip levels of alpha, all mip levels, and the rasterizer's
  // clusters.
  void prepare_masks() const;
  void prepare_materials() const;
  void prepare_meshes() const;

  [[nodiscard]] const MeshData& mesh_of(const Instance& instance) const { return *meshes[instance.mesh]; }
  [[nodiscard]] const MaterialData& material_of(const Instance& instance) const;

  [[nodiscard]] Transform placement(const Instance& instance) const;

  // In the world. Triangles count from 0.
  [[nodiscard]] std::array<Vec3, 3> corners(const Instance& instance, std::size_t triangle) const;

  Slots<MeshId, std::shared_ptr<const MeshData>> meshes{"mesh"};
  Slots<TextureId, TextureData> textures{"texture"};
  Slots<MaterialId, MaterialData> materials{"material"};
  Slots<InstanceId, Instance> instances{"instance"};
  Slots<LightId, Light> lights{"light"};
  std::vector<NamedCamera> cameras;
  std::shared_ptr<const Rig> rig;  // null if there are no animations

  std::uint64_t version = 0;  // a stamp, renewed by every change

  // Renewed whenever a mesh or a material changes.
  struct Prepared {
    Lazy<bool> masks, materials, meshes;
  };
  std::shared_ptr<Prepared> prepared = std::make_shared<Prepared>();
};

// From a mesh's stored positions to the world.
Transform placement_of(const MeshData& mesh, Transform transform);

// The box around `box` after a transform.
Bounds transformed(const Box& box, const Transform& transform);

}  // namespace tessera
