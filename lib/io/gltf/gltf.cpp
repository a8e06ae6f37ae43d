#include "io/gltf/gltf.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "io/gltf/attachments.h"
#include "io/gltf/document.h"
#include "io/gltf/meshes.h"

namespace tessera::gltf {
namespace {

constexpr std::array<std::string_view, 6> supported_extensions{"KHR_lights_punctual",        "KHR_materials_ior",
                                                               "KHR_materials_transmission", "KHR_materials_unlit",
                                                               "KHR_materials_volume",       "KHR_mesh_quantization"};

void check_support(const Document& document, Warnings& warn) {
  const Value version = document["asset"]["version"];
  if (!version.string().starts_with("2.") && version.string() != "2")
    version.fail("this is glTF ", version.string(), ", but only 2.0 can be read");
  const auto supported = [](const Value& name) { return std::ranges::count(supported_extensions, name.string()) > 0; };
  for (const Value& name : document["extensionsRequired"].elements()) {
    if (!supported(name)) name.fail("the file needs the extension ", name.string(), ", which is not supported");
  }
  for (const Value& name : document["extensionsUsed"].elements()) {  // XMP is metadata, which changes no picture
    if (!supported(name) && !name.string().starts_with("KHR_xmp"))
      warn("the extension " + name.string() + " is not supported, and is ignored");
  }
}

Transform local_transform(const Value& node) {
  Transform local = Transform::Identity();
  if (node["matrix"]) {
    const Eigen::Matrix4d matrix(node["matrix"].numbers<16>({}).data());
    if (!matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-4)) {
      node["matrix"].fail("must be stored column by column, with 0, 0, 0, 1 as its last row");
    }
    local.affine() = matrix.topRows<3>();
    return local;
  }
  const Eigen::Quaterniond rotation(node["rotation"].numbers<4>({0, 0, 0, 1}).data());
  if (rotation.norm() == 0) node["rotation"].fail("must be a unit quaternion, but is zero");
  local.translate(Vec3(node["translation"].numbers<3>({}).data()));
  local.rotate(rotation.normalized());
  return local.scale(Vec3(node["scale"].numbers<3>({1, 1, 1}).data()));
}

// The nodes at the top of the default scene, or of the first. A file with no scene shows all its nodes.
std::vector<std::size_t> root_nodes(const Document& document) {
  const Value scenes = document["scenes"], nodes = document["nodes"];
  std::vector<std::size_t> roots;
  if (document["scene"] || scenes.size() > 0) {
    const Value scene = document["scene"] ? document["scene"].in(scenes) : scenes.element(0);
    for (const Value& root : scene["nodes"].elements()) roots.push_back(root.index_in(nodes));
    return roots;
  }
  std::vector<bool> is_child(nodes.size());
  for (const Value& node : nodes.elements()) {
    for (const Value& child : node["children"].elements()) is_child[child.index_in(nodes)] = true;
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!is_child[i]) roots.push_back(i);
  }
  return roots;
}

void add_contents(const Document& document, const Value& node, const Transform& world, MeshReader& meshes, Scene& scene,
                  Warnings& warn) {
  const std::string name = node["name"].string("");
  if (node["mesh"]) {
    if (node["skin"]) warn("skins are not supported: meshes keep the shape in which they were bound");
    for (const auto& [mesh, material] : meshes.get(node["mesh"])) {
      const Instance instance{.mesh = mesh, .material = material, .transform = world, .name = name};
      node.blamed_for([&] { scene.add(instance); });
    }
  }

  const Value light = node["extensions"]["KHR_lights_punctual"]["light"];
  if ((light || node["camera"]) && (world.linear().col(1).isZero(0) || world.linear().col(2).isZero(0))) {
    return warn("a light or camera on a node that is scaled to nothing is left out");
  }
  if (light) {
    const Value source = light.in(document["extensions"]["KHR_lights_punctual"]["lights"]);
    source.blamed_for([&] { scene.add(read_light(source, world)); });
  }
  if (node["camera"]) {
    const Value source = node["camera"].in(document["cameras"]);
    scene.add(NamedCamera{name.empty() ? source["name"].string("") : name, read_camera(source, world)});
  }
}

}  // namespace

Scene read(const std::filesystem::path& file, std::vector<std::uint8_t> bytes, Warnings& warn) {
  Document document(file, std::move(bytes));
  check_support(document, warn);
  Scene scene;
  MeshReader meshes(document, scene, warn);

  // Depth first and in the file's order, without recursion: a hierarchy can be deeper than the stack.
  const Value nodes = document["nodes"];
  std::vector<bool> visited(nodes.size());
  std::vector<std::pair<std::size_t, Transform>> pending;
  for (const std::size_t root : root_nodes(document)) {
    pending.emplace_back(root, Transform::Identity());
    while (!pending.empty()) {
      const auto [index, parent] = pending.back();
      pending.pop_back();
      const Value node = nodes.element(index), children = node["children"];
      if (visited[index]) node.fail("the node is reached twice: it has two parents, or is its own ancestor");
      visited[index] = true;
      const Transform world = parent * local_transform(node);
      add_contents(document, node, world, meshes, scene, warn);
      for (std::size_t i = children.size(); i-- > 0;) pending.emplace_back(children.element(i).index_in(nodes), world);
    }
  }
  if (scene.counts().triangles == 0) warn("the scene has no triangles");
  return scene;
}

}  // namespace tessera::gltf
