// A scene in which materials, textures and meshes are values that belong to the instances that use them.
#pragma once

#include <map>
#include <set>

#include "materials.h"

namespace tessera::python {

// Edits hold the GIL, and a call that releases the GIL works on a copy of `scene`, so threads never race.
class EditedScene {
 public:
  EditedScene() = default;
  explicit EditedScene(Scene initial) : scene(std::move(initial)) {}

  // Reads a `tessera.Material`, and adds those of its textures that the scene lacks.
  Material import_material(nb::handle value);

  ObjectId add(const Scene& model, const Object& object);
  void set_material(std::span<const InstanceId> instances, nb::handle value);

  // Moves the vertices of one instance. Others that share its mesh keep their shape.
  void set_vertices(InstanceId id, std::span<const float> positions, std::span<const float> normals,
                    std::span<const float> tangents);
  void smooth_normals(InstanceId id, double crease_angle);

  // These also remove the meshes, materials and textures that nothing uses any more.
  void remove(InstanceId id);
  void remove(ObjectId id);

  Scene scene;

 private:
  void edit_own_mesh(InstanceId id, const std::function<void(Scene&, MeshId)>& edit);
  void release(MaterialId id);
  void release(const Instance& instance);

  std::map<TextureId, TextureId> imported_;  // By the id that a texture has in its home.
  std::set<MeshId> unshared_;                // Meshes that are known to have one instance.
};

inline Scene& scene_of(nb::handle value, const Name& name = "scene") {
  return unwrap<EditedScene>(value, name, "a tessera.Scene").scene;
}

}  // namespace tessera::python
