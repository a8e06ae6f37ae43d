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

/// One appearance of a mesh. Any number of instances share a mesh's memory.
struct Instance {
  MeshId mesh{};
  MaterialId material{};                        ///< If none, `Material{}`.
  Transform transform = Transform::Identity();  ///< Finite. It may scale, shear and mirror.
  bool visible = true;
  std::string name{};
  std::uint32_t label = 0;  ///< Your own number for it, such as its class: see `Frame::labels`.
};

/// A camera that a scene carries, such as one from a file. It is only a suggestion: `render` takes any camera.
struct NamedCamera {
  std::string name;
  Camera camera;
};

/// A way in which a loaded scene can move.
struct Animation {
  std::string name;
  double duration = 0;  ///< Seconds.
};

/// How much a scene holds, hidden instances included.
struct Counts {
  std::size_t triangles = 0;                        ///< A mesh counts once for each of its instances.
  std::size_t lines = 0, points = 0, vertices = 0;  ///< Likewise.
  std::size_t instances = 0, meshes = 0, materials = 0, textures = 0, lights = 0;
};

/// Everything that a picture shows. A change appears in the next frame, and costs only what it touches.
///
/// A copy takes constant time and shares memory with its original, but changes to one do not reach the other.
/// Any number of threads may read or render a scene at once, as long as none changes that same object.
/// A value out of range or a stale handle throws `ArgumentError`, and leaves the scene as it was.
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

  /// The instance with a `number()`, such as one of `Frame::instance_ids`.
  [[nodiscard]] InstanceId instance_id(std::uint32_t number) const;

  /// Where the corners of an instance's triangle lie in the world. Triangles count from 1, in their mesh's order.
  [[nodiscard]] std::array<Vec3, 3> corners(InstanceId id, std::uint32_t triangle) const;

  /// The handle stays valid, and all that use it show the new value.
  void replace(MeshId id, const Mesh& mesh);
  void replace(TextureId id, const Texture& texture);
  void replace(MaterialId id, const Material& material);
  void replace(InstanceId id, const Instance& instance);
  void replace(LightId id, const Light& light);

  void set_transform(InstanceId id, const Transform& transform);
  void set_visible(InstanceId id, bool visible);

  /// Deforms a mesh, which is quicker than replacing it. The number of vertices stays the same.
  /// Normals and tangents that are not given keep their values; given ones must replace earlier ones.
  void set_vertices(MeshId id, std::span<const float> positions, std::span<const float> normals = {},
                    std::span<const float> tangents = {});

  /// Sets all that any of the scene's animations can change to what it is `seconds` into one of them: transforms,
  /// skins, morph targets, lights and cameras. Before its start and after its end, an animation stands still.
  /// `animation` counts from 0 in `animations()`. `threads` is an upper bound, as in `RendererOptions`.
  void pose(std::size_t animation, double seconds, int threads = 0);

  /// A mesh, texture or material that is still in use cannot be removed.
  void remove(MeshId id);
  void remove(TextureId id);
  void remove(MaterialId id);
  void remove(InstanceId id);
  void remove(LightId id);

  /// In the order of adding, except that a new thing may take the place of a removed one.
  [[nodiscard]] std::vector<MeshId> meshes() const;
  [[nodiscard]] std::vector<TextureId> textures() const;
  [[nodiscard]] std::vector<MaterialId> materials() const;
  [[nodiscard]] std::vector<InstanceId> instances() const;
  [[nodiscard]] std::vector<LightId> lights() const;
  [[nodiscard]] std::vector<NamedCamera> cameras() const;
  [[nodiscard]] std::vector<Animation> animations() const;

  /// A box around the boxes of all visible instances. It is empty if there are none.
  [[nodiscard]] Bounds bounds() const;
  [[nodiscard]] Counts counts() const;

 private:
  friend struct detail::Access;
  [[nodiscard]] const detail::SceneData& read() const;
  detail::SceneData& edit();

  std::shared_ptr<detail::SceneData> data_;
};

}  // namespace tessera
