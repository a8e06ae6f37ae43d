// Converts glTF primitives to meshes, with their morph targets and skinning weights.
#include "io/gltf/meshes.h"

#include <algorithm>
#include <string>

#include "io/gltf/primitive.h"
#include "scene/material_data.h"

namespace tessera::gltf {
namespace {

// Reads the JOINTS_n and WEIGHTS_n attributes. Returns the highest joint index in use, plus one.
std::size_t read_influences(const Value& source, const PrimitiveArrays& arrays, Deformer& deformer) {
  float max_joint = -1;
  for (int set = 0; source["attributes"][text("JOINTS_", set).c_str()]; ++set) {
    Deformer::Influences influences{arrays.attribute(text("JOINTS_", set), 4, 4),
                                    arrays.attribute(text("WEIGHTS_", set), 4, 4)};
    if (influences.weights.empty()) source["attributes"].fail("has JOINTS_", set, " but no WEIGHTS_", set);
    for (std::size_t i = 0; i < influences.joints.size(); ++i) {
      if (influences.weights[i] == 0) continue;
      const bool possible = influences.joints[i] >= 0 && influences.joints[i] < 0x1p24f;
      if (!possible) source["attributes"].fail("JOINTS_", set, " has the joint ", influences.joints[i]);
      max_joint = std::max(max_joint, influences.joints[i]);
    }
    deformer.influences.push_back(std::move(influences));
  }
  return static_cast<std::size_t>(max_joint + 1);
}

}  // namespace

MeshReader::MeshReader(Document& document) : document_(document), materials_(document) {
  const std::string& wanted = document.loader.options().variant;
  if (!wanted.empty()) variant_ = document["extensions"]["KHR_materials_variants"]["variants"].index_named(wanted);
}

std::vector<MeshReader::Primitive>& MeshReader::get(const Value& reference) {
  const auto [known, is_new] = meshes_.try_emplace(reference.index_in(document_["meshes"]));
  if (is_new) {
    for (const Value& source : reference.lookup_in(document_["meshes"])["primitives"].elements()) {
      if (auto primitive = read(source)) known->second.push_back(std::move(*primitive));
    }
  }
  return known->second;
}

Value MeshReader::material_of(const Value& source) const {
  for (const Value& mapping : source["extensions"]["KHR_materials_variants"]["mappings"].elements()) {
    if (std::ranges::any_of(mapping["variants"].elements(),
                            [&](const Value& variant) { return variant.integer() == variant_; }))
      return mapping["material"];
  }
  return source["material"];
}

std::optional<MeshReader::Primitive> MeshReader::read(const Value& source) {
  Loader& loader = document_.loader;
  const Value attributes = source["attributes"];
  if (!attributes["POSITION"]) {
    loader.warn("a primitive has no positions, and is left out");
    return std::nullopt;
  }
  const PrimitiveArrays arrays(document_, source);
  if (arrays.indices().empty()) return std::nullopt;

  const LoadedMaterial& material = materials_.get(material_of(source));
  const auto uv_name = [&](int set) { return text("TEXCOORD_", material.uv_sets[set]); };
  for (const Map& map : maps_of(loader.scene.get(material.id))) {
    if (map.texture && !attributes[uv_name(map.uv_set).c_str()])
      loader.warn("a textured primitive has no " + uv_name(map.uv_set) + ", and so shows only one texel");
  }

  Deformer deformer;
  Deformer::Shape& base = deformer.base = {arrays.attribute("POSITION", 3, 3), arrays.attribute("NORMAL", 3, 3), {}};
  if (!base.normals.empty()) base.tangents = arrays.attribute("TANGENT", 4, 4);
  deformer.mesh = source.with_error_context([&] {
    return std::make_shared<MeshData>(Mesh{.positions = base.positions,
                                           .indices = arrays.indices(),
                                           .normals = base.normals,
                                           .tangents = base.tangents,
                                           .uv0 = arrays.attribute(uv_name(0), 2, 2),
                                           .uv1 = arrays.attribute(uv_name(1), 2, 2),
                                           .colors = arrays.attribute("COLOR_0", 3, 4),
                                           .topology = arrays.topology()});
  });
  for (const Value& target : source["targets"].elements()) {
    deformer.targets.push_back({arrays.accessor(target["POSITION"], 3, 3), arrays.accessor(target["NORMAL"], 3, 3),
                                arrays.accessor(target["TANGENT"], 3, 3)});
  }
  Primitive primitive{deformer.mesh, material.id, nullptr, read_influences(source, arrays, deformer)};
  if (!deformer.targets.empty() || !deformer.influences.empty())
    primitive.deformer = std::make_shared<Deformer>(std::move(deformer));
  return primitive;
}

}  // namespace tessera::gltf
