// The scene: meshes, textures, materials, instances, lights, objects, cameras and animations.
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
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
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
  /// If one of these is false, the instance blocks no light, or nothing blocks the light on it. Reflections and ray
  /// queries still see it. In `Mode::path`, the light of the environment and of emissive surfaces ignores both, except
  /// on the ground.
  bool casts_shadows = true;
  bool receives_shadows = true;
};

/// The placement of a model that was added to a scene as a whole: see `Scene::add`.
struct Object {
  Transform pose = Transform::Identity();  ///< Model to world; finite. It may scale, shear and mirror.
  std::optional<std::uint32_t> label{};    ///< If set, it replaces the label of each of the model's instances.
  bool visible = true;                     ///< If false, the instances are hidden and the lights read as intensity 0.
  std::string name{};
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
/// items that it touches.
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

  /// Adds a copy of a model's instances, lights, cameras and animations, as one object. The model may be any scene,
  /// even this one. Its meshes and textures are not copied, and all objects of one model have the same `MeshId`s,
  /// `MaterialId`s and `TextureId`s. Only a mesh that an animation deforms has a `MeshId` for each object.
  ///
  /// The object's instances and lights are ordinary ones, in world space. Each can be edited or removed on its own, and
  /// an edited one follows the object from its new place.
  ObjectId add(const Scene& model, const Object& object = {});

  /// Returns a copy of a mesh's arrays. It always has indices.
  [[nodiscard]] MeshArrays get(MeshId id) const;
  /// Returns a copy of a texture's texels. Throws `FileError` if they come from an image that cannot be decoded.
  [[nodiscard]] TextureImage get(TextureId id) const;
  [[nodiscard]] Material get(MaterialId id) const;
  [[nodiscard]] Instance get(InstanceId id) const;
  [[nodiscard]] Light get(LightId id) const;
  [[nodiscard]] Object get(ObjectId id) const;

  /// Returns the instance whose handle has this `number()`, such as a value of `Frame::instance_ids`.
  [[nodiscard]] InstanceId instance_id(std::uint32_t number) const;
  /// Returns the object whose handle has this `number()`.
  [[nodiscard]] ObjectId object_id(std::uint32_t number) const;
  /// Returns the object that an instance belongs to, or the null handle if the instance was added on its own.
  [[nodiscard]] ObjectId object_of(InstanceId id) const;

  /// Returns the world-space vertices of an instance's triangle. Triangles are counted from 1, in the mesh's order.
  [[nodiscard]] std::array<Vec3, 3> corners(InstanceId id, std::uint32_t triangle) const;

  /// Replaces an item in place. The handle stays valid, and every item that refers to it uses the new value.
  void replace(MeshId id, const Mesh& mesh);
  void replace(TextureId id, const Texture& texture);
  void replace(MaterialId id, const Material& material);
  void replace(InstanceId id, const Instance& instance);
  void replace(LightId id, const Light& light);
  void replace(ObjectId id, const Object& object);

  void set_transform(InstanceId id, const Transform& transform);
  void set_visible(InstanceId id, bool visible);

  /// These set an object's `pose` and `visible`. They are templates so that `{}` still means an `InstanceId`.
  void set_transform(std::same_as<ObjectId> auto id, const Transform& pose) {
    Object object = get(id);
    object.pose = pose;
    replace(id, object);
  }
  void set_visible(std::same_as<ObjectId> auto id, bool visible) {
    Object object = get(id);
    object.visible = visible;
    replace(id, object);
  }

  /// Updates a mesh's vertices, which is faster than replacing the mesh. The number of vertices must stay the same.
  /// Normals and tangents that are not passed keep their values, and may be passed only if the mesh already has them.
  void set_vertices(MeshId id, std::span<const float> positions, std::span<const float> normals = {},
                    std::span<const float> tangents = {});

  /// Gives a triangle mesh smooth normals in place of its own, and computes them again whenever `set_vertices` or an
  /// animation moves its vertices. Triangles that meet at the same positions are smoothed together, unless their
  /// normals differ by more than `crease_angle`, from 0 to 180 degrees. Lines and points stay as they are.
  ///
  /// A vertex on a crease is split, and `get` returns the copies after the original vertices. `set_vertices` takes the
  /// vertices with or without those copies, and ignores the copies and any normals. `replace` ends the smoothing.
  void smooth_normals(MeshId id, double crease_angle = 180);

  /// A hint that the visible instances, other than those that an animation moves, will stay as they are. The ray tracer
  /// then puts them into one BVH, which makes rays up to three times as fast where meshes overlap. `load` does this for
  /// its scene. Instances that are added later may move freely. Moving, hiding or removing an earlier one ends the
  /// gain.
  void make_static();

  /// Replaces every material by a matte, light grey one, which shows the shape alone. Only the alpha of each stays.
  void make_clay();

  /// Prepares the textures for pictures of `size` from these cameras. Each is reduced to the size that those need,
  /// which saves memory and decoding time, and a material that no instance uses loses its maps. Closer views are
  /// blurred.
  ///
  /// Alpha masks lose their dark fringes. A mask whose texels are smaller than pixels is replaced by its coverage, and
  /// its material becomes `AlphaMode::blend`, so that thin parts neither vanish nor thicken.
  void fit_textures(std::span<const Camera> cameras, Size size);

  /// The up direction that is usual for the model. `load` sets +Z for STL, and +Y for the other formats. Silhouette
  /// framing and thumbnails follow it, but `Renderer::render` does not. It may have any length but zero.
  [[nodiscard]] Vec3 up_axis() const;
  void set_up_axis(const Vec3& up);

  /// Evaluates an animation at the time `seconds`. The call sets every property that any animation of the same file
  /// can change: transforms, skins, morph targets, lights and cameras. The time is clamped to the animation's range.
  /// `animation` is an index into `animations()`. `threads` is an upper bound, as in `RendererOptions`.
  void pose(std::size_t animation, double seconds, int threads = 0);
  /// The same for one object, under the object's pose. `animation` is an index into `animations(id)`.
  void pose(ObjectId id, std::size_t animation, double seconds, int threads = 0);

  /// A mesh, texture or material that is still in use cannot be removed.
  void remove(MeshId id);
  void remove(TextureId id);
  void remove(MaterialId id);
  void remove(InstanceId id);
  void remove(LightId id);
  /// Removes an object's instances, lights and cameras, and those of its meshes, materials and textures that nothing
  /// else uses.
  void remove(ObjectId id);

  /// These lists are in insertion order, except that a new item may take the slot of a removed one.
  [[nodiscard]] std::vector<MeshId> meshes() const;
  [[nodiscard]] std::vector<TextureId> textures() const;
  [[nodiscard]] std::vector<MaterialId> materials() const;
  [[nodiscard]] std::vector<InstanceId> instances() const;
  [[nodiscard]] std::vector<LightId> lights() const;
  [[nodiscard]] std::vector<ObjectId> objects() const;
  /// The scene's own cameras and animations come first, and then those of each of `objects()`.
  [[nodiscard]] std::vector<NamedCamera> cameras() const;
  [[nodiscard]] std::vector<Animation> animations() const;

  /// These return an object's instances and animations, in the order of its model's.
  [[nodiscard]] std::vector<InstanceId> instances(ObjectId id) const;
  [[nodiscard]] std::vector<Animation> animations(ObjectId id) const;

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
