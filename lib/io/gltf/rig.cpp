// Reads glTF nodes, skins and instancing transforms.
#include "io/gltf/rig.h"

#include <algorithm>

#include "core/interrupt.h"
#include "io/gltf/accessor.h"
#include "io/gltf/animations.h"

namespace tessera::gltf {
namespace {

Rig::Node read_node(const Document& document, const Value& source) {
  Rig::Node node;
  if (source["matrix"]) {
    const Eigen::Matrix4d matrix(source["matrix"].numbers<16>({}).data());
    if (!matrix.row(3).isApprox(Eigen::RowVector4d::UnitW(), 1e-4))
      source["matrix"].fail("must be stored column by column, with 0, 0, 0, 1 as its last row");
    // An identity matrix is ignored, since some exporters write one on an animated node.
    if (!matrix.isIdentity(0)) (node.matrix = Transform::Identity())->affine() = matrix.topRows<3>();
  }
  node.translation = Vec3(source["translation"].numbers<3>({}).data());
  node.rotation = Eigen::Quaterniond(source["rotation"].numbers<4>({0, 0, 0, 1}).data());
  if (node.rotation.norm() == 0) source["rotation"].fail("must be a unit quaternion, but is zero");
  node.scale = Vec3(source["scale"].numbers<3>({1, 1, 1}).data());
  const Value weights = source["weights"] || !source["mesh"] ? source["weights"]
                                                             : source["mesh"].lookup_in(document["meshes"])["weights"];
  document.loader.count_against(&LoadLimits::bytes, weights.size() * sizeof(double));
  for (const Value& weight : weights.elements()) node.weights.push_back(weight.number());
  return node;
}

void read_hierarchy(const Document& document, Rig& rig) {
  const Value nodes = document["nodes"];
  const std::string twice = "the node is reached twice: it has two parents, or is its own ancestor";
  document.count_objects(nodes.size());
  for (const Value& node : nodes.elements()) rig.nodes.push_back(read_node(document, node));
  for (int parent = 0; const Value& node : nodes.elements()) {
    for (const Value& child : node["children"].elements()) {
      if (std::exchange(rig.nodes[child.index_in(nodes)].parent, parent) >= 0) child.lookup_in(nodes).fail(twice);
    }
    ++parent;
  }
  std::vector<bool> ordered(rig.nodes.size());
  for (int i = 0; i < std::ssize(rig.nodes); ++i) {
    if (rig.nodes[i].parent < 0) rig.order.push_back(i);
  }
  for (std::size_t i = 0; i < rig.order.size(); ++i) {
    ordered[rig.order[i]] = true;
    for (const Value& child : nodes.element(rig.order[i])["children"].elements())
      rig.order.push_back(static_cast<int>(child.integer()));
  }
  if (rig.order.size() < rig.nodes.size())
    nodes.element(std::find(ordered.begin(), ordered.end(), false) - ordered.begin()).fail(twice);
}

Rig::Skin read_skin(Document& document, const Value& source) {
  Rig::Skin skin;
  document.count_objects(source["joints"].size());
  for (const Value& joint : source["joints"].elements())
    skin.joints.push_back(static_cast<int>(joint.index_in(document["nodes"])));
  if (skin.joints.empty()) source.fail("has no joints");
  skin.inverse_binds.resize(skin.joints.size(), Transform::Identity());
  const Value reference = source["inverseBindMatrices"];
  if (!reference) return skin;
  const std::vector<float> matrices = Accessor(document, reference, 16, 16).floats();
  if (matrices.size() < 16 * skin.joints.size())
    reference.fail("has ", matrices.size() / 16, " matrices for ", skin.joints.size(), " joints");
  for (std::size_t i = 0; i < skin.joints.size(); ++i)
    skin.inverse_binds[i].affine() = Eigen::Matrix4f(&matrices[16 * i]).topRows<3>().cast<double>();
  return skin;
}

}  // namespace

Rig read_rig(Document& document) {
  Rig rig;
  read_hierarchy(document, rig);
  for (const Value& skin : document["skins"].elements()) rig.skins.push_back(read_skin(document, skin));
  rig.clips = read_animations(document, rig.nodes);
  return rig;
}

std::vector<Transform> read_instance_transforms(Document& document, const Value& node) {
  const Value attributes = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
  std::optional<std::size_t> count;
  const auto values = [&](const char* name, int width) {
    if (!attributes[name]) return std::vector<float>();
    const Accessor accessor(document, attributes[name], width, width);
    if (count.value_or(accessor.count()) != accessor.count()) attributes.fail("its accessors differ in their counts");
    count = accessor.count();
    return accessor.floats();
  };
  const std::vector<float> translations = values("TRANSLATION", 3), rotations = values("ROTATION", 4),
                           scales = values("SCALE", 3);

  document.loader.count_against(&LoadLimits::bytes, count.value_or(0) * sizeof(Transform));
  std::vector<Transform> transforms(count.value_or(1));
  for (std::size_t i = 0; i < transforms.size(); ++i) {
    check_interrupt(i);
    Rig::Node instance;
    if (!translations.empty()) instance.translation = Eigen::Vector3f(&translations[3 * i]).cast<double>();
    if (!rotations.empty()) instance.rotation = Eigen::Quaternionf(&rotations[4 * i]).cast<double>();
    if (!scales.empty()) instance.scale = Eigen::Vector3f(&scales[3 * i]).cast<double>();
    transforms[i] = instance.local();
  }
  return transforms;
}

}  // namespace tessera::gltf
