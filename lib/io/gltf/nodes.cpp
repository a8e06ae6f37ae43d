// Traverses a glTF scene. Any number of nodes can share a mesh, a light or a camera, so whatever a node copies of them
// counts against a limit.
#include "io/gltf/nodes.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include "io/gltf/cameras_lights.h"
#include "io/gltf/meshes.h"
#include "io/gltf/rig.h"

namespace tessera::gltf {
namespace {

// Names are cut to the first length, in bytes. The limit on instances covers a name up to the second.
constexpr std::size_t max_name_length = 1024, uncounted_name_length = 64;

// Returns the root nodes of the requested scene, or else of the default scene, or else of the first scene. If the file
// has no scenes, returns all nodes without a parent.
std::vector<int> root_nodes(const Document& document, const Rig& rig) {
  const Value scenes = document["scenes"];
  const std::string& wanted = document.loader.options().scene;
  std::vector<int> roots;
  if (wanted.empty() && !document["scene"] && scenes.size() == 0) {
    std::ranges::copy_if(rig.order, std::back_inserter(roots), [&](int node) { return rig.nodes[node].parent < 0; });
    return roots;
  }
  const std::size_t chosen = !wanted.empty()     ? scenes.index_named(wanted, "scene")
                             : document["scene"] ? document["scene"].index_in(scenes)
                                                 : 0;
  for (const Value& root : scenes.element(chosen)["nodes"].elements())
    roots.push_back(static_cast<int>(root.index_in(document["nodes"])));
  return roots;
}

// Returns an object's name, cut between two UTF-8 characters if it is too long.
std::string short_name(const Value& object) {
  if (!object["name"]) return "";
  const std::string& name = object["name"].string();
  std::size_t length = std::min(name.size(), max_name_length);
  while (length > 0 && (name[length] & 0xc0) == 0x80) --length;
  return name.substr(0, length);
}

class SceneBuilder {
 public:
  SceneBuilder(Document& document, RigBinding& binding)
      : document_(document),
        loader_(document.loader),
        binding_(binding),
        rig_(*binding.rig),
        meshes_(document),
        world_(rig_.nodes, rig_.order),
        hidden_(rig_.nodes.size()) {
    for (const int node : rig_.order) {
      const Value visible = document["nodes"].element(node)["extensions"]["KHR_node_visibility"]["visible"];
      const int parent = rig_.nodes[node].parent;
      hidden_[node] = (visible && !visible.boolean()) || (parent >= 0 && hidden_[parent]);
    }
  }

  // Traverses the nodes depth first, in file order. It uses no recursion, since a deep hierarchy could overflow the
  // stack.
  void add(std::vector<int> pending) {
    std::vector<bool> visited(rig_.nodes.size());
    for (std::ranges::reverse(pending); !pending.empty();) {
      const int index = pending.back();
      pending.pop_back();
      const Value node = document_["nodes"].element(index), children = node["children"];
      if (visited[index]) node.fail("the node is reached twice in the scene");
      visited[index] = true;
      if (node["mesh"]) add_mesh(node, index);
      if (const Value light = node["extensions"]["KHR_lights_punctual"]["light"]; light && !hidden_[index])
        add_light(light, index);
      if (node["camera"]) add_camera(node, index);
      for (std::size_t i = children.size(); i-- > 0;)
        pending.push_back(static_cast<int>(children.element(i).integer()));
    }
  }

 private:
  void add_mesh(const Value& node, int index) {
    const std::vector<Transform> offsets = read_instance_transforms(document_, node);
    if (offsets.empty()) return;
    Instance instance{.visible = !hidden_[index], .name = short_name(node)};
    if (instance.name.empty()) instance.name = short_name(node["mesh"].lookup_in(document_["meshes"]));
    if (instance.name.empty()) instance.name = text("node ", index);
    for (MeshReader::Primitive& primitive : meshes_.get(node["mesh"])) {
      const int skin = skin_for(primitive, node["skin"]);
      instance.mesh = mesh_for(primitive, index, skin);
      instance.material = primitive.material;
      for (const Transform& offset : offsets) {
        count_name(instance.name);
        instance.transform = world_[index] * offset;
        const InstanceId id = node.with_error_context([&] { return loader_.add(instance); });
        if (skin >= 0) binding_.deformed.back().skinned_instances.push_back(id);
        if (skin < 0 && !rig_.clips.empty()) binding_.attachments.push_back({index, id, offset});
      }
    }
  }

  // Returns the index of the skin that deforms the primitive, or -1.
  [[nodiscard]] int skin_for(const MeshReader::Primitive& primitive, const Value& reference) const {
    if (!reference || !primitive.deformer || primitive.deformer->influences.empty()) return -1;
    const std::size_t skin = reference.index_in(document_["skins"]), joints = rig_.skins[skin].joints.size();
    const std::vector<std::uint32_t>& used = primitive.deformer->used_joints;
    if (!used.empty() && used.back() >= joints)
      reference.fail("has ", joints, " joints, but the mesh uses ", used.back() + 1);
    return static_cast<int>(skin);
  }

  // A skinned or morphed primitive gets a separate mesh for each node. Static primitives share one mesh.
  MeshId mesh_for(MeshReader::Primitive& primitive, int node, int skin) {
    if (skin < 0 && (!primitive.deformer || primitive.deformer->targets.empty())) {
      if (!primitive.shared) primitive.shared = loader_.add(primitive.mesh);
      return primitive.shared;
    }
    loader_.count_against(&LoadLimits::vertices, primitive.mesh->vertices().size());
    // Each further copy is posed on its own, and has its own acceleration structures.
    if (std::exchange(primitive.has_deformed_copy, true)) {
      loader_.count_against(&LoadLimits::triangles, primitive.mesh->triangle_count());
      loader_.count_against(&LoadLimits::bytes, primitive.deformer->byte_count());
    }
    binding_.deformed.push_back({node, skin, loader_.add(primitive.mesh), primitive.deformer});
    return binding_.deformed.back().mesh;
  }

  void add_light(const Value& reference, int index) {
    const std::optional<Transform> pose = pose_of(index);
    if (!pose) return;
    const Value source = reference.lookup_in(document_["extensions"]["KHR_lights_punctual"]["lights"]);
    Light light = read_light(source, *pose);
    light.name = short_name(source);
    loader_.count_against(&LoadLimits::instances, 1);
    count_name(light.name);
    binding_.lights.emplace_back(index, source.with_error_context([&] { return loader_.scene.add(light); }));
  }

  void add_camera(const Value& node, int index) {
    const std::optional<Transform> pose = pose_of(index);
    if (!pose) return;
    const Value source = node["camera"].lookup_in(document_["cameras"]);
    NamedCamera camera{short_name(node), read_camera(source, *pose)};
    if (camera.name.empty()) camera.name = short_name(source);
    loader_.count_against(&LoadLimits::instances, 1);
    count_name(camera.name);
    binding_.cameras.emplace_back(index, binding_.cameras.size());
    loader_.scene.add(camera);
  }

  std::optional<Transform> pose_of(int node) {
    std::optional<Transform> pose = world_.rigid(node);
    if (!pose) loader_.warn("a light or camera on a node whose transform is not finite is left out");
    return pose;
  }

  void count_name(std::string_view name) {
    loader_.count_against(&LoadLimits::bytes, name.size() - std::min(name.size(), uncounted_name_length));
  }

  Document& document_;
  Loader& loader_;
  RigBinding& binding_;
  const Rig& rig_;
  MeshReader meshes_;
  WorldTransforms world_;
  std::vector<bool> hidden_;  // KHR_node_visibility hides a node's meshes and lights, and those of its descendants.
};

}  // namespace

void add_nodes(Document& document, RigBinding& binding) {
  SceneBuilder(document, binding).add(root_nodes(document, *binding.rig));
}

}  // namespace tessera::gltf
