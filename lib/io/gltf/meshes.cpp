// Converts glTF primitives to meshes, with their morph targets and skinning weights.
#include "io/gltf/meshes.h"

#include <algorithm>
#include <array>
#include <string>
#include <unordered_set>

#include "core/interrupt.h"
#include "io/gltf/primitive.h"
#include "scene/material_data.h"

namespace tessera::gltf {
namespace {

// The names of the attributes that become `uv0` and `uv1`.
using UvNames = std::array<std::string, 2>;

// Reads the JOINTS_n and WEIGHTS_n attributes.
void read_influences(const Value& attributes, const PrimitiveArrays& arrays, Deformer& deformer) {
  std::unordered_set<std::uint32_t> used;
  for (int set = 0; attributes[text("JOINTS_", set).c_str()]; ++set) {
    Deformer::Influences influences{arrays.attribute(text("JOINTS_", set), 4, 4),
                                    arrays.attribute(text("WEIGHTS_", set), 4, 4)};
    if (influences.weights.empty()) attributes.fail("has JOINTS_", set, " but no WEIGHTS_", set);
    check_interrupt();
    for (std::size_t i = 0; i < influences.joints.size(); ++i) {
      check_interrupt(i);
      if (influences.weights[i] == 0) continue;
      const bool possible = influences.joints[i] >= 0 && influences.joints[i] < 0x1p24f;
      if (!possible) attributes.fail("JOINTS_", set, " has the joint ", influences.joints[i]);
      used.insert(static_cast<std::uint32_t>(influences.joints[i]));
    }
    deformer.influences.push_back(std::move(influences));
  }
  deformer.used_joints.assign(used.begin(), used.end());
  std::ranges::sort(deformer.used_joints);
}

Deformer::Shape read_base(const PrimitiveArrays& arrays, const UvNames& uv_names) {
  Deformer::Shape base{arrays.attribute("POSITION", 3, 3), arrays.attribute("NORMAL", 3, 3)};
  if (std::ranges::all_of(base.normals, [](float value) { return value == 0; })) base.normals = {};
  if (!base.normals.empty()) base.tangents = arrays.attribute("TANGENT", 4, 4);
  base.uv0 = arrays.attribute(uv_names[0], 2, 2);
  base.uv1 = arrays.attribute(uv_names[1], 2, 2);
  base.colors = arrays.attribute("COLOR_0", 3, 4);
  return base;
}

Deformer::Shape read_target(const Value& target, const PrimitiveArrays& arrays, const UvNames& uv_names) {
  return {arrays.displacements(target, "POSITION", 3, 3),  arrays.displacements(target, "NORMAL", 3, 3),
          arrays.displacements(target, "TANGENT", 3, 3),   arrays.displacements(target, uv_names[0], 2, 2),
          arrays.displacements(target, uv_names[1], 2, 2), arrays.displacements(target, "COLOR_0", 3, 4)};
}

// Generates the tangents of `base`, if the material needs them and the file has none. This can add vertices. A mesh
// without normals is flat shaded, and the shader derives its tangents from each triangle.
std::optional<TangentGenerator> add_missing_tangents(const MaterialData& material, PrimitiveArrays& arrays,
                                                     Deformer::Shape& base) {
  const bool is_lit_surface = arrays.topology() == Topology::triangles && !material.material.unlit;
  const bool has_inputs = !base.normals.empty() && !(material.tangent_uv_set == 0 ? base.uv0 : base.uv1).empty();
  if (!material.needs_tangents || !base.tangents.empty() || !is_lit_surface || !has_inputs) return std::nullopt;

  TangentGenerator generator(material.tangent_uv_set, material.tangent_transform);
  std::vector<std::uint32_t> indices = arrays.indices();
  std::vector<std::uint32_t> copied = generator.group_vertices(base.arrays(), indices);
  arrays.split_vertices(std::move(indices), std::move(copied));
  arrays.append_copies(base.positions, 3);
  arrays.append_copies(base.normals, 3);
  arrays.append_copies(base.uv0, 2);
  arrays.append_copies(base.uv1, 2);
  arrays.append_copies(base.colors, 4);
  base.tangents = generator.tangents(base.arrays(), arrays.indices());
  return generator;
}

// `output_uv` is as in `Vertices`.
std::shared_ptr<const MeshData> make_mesh(const Deformer::Shape& base, const PrimitiveArrays& arrays,
                                          std::span<const float> output_uv) {
  Mesh mesh = base.arrays();
  mesh.indices = arrays.indices();
  mesh.topology = arrays.topology();
  auto data = std::make_shared<const MeshData>(mesh);
  if (output_uv.empty()) return data;
  Buffer<std::uint32_t> triangles(data->indices().size() + 1);
  std::ranges::copy(data->indices(), triangles.data());
  return std::make_shared<const MeshData>(Vertices(mesh, output_uv), std::move(triangles), mesh.topology);
}

// Frees the texture coordinates and the colours of the base shape, unless a pose reads them.
void drop_constant_arrays(Deformer& deformer) {
  if (deformer.targets.empty()) deformer.tangent_generator.reset();
  for (const auto array : {&Deformer::Shape::uv0, &Deformer::Shape::uv1, &Deformer::Shape::colors}) {
    const bool gives_tangents = deformer.tangent_generator && array != &Deformer::Shape::colors;
    const auto morphs = [&](const Deformer::Shape& target) { return !(target.*array).empty(); };
    if (!gives_tangents && std::ranges::none_of(deformer.targets, morphs)) deformer.base.*array = std::vector<float>();
  }
}

}  // namespace

MeshReader::MeshReader(Document& document) : document_(document), materials_(document) {
  const std::string& wanted = document.loader.options().variant;
  if (!wanted.empty())
    variant_ = document["extensions"]["KHR_materials_variants"]["variants"].index_named(wanted, "material variant");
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
  PrimitiveArrays arrays(document_, source);
  if (arrays.indices().empty()) return std::nullopt;

  const auto& [material_id, uv_sets] = materials_.get(material_of(source));
  const MaterialData& material = detail::Access::read(loader.scene).materials[material_id];
  const UvNames uv_names{text("TEXCOORD_", uv_sets[0]), text("TEXCOORD_", uv_sets[1])};
  for (const Map& map : maps_of(material.material)) {
    if (map.texture && !attributes[uv_names[map.uv_set].c_str()])
      loader.warn("a textured primitive has no " + uv_names[map.uv_set] + ", and so shows only one texel");
  }

  Deformer deformer;
  deformer.base = read_base(arrays, uv_names);
  deformer.tangent_generator = add_missing_tangents(material, arrays, deformer.base);
  const std::vector<float> output_uv = uv_sets[0] != 0 ? arrays.attribute("TEXCOORD_0", 2, 2) : std::vector<float>();
  deformer.mesh = source.with_error_context([&] { return make_mesh(deformer.base, arrays, output_uv); });
  document_.count_objects(source["targets"].size());
  for (const Value& target : source["targets"].elements())
    deformer.targets.push_back(read_target(target, arrays, uv_names));
  read_influences(attributes, arrays, deformer);

  Primitive primitive{deformer.mesh, material_id, nullptr};
  if (deformer.targets.empty() && deformer.influences.empty()) return primitive;
  drop_constant_arrays(deformer);
  primitive.deformer = std::make_shared<Deformer>(std::move(deformer));
  return primitive;
}

}  // namespace tessera::gltf
