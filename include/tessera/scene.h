// The scene: meshes, textures, materials, instances, lights, cameras and animations.
#pragma once

#include <tessera/camera.h>
#include <tessera/export.h>
#include <tessera/geometry.h>
#include <tessera/handle.h>
#include <tessera/light.h>
#include <tessera/material.h>
#include <tessera/mesh.h>
#include <tessera/texture.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace tessera {

namespace detail {
struct SceneData;
}

/// A mesh placed in the world with a material. Any number of instances share one mesh's memory.
struct Instance {
  MeshId mesh{};
  MaterialId material{};                        ///< If null, the default `Material{}` is used.
  Transform transform = Transform::Identity();  ///< Object to world; finite. It may scale, shear and mirror.
  bool visible = true;
  std::string name{};
  std::uint32_t label = 0;  ///< A user-defined id, such as a semantic class: see `Frame::labels`.
};

/// A camera stored in a scene, such as one from a glTF file. Using it is optional: `render` takes any camera.
struct NamedCamera {
  std::string name;
  Camera camera;
};

/// An animation clip of a loaded scene.
struct Animation {
  std::string name;
  double duration = 0;  ///< Seconds.
};

/// The size of a scene, including invisible instances.
struct Counts {
  std::size_t triangles = 0;                        ///< A mesh counts once for each of its instances.
  std::size_t lines = 0, points = 0, vertices = 0;  ///< Also counted once per instance.
  std::size_t instances = 0, meshes = 0, materials = 0, textures = 0, lights = 0;
};

/// A container of everything that is rendered. An edit takes effect in the next frame, and its cost depends only on the
/// objects that it touches.
///
/// Scenes are copy-on-write: a copy takes constant time and shares memory with the original, but edits to one do not
/// affect the other. Any number of threads may read or render a scene at once, as long as no thread edits that same
/// `Scene` object. A value out of range or a stale handle throws `ArgumentError`, and leaves the scene unchanged.
class TESSERA_API Scene {
 public:
  MeshId add(const Mesh& mesh);
  TextureId add(const Texture& texture);
  MaterialId add(const Material& material);
  InstanceId add(const Instance& instance);
  LightId add(const Light& light);
  void add(const NamedCamera& camera);

  [[nodiscard]] Material get(MaterialId id) const;
  [[nodiscard]] Instance get(InstanceId id) const;
  [[nodiscard]] Light get(LightId id) const;

  /// Returns the instance whose handle has this `number()`, such as a value of `Frame::instance_ids`.
  [[nodiscard]] InstanceId instance_id(std::uint32_t number) const;

  /// Returns the world-space vertices of an instance's triangle. Triangles are counted from 1, in the mesh's order.
  [[nodiscard]] std::array<Vec3, 3> corners(InstanceId id, std::uint32_t triangle) const;

  /// Replaces an object in place. The handle stays valid, and every object that refers to it uses the new value.
  void replace(MeshId id, const Mesh& mesh);
  void replace(TextureId id, const Texture& texture);
  void replace(MaterialId id, const Material& material);
  void replace(InstanceId id, const Instance& instance);
  void replace(LightId id, const Light& light);

  void set_transform(InstanceId id, const Transform& transform);
  void set_visible(InstanceId id, bool visible);

  /// Updates a mesh's vertices, which is faster than replacing the mesh. The number of vertices must stay the same.
  /// Normals and tangents that are not passed keep their values, and may be passed only if the mesh already has them.
  void set_vertices(MeshId id, std::span<const float> positions, std::span<const float> normals = {},
                    std::span<const float> tangents = {});

  /// Evaluates an animation at the time `seconds`. The call sets every property that any of the scene's animations can
  /// change: transforms, skins, morph targets, lights and cameras. The time is clamped to the animation's range.
  /// `animation` is an index into `animations()`. `threads` is an upper bound, as in `RendererOptions`.
  void pose(std::size_t animation, double seconds, int threads = 0);

  /// A mesh, texture or material that is still in use cannot be removed.
  void remove(MeshId id);
  void remove(TextureId id);
  void remove(MaterialId id);
  void remove(InstanceId id);
  void remove(LightId id);

  /// These lists are in insertion order, except that a new object may take the slot of a removed one.
  [[nodiscard]] std::vector<MeshId> meshes() const;
  [[nodiscard]] std::vector<TextureId> textures() const;
  [[nodiscard]] std::vector<MaterialId> materials() const;
  [[nodiscard]] std::vector<InstanceId> instances() const;
  [[nodiscard]] std::vector<LightId> lights() const;
  [[nodiscard]] std::vector<NamedCamera> cameras() const;
  [[nodiscard]] std::vector<Animation> animations() const;

  /// Returns the union of the world-space bounding boxes of all visible instances, or an empty box if there are none.
  /// What cannot be seen does not count: unused vertices, triangles with two corners in one place, and instances that a
  /// scale of 0 collapses to a point, or from a surface to a line.
  [[nodiscard]] Bounds bounds() const;
  [[nodiscard]] Counts counts() const;
  /// Returns the triangles, lines, points and vertices of one instance. The other counts are 0.
  [[nodiscard]] Counts counts(InstanceId id) const;

 private:
  friend struct detail::Access;
  [[nodiscard]] const detail::SceneData& read() const;
  detail::SceneData& edit();

  std::shared_ptr<detail::SceneData> data_;
};

}  // namespace tessera
