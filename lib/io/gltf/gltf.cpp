// The glTF reader's entry point: checks the version and extensions, and builds the scene from the node hierarchy.
#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "io/gltf/cameras_lights.h"
#include "io/gltf/document.h"
#include "io/gltf/draco.h"
#include "io/gltf/meshes.h"
#include "io/gltf/rig.h"
#include "io/readers.h"

namespace tessera {
namespace gltf {
namespace {

// KHR_texture_basisu is listed because a texture with only a KTX2 image gets its own warning. XMP is only metadata.
constexpr auto supported_extensions = std::to_array<std::string_view>({"EXT_mesh_gpu_instancing",
                                                                       "EXT_meshopt_compression",
                                                                       "EXT_texture_webp",
                                                                       "KHR_draco_mesh_compression",
                                                                       "KHR_lights_punctual",
                                                                       "KHR_materials_anisotropy",
                                                                       "KHR_materials_clearcoat",
                                                                       "KHR_materials_emissive_strength",
                                                                       "KHR_materials_ior",
                                                                       "KHR_materials_iridescence",
                                                                       "KHR_materials_pbrSpecularGlossiness",
                                                                       "KHR_materials_sheen",
                                                                       "KHR_materials_specular",
                                                                       "KHR_materials_transmission",
                                                                       "KHR_materials_unlit",
                                                                       "KHR_materials_variants",
                                                                       "KHR_materials_volume",
                                                                       "KHR_mesh_quantization",
                                                                       "KHR_texture_basisu",
                                                                       "KHR_texture_transform",
                                                                       "KHR_xmp",
                                                                       "KHR_xmp_json_ld"});

void check_support(const Document& document) {
  const Value version = document["asset"]["version"];
  if (!version.string().starts_with("2.") && version.string() != "2")
    version.fail("this is glTF ", version.string(), ", but only 2.0 can be read");
  const auto supported = [](const Value& name) { return std::ranges::count(supported_extensions, name.string()) > 0; };
  for (const Value& name : document["extensionsRequired"].elements()) {
    if (!supported(name)) name.fail("the file needs the extension ", name.string(), ", which is not supported");
    if (name.string() == "KHR_draco_mesh_compression" && !has_draco)
      name.fail("the file needs Draco, and Tessera was built without it");
  }
  for (const Value& name : document["extensionsUsed"].elements()) {
    if (!supported(name)) document.loader.warn("the extension " + name.string() + " is not supported, and is ignored");
  }
}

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
  const std::size_t chosen = !wanted.empty()     ? scenes.index_named(wanted)
                             : document["scene"] ? document["scene"].index_in(scenes)
                                                 : 0;
  for (const Value& root : scenes.element(chosen)["nodes"].elements())
    roots.push_back(static_cast<int>(root.index_in(document["nodes"])));
  return roots;
}

// Adds the nodes' meshes, lights and cameras to the scene, and records in the rig which node each belongs to.
class SceneBuilder {
 public:
  SceneBuilder(Document& document, Rig& rig)
      : document_(document), loader_(document.loader), rig_(rig), meshes_(document), world_(rig.nodes.size()) {
    for (const int node : rig.order) {
      const int parent = rig.nodes[node].parent;
      world_[node] = (parent < 0 ? Transform::Identity() : world_[parent]) * rig.nodes[node].local();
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
      add_camera_and_light(node, index);
      for (std::size_t i = children.size(); i-- > 0;)
        pending.push_back(static_cast<int>(children.element(i).integer()));
    }
  }

 private:
  void add_mesh(const Value& node, int index) {
    const std::vector<Transform> offsets = read_instance_transforms(document_, node);
    std::string name = node["name"].string("");
    if (name.empty()) name = node["mesh"].lookup_in(document_["meshes"])["name"].string("");
    name = name.empty() ? text("node ", index) : name.substr(0, 1024);
    for (MeshReader::Primitive& primitive : meshes_.get(node["mesh"])) {
      const bool skinned = node["skin"] && primitive.deformer && !primitive.deformer->influences.empty();
      const int skin = skinned ? static_cast<int>(node["skin"].index_in(document_["skins"])) : -1;
      if (skinned && primitive.joint_count > rig_.skins[skin].joints.size()) {
        node["skin"].fail("has ", rig_.skins[skin].joints.size(), " joints, but the mesh uses ", primitive.joint_count);
      }
      const MeshId mesh = mesh_for(primitive, index, skin);
      for (const Transform& offset : offsets) {
        const Instance instance{
            .mesh = mesh, .material = primitive.material, .transform = world_[index] * offset, .name = name};
        const InstanceId id = node.with_error_context([&] { return loader_.add(instance); });
        if (skinned || !rig_.clips.empty()) rig_.attachments.push_back({index, skin, id, offset});
      }
    }
  }

  // A skinned or morphed primitive gets a separate mesh for each node. Static primitives share one mesh.
  MeshId mesh_for(MeshReader::Primitive& primitive, int node, int skin) {
    if (skin < 0 && (!primitive.deformer || primitive.deformer->targets.empty())) {
      if (!primitive.shared) primitive.shared = loader_.add(primitive.mesh);
      return primitive.shared;
    }
    loader_.count_against(&LoadLimits::vertices, primitive.mesh->vertices().size());
    rig_.deformed.push_back({node, skin, loader_.add(primitive.mesh), primitive.deformer});
    return rig_.deformed.back().mesh;
  }

  void add_camera_and_light(const Value& node, int index) {
    const Value light = node["extensions"]["KHR_lights_punctual"]["light"];
    if (!light && !node["camera"]) return;
    const std::optional<Transform> pose = rigid_part(world_[index]);
    if (!pose) return loader_.warn("a light or camera on a node that is scaled to nothing is left out");
    if (light) {
      const Value source = light.lookup_in(document_["extensions"]["KHR_lights_punctual"]["lights"]);
      rig_.lights.emplace_back(index,
                               source.with_error_context([&] { return loader_.scene.add(read_light(source, *pose)); }));
    }
    if (node["camera"]) {
      const Value source = node["camera"].lookup_in(document_["cameras"]);
      const std::string name = node["name"].string("");
      rig_.cameras.emplace_back(index, rig_.cameras.size());
      loader_.scene.add(NamedCamera{name.empty() ? source["name"].string("") : name, read_camera(source, *pose)});
    }
  }

  Document& document_;
  Loader& loader_;
  Rig& rig_;
  MeshReader meshes_;
  std::vector<Transform> world_;
};

}  // namespace
}  // namespace gltf

void read_gltf(const Source& source, Loader& loader) {
  gltf::Document document(source.bytes(), loader);
  gltf::check_support(document);
  Rig rig = gltf::read_rig(document);
  gltf::SceneBuilder(document, rig).add(gltf::root_nodes(document, rig));

  SceneData& scene = detail::Access::edit(loader.scene);
  if (!rig.deformed.empty()) rig.pose(nullptr, 0, scene);
  rig.keep_only_animated();
  if (!rig.clips.empty()) scene.rig = std::make_shared<const Rig>(std::move(rig));
}

}  // namespace tessera
