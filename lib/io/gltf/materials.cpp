// Converts glTF materials, samplers and textures, including the KHR_materials extensions.
#include "io/gltf/materials.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "core/angle.h"
#include "io/gltf/uri.h"
#include "io/polygons.h"
#include "scene/scene_data.h"

namespace tessera::gltf {
namespace {

// Reads a factor from 0 to 1. Values slightly out of range, from an exporter's rounding, are clamped.
float unit_factor(double value) {
  return static_cast<float>(value > -1e-3 && value < 1.001 ? std::clamp(value, 0.0, 1.0) : value);
}

Wrap wrap_of(const Value& mode) {
  switch (mode.integer(10497)) {
    case 10497:
      return Wrap::repeat;
    case 33648:
      return Wrap::mirror;
    case 33071:
      return Wrap::clamp;
    default:
      mode.fail(mode.integer(), " is not a wrapping mode");
  }
}

std::pair<Filter, MipFilter> filter_of(const Value& mode) {
  switch (mode.integer(9987)) {
    case 9728:
      return {Filter::nearest, MipFilter::none};
    case 9729:
      return {Filter::linear, MipFilter::none};
    case 9984:
      return {Filter::nearest, MipFilter::nearest};
    case 9985:
      return {Filter::linear, MipFilter::nearest};
    case 9986:
      return {Filter::nearest, MipFilter::linear};
    case 9987:
      return {Filter::linear, MipFilter::linear};
    default:
      mode.fail(mode.integer(), " is not a filter");
  }
}

Sampler sampler_of(const Value& source) {
  const auto [minify, mip] = filter_of(source["minFilter"]);
  return {wrap_of(source["wrapS"]), wrap_of(source["wrapT"]), filter_of(source["magFilter"]).first, minify, mip};
}

Material factors_of(const Value& source) {
  const Value pbr = source["pbrMetallicRoughness"];
  const auto base = pbr["baseColorFactor"].numbers<4>({1, 1, 1, 1});
  const auto emissive = source["emissiveFactor"].numbers<3>({});
  const std::string mode = source["alphaMode"].string("OPAQUE");
  if (mode != "OPAQUE" && mode != "MASK" && mode != "BLEND")
    source["alphaMode"].fail("must be OPAQUE, MASK or BLEND, but is ", mode);
  const double strength = source["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"].number(1);
  const auto emitted = [&](int c) { return narrow(unit_factor(emissive[c]) * strength); };

  return {.base_color = {unit_factor(base[0]), unit_factor(base[1]), unit_factor(base[2])},
          .alpha = unit_factor(base[3]),
          .metallic = unit_factor(pbr["metallicFactor"].number(1)),
          .roughness = unit_factor(pbr["roughnessFactor"].number(1)),
          .emissive = {emitted(0), emitted(1), emitted(2)},
          .normal_scale = static_cast<float>(source["normalTexture"]["scale"].number(1)),
          .occlusion_strength = unit_factor(source["occlusionTexture"]["strength"].number(1)),
          .alpha_mode = mode == "OPAQUE" ? AlphaMode::opaque
                        : mode == "MASK" ? AlphaMode::mask
                                         : AlphaMode::blend,
          .alpha_cutoff = mode == "MASK" ? unit_factor(source["alphaCutoff"].number(0.5)) : 0.5f,
          .double_sided = source["doubleSided"].boolean(),
          .unlit = static_cast<bool>(source["extensions"]["KHR_materials_unlit"]),
          .name = source["name"].string("")};
}

std::uint64_t uv_set_of(const Value& info) {
  return info["extensions"]["KHR_texture_transform"]["texCoord"].integer(info["texCoord"].integer(0));
}

UvTransform transform_of(const Value& info) {
  const Value source = info["extensions"]["KHR_texture_transform"];
  const auto offset = source["offset"].numbers<2>({0, 0}), scale = source["scale"].numbers<2>({1, 1});
  return {narrow(offset[0]), narrow(offset[1]), narrow(degrees(source["rotation"].number(0))), narrow(scale[0]),
          narrow(scale[1])};
}

void read_layers(const Value& extensions, Material& material) {
  const Value specular = extensions["KHR_materials_specular"], coat = extensions["KHR_materials_clearcoat"];
  const auto tint = specular["specularColorFactor"].numbers<3>({1, 1, 1});
  material.specular = unit_factor(specular["specularFactor"].number(1));
  material.specular_color = {narrow(tint[0]), narrow(tint[1]), narrow(tint[2])};
  material.clearcoat = unit_factor(coat["clearcoatFactor"].number(0));
  material.clearcoat_roughness = unit_factor(coat["clearcoatRoughnessFactor"].number(0));
  material.clearcoat_normal_scale = narrow(coat["clearcoatNormalTexture"]["scale"].number(1));

  const Value sheen = extensions["KHR_materials_sheen"], anisotropy = extensions["KHR_materials_anisotropy"];
  const auto sheen_color = sheen["sheenColorFactor"].numbers<3>({});
  material.sheen_color = {unit_factor(sheen_color[0]), unit_factor(sheen_color[1]), unit_factor(sheen_color[2])};
  material.sheen_roughness = unit_factor(sheen["sheenRoughnessFactor"].number(0));
  material.anisotropy = unit_factor(anisotropy["anisotropyStrength"].number(0));
  material.anisotropy_rotation = narrow(degrees(anisotropy["anisotropyRotation"].number(0)));

  const Value iridescence = extensions["KHR_materials_iridescence"];
  material.iridescence = unit_factor(iridescence["iridescenceFactor"].number(0));
  material.iridescence_ior = narrow(iridescence["iridescenceIor"].number(1.3));
  material.iridescence_thickness_min = narrow(iridescence["iridescenceThicknessMinimum"].number(100));
  material.iridescence_thickness_max = narrow(iridescence["iridescenceThicknessMaximum"].number(400));
}

void read_transmission(const Value& extensions, Material& material) {
  const Value volume = extensions["KHR_materials_volume"];
  const auto attenuation = volume["attenuationColor"].numbers<3>({1, 1, 1});

  material.ior = narrow(extensions["KHR_materials_ior"]["ior"].number(1.5));
  material.transmission = unit_factor(extensions["KHR_materials_transmission"]["transmissionFactor"].number(0));
  material.thickness = narrow(volume["thicknessFactor"].number(0));
  material.attenuation_color = {unit_factor(attenuation[0]), unit_factor(attenuation[1]), unit_factor(attenuation[2])};
  // Some exporters write 0 for no absorption.
  if (const double distance = volume["attenuationDistance"].number(0); distance != 0)
    material.attenuation_distance = narrow(std::min(distance, 1e38));
  material.dispersion = narrow(extensions["KHR_materials_dispersion"]["dispersion"].number(0));

  const Value diffuse = extensions["KHR_materials_diffuse_transmission"];
  const auto color = diffuse["diffuseTransmissionColorFactor"].numbers<3>({1, 1, 1});
  material.diffuse_transmission = unit_factor(diffuse["diffuseTransmissionFactor"].number(0));
  material.diffuse_transmission_color = {unit_factor(color[0]), unit_factor(color[1]), unit_factor(color[2])};
}

}  // namespace

const LoadedMaterial& MaterialReader::get(const Value& reference) {
  const Value all = document_["materials"];
  const std::size_t index = reference ? reference.index_in(all) : all.size();
  if (!materials_.contains(index)) materials_[index] = read(reference ? all.element(index) : reference);
  return materials_[index];
}

LoadedMaterial MaterialReader::read(const Value& source) {
  Material material = factors_of(source);
  read_layers(source["extensions"], material);
  read_transmission(source["extensions"], material);
  const auto extension = [&](const char* name, const char* map) {
    return source["extensions"][text("KHR_materials_", name).c_str()][map];
  };
  const Value pbr = source["pbrMetallicRoughness"],
              specular_glossiness = source["extensions"]["KHR_materials_pbrSpecularGlossiness"];
  const std::array<std::pair<Map*, Value>, map_count> maps{
      {{&material.base_color_map,
        specular_glossiness ? specular_glossiness["diffuseTexture"] : pbr["baseColorTexture"]},
       {&material.normal_map, source["normalTexture"]},
       {&material.metallic_roughness_map,
        specular_glossiness ? specular_glossiness["specularGlossinessTexture"] : pbr["metallicRoughnessTexture"]},
       {&material.emissive_map, source["emissiveTexture"]},
       {&material.occlusion_map, source["occlusionTexture"]},
       {&material.transmission_map, extension("transmission", "transmissionTexture")},
       {&material.thickness_map, extension("volume", "thicknessTexture")},
       {&material.specular_map, extension("specular", "specularTexture")},
       {&material.specular_color_map, extension("specular", "specularColorTexture")},
       {&material.clearcoat_map, extension("clearcoat", "clearcoatTexture")},
       {&material.clearcoat_roughness_map, extension("clearcoat", "clearcoatRoughnessTexture")},
       {&material.clearcoat_normal_map, extension("clearcoat", "clearcoatNormalTexture")},
       {&material.sheen_color_map, extension("sheen", "sheenColorTexture")},
       {&material.sheen_roughness_map, extension("sheen", "sheenRoughnessTexture")},
       {&material.anisotropy_map, extension("anisotropy", "anisotropyTexture")},
       {&material.iridescence_map, extension("iridescence", "iridescenceTexture")},
       {&material.iridescence_thickness_map, extension("iridescence", "iridescenceThicknessTexture")},
       {&material.diffuse_transmission_map, extension("diffuse_transmission", "diffuseTransmissionTexture")},
       {&material.diffuse_transmission_color_map,
        extension("diffuse_transmission", "diffuseTransmissionColorTexture")}}};

  // A mesh has two UV sets. A higher TEXCOORD set is assigned to a slot that none of the material's maps uses, and
  // to the first slot only as a last resort, since the UV output reads that one.
  LoadedMaterial loaded;
  const auto is_used = [&](std::uint64_t set) {
    return std::ranges::any_of(maps, [&](const auto& map) { return map.second && uv_set_of(map.second) == set; });
  };
  for (const auto& [map, info] : maps) {
    if (!info) continue;
    const std::uint64_t set = uv_set_of(info);
    auto* slot = std::ranges::find(loaded.uv_sets, set);
    for (const int spare : {1, 0}) {
      if (slot == loaded.uv_sets.end() && !is_used(loaded.uv_sets[spare])) slot = &loaded.uv_sets[spare];
    }
    if (slot == loaded.uv_sets.end()) {
      loader_.warn("a material uses more than two sets of texture coordinates: maps on the others are left out");
      continue;
    }
    *slot = set;
    *map = {texture(info["index"]), static_cast<int>(slot - loaded.uv_sets.begin()), transform_of(info)};
  }
  if (source["emissiveTexture"] && !material.emissive_map.texture)
    material.emissive = {};  // emissive maps are mostly black, so a missing one should not make the surface glow
  if (specular_glossiness) specular_glossiness_.convert(specular_glossiness, material);
  loaded.id = source.with_error_context([&] { return loader_.scene.add(material); });
  return loaded;
}

TextureId MaterialReader::texture(const Value& reference) {
  const auto [known, is_new] = textures_.try_emplace(reference.index_in(document_["textures"]));
  if (!is_new) return known->second;

  const Value source = reference.lookup_in(document_["textures"]), sampler = source["sampler"];
  const Sampler settings = sampler ? sampler_of(sampler.lookup_in(document_["samplers"])) : Sampler{};
  const Value webp = source["extensions"]["EXT_texture_webp"]["source"];
  // A KTX2 image is the last choice. It is a lossy copy of the others, which saves memory only on a GPU.
  const Value chosen = webp && (TESSERA_WEBP || !source["source"]) ? webp
                       : source["source"]                          ? source["source"]
                                          : source["extensions"]["KHR_texture_basisu"]["source"];
  if (!chosen) {
    loader_.warn(text("textures[", known->first, "] is left out: it has no image that can be read"));
  } else if (auto image = read_image(chosen.index_in(document_["images"]))) {
    known->second = loader_.add(TextureData{std::move(image), settings});
  }
  return known->second;
}

std::shared_ptr<const SourceImage> MaterialReader::read_image(std::size_t index) {
  const auto [known, is_new] = images_.try_emplace(index);
  if (!is_new) return known->second;

  const Value image = document_["images"].element(index), uri = image["uri"];
  const std::string location = text("images[", index, "]");
  if (image["bufferView"]) {
    const Bytes view = document_.view_bytes(image["bufferView"]);
    loader_.count_against(&LoadLimits::bytes, view.size());
    return known->second = loader_.image_from_bytes({view.begin(), view.end()}, location);
  }
  return known->second = is_data_uri(uri) ? loader_.image_from_bytes(decode_data_uri(uri), location)
                                          : loader_.external_image(file_names_of(uri), {}, location);
}

}  // namespace tessera::gltf
