#include "io/gltf/materials.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "core/angle.h"
#include "io/gltf/glossiness.h"
#include "io/gltf/uri.h"
#include "io/polygons.h"
#include "scene/scene_data.h"

namespace tessera::gltf {
namespace {

// A factor from 0 to 1. Exporters round a little past the ends, which is let through.
float unit(double value) {
  return static_cast<float>(value > -1e-3 && value < 1.001 ? std::clamp(value, 0.0, 1.0) : value);
}

Wrap wrap_of(const Value& mode) {
  switch (mode.whole(10497)) {
    case 10497:
      return Wrap::repeat;
    case 33648:
      return Wrap::mirror;
    case 33071:
      return Wrap::clamp;
    default:
      mode.fail(mode.whole(), " is not a wrapping mode");
  }
}

std::pair<Filter, MipFilter> filter_of(const Value& mode) {
  switch (mode.whole(9987)) {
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
      mode.fail(mode.whole(), " is not a filter");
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
  const auto emitted = [&](int c) { return narrow(unit(emissive[c]) * strength); };

  return {.base_color = {unit(base[0]), unit(base[1]), unit(base[2])},
          .alpha = unit(base[3]),
          .metallic = unit(pbr["metallicFactor"].number(1)),
          .roughness = unit(pbr["roughnessFactor"].number(1)),
          .emissive = {emitted(0), emitted(1), emitted(2)},
          .normal_scale = static_cast<float>(source["normalTexture"]["scale"].number(1)),
          .occlusion_strength = unit(source["occlusionTexture"]["strength"].number(1)),
          .alpha_mode = mode == "OPAQUE" ? AlphaMode::opaque
                        : mode == "MASK" ? AlphaMode::mask
                                         : AlphaMode::blend,
          .alpha_cutoff = mode == "MASK" ? unit(source["alphaCutoff"].number(0.5)) : 0.5f,
          .double_sided = source["doubleSided"].flag(),
          .unlit = static_cast<bool>(source["extensions"]["KHR_materials_unlit"]),
          .name = source["name"].string("")};
}

std::uint64_t uv_set_of(const Value& info) {
  return info["extensions"]["KHR_texture_transform"]["texCoord"].whole(info["texCoord"].whole(0));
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
  material.specular = unit(specular["specularFactor"].number(1));
  material.specular_color = {narrow(tint[0]), narrow(tint[1]), narrow(tint[2])};
  material.clearcoat = unit(coat["clearcoatFactor"].number(0));
  material.clearcoat_roughness = unit(coat["clearcoatRoughnessFactor"].number(0));
  material.clearcoat_normal_scale = narrow(coat["clearcoatNormalTexture"]["scale"].number(1));

  const Value sheen = extensions["KHR_materials_sheen"], brushing = extensions["KHR_materials_anisotropy"];
  const auto fibres = sheen["sheenColorFactor"].numbers<3>({});
  material.sheen_color = {unit(fibres[0]), unit(fibres[1]), unit(fibres[2])};
  material.sheen_roughness = unit(sheen["sheenRoughnessFactor"].number(0));
  material.anisotropy = unit(brushing["anisotropyStrength"].number(0));
  material.anisotropy_rotation = narrow(degrees(brushing["anisotropyRotation"].number(0)));

  const Value film = extensions["KHR_materials_iridescence"];
  material.iridescence = unit(film["iridescenceFactor"].number(0));
  material.iridescence_ior = narrow(film["iridescenceIor"].number(1.3));
  material.iridescence_thickness_min = narrow(film["iridescenceThicknessMinimum"].number(100));
  material.iridescence_thickness_max = narrow(film["iridescenceThicknessMaximum"].number(400));
}

void read_glass(const Value& extensions, Material& material) {
  const Value volume = extensions["KHR_materials_volume"];
  const auto left = volume["attenuationColor"].numbers<3>({1, 1, 1});

  material.ior = narrow(extensions["KHR_materials_ior"]["ior"].number(1.5));
  material.transmission = unit(extensions["KHR_materials_transmission"]["transmissionFactor"].number(0));
  material.thickness = narrow(volume["thicknessFactor"].number(0));
  material.attenuation_color = {unit(left[0]), unit(left[1]), unit(left[2])};
  // Some exporters write 0 for no absorption.
  if (const double distance = volume["attenuationDistance"].number(0); distance != 0)
    material.attenuation_distance = narrow(std::min(distance, 1e38));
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
  read_glass(source["extensions"], material);
  const auto extension = [&](const char* name, const char* map) {
    return source["extensions"][text("KHR_materials_", name).c_str()][map];
  };
  const Value pbr = source["pbrMetallicRoughness"],
              glossy = source["extensions"]["KHR_materials_pbrSpecularGlossiness"];
  const std::array<std::pair<Map*, Value>, map_count> maps{
      {{&material.base_color_map, glossy ? glossy["diffuseTexture"] : pbr["baseColorTexture"]},
       {&material.normal_map, source["normalTexture"]},
       {&material.metallic_roughness_map,
        glossy ? glossy["specularGlossinessTexture"] : pbr["metallicRoughnessTexture"]},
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
       {&material.iridescence_thickness_map, extension("iridescence", "iridescenceThicknessTexture")}}};

  // A set beyond the first two takes the place of one that no map uses.
  LoadedMaterial loaded;
  const auto is_used = [&](std::uint64_t set) {
    return std::ranges::any_of(maps, [&](const auto& map) { return map.second && uv_set_of(map.second) == set; });
  };
  for (const auto& [map, info] : maps) {
    if (!info) continue;
    const std::uint64_t set = uv_set_of(info);
    auto* place = std::ranges::find(loaded.uv_sets, set);
    if (place == loaded.uv_sets.end()) place = std::ranges::find_if_not(loaded.uv_sets, is_used);
    if (place == loaded.uv_sets.end()) {
      loader_.warn("a material uses more than two sets of texture coordinates: maps on the others are left out");
      continue;
    }
    *place = set;
    *map = {texture(info["index"]), static_cast<int>(place - loaded.uv_sets.begin()), transform_of(info)};
  }
  if (source["emissiveTexture"] && !material.emissive_map.texture)
    material.emissive = {};  // such maps are mostly black
  if (glossy) convert_glossiness(glossy, material, loader_);
  loaded.id = source.blamed_for([&] { return loader_.scene.add(material); });
  return loaded;
}

TextureId MaterialReader::texture(const Value& reference) {
  const auto [known, is_new] = textures_.try_emplace(reference.index_in(document_["textures"]));
  if (!is_new) return known->second;

  const Value source = reference.in(document_["textures"]), sampler = source["sampler"];
  const Sampler settings = sampler ? sampler_of(sampler.in(document_["samplers"])) : Sampler{};
  const Value webp = source["extensions"]["EXT_texture_webp"]["source"];
  const Value chosen = webp && (TESSERA_WEBP || !source["source"]) ? webp : source["source"];
  if (!chosen) {
    loader_.warn(text("textures[", known->first, "] is left out: it has ",
                      source["extensions"]["KHR_texture_basisu"] ? "only a KTX2 image, which is not supported"
                                                                 : "no image that can be read"));
  } else if (auto image = picture(chosen.index_in(document_["images"]))) {
    known->second = loader_.add(TextureData{std::move(image), settings});
  }
  return known->second;
}

std::shared_ptr<const SourceImage> MaterialReader::picture(std::size_t index) {
  const auto [known, is_new] = pictures_.try_emplace(index);
  if (!is_new) return known->second;

  const Value image = document_["images"].element(index), uri = image["uri"];
  const std::string place = text("images[", index, "]");
  if (image["bufferView"]) {
    const Bytes view = document_.view_bytes(image["bufferView"]);
    loader_.spend(&LoadLimits::bytes, view.size());
    return known->second = loader_.picture({view.begin(), view.end()}, place);
  }
  return known->second = is_embedded(uri) ? loader_.picture(decode_embedded(uri), place)
                                          : loader_.linked_picture(names_in(uri), {}, place);
}

}  // namespace tessera::gltf
