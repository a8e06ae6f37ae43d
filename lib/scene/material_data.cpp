#include "scene/material_data.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/angle.h"
#include "core/check.h"
#include "core/threads.h"

namespace tessera {
namespace {

void check(const Material& material) {
  const auto& [base, emissive] = std::pair(material.base_color, material.emissive);
  for (const float value : {base.r, base.g, base.b}) require_not_negative(value, "a material's base colour");
  for (const float value : {emissive.r, emissive.g, emissive.b})
    require_not_negative(value, "a material's emissive colour");
  require_between(material.alpha, 0, 1, "a material's alpha");
  require_between(material.metallic, 0, 1, "a material's metallic factor");
  require_between(material.roughness, 0, 1, "a material's roughness");
  require_between(material.occlusion_strength, 0, 1, "a material's occlusion strength");
  require_not_negative(material.alpha_cutoff, "a material's alpha cutoff");
  require(std::isfinite(material.normal_scale), "a material's normal scale must be finite");
  require_not_negative(material.ior, "a material's index of refraction");
  require_between(material.transmission, 0, 1, "a material's transmission");
  require_not_negative(material.thickness, "a material's thickness");
  const Color& left = material.attenuation_color;
  for (const float value : {left.r, left.g, left.b}) require_between(value, 0, 1, "a material's attenuation colour");
  require(material.attenuation_distance > 0, "a material's attenuation distance must be above 0, but is ",
          material.attenuation_distance);
  for (const Map& map : maps_of(material)) {
    require_between(map.uv_set, 0, 1, "a map's UV set");
    const UvTransform& t = map.transform;
    for (const float value : {t.offset_u, t.offset_v, t.rotation, t.scale_u, t.scale_v})
      require(std::isfinite(value), "a map's transform must be finite");
  }
}

// Beer's law, solved for its rate. It stays finite for a black channel, so that no distance gives NaN.
Xyz absorption_of(const Material& material) {
  const auto rate = [&](float left) {
    return std::min(-std::log2(std::max(left, 1e-12f)) / material.attenuation_distance, 1e18f);
  };
  return {rate(material.attenuation_color.r), rate(material.attenuation_color.g), rate(material.attenuation_color.b)};
}

// One or three consecutive channels of a texture, and what they mean.
struct Channels {
  TextureData texture;
  int uv_set;
  UvTransform transform;
  int first, count;
  channel::Id meaning;
  bool srgb = false;
};

bool share_addresses(const Channels& a, const Channels& b) {
  return a.uv_set == b.uv_set && a.transform == b.transform && a.texture.sampler == b.texture.sampler &&
         a.texture.picture->size == b.texture.picture->size;
}

// Makes a layer for the first of `parts`, with as many of the others as fit, and removes them.
// Parts of three come first in the list, and each takes the front of a word. Single ones fill the gaps.
Layer take_layer(std::vector<Channels>& parts) {
  const Channels leader = parts.front();
  TextureStack::Recipe recipe{{}, {}, leader.texture.sampler};
  Layer layer{.stack = nullptr, .uv_set = leader.uv_set, .transform = matrix_of(leader.transform)};
  layer.channels.fill(channel::unused);

  const auto place = [&](const Channels& part) {
    if (!share_addresses(leader, part)) return false;
    int byte = 0;
    while (byte < 8 && layer.channels[byte] != channel::unused) byte += part.count == 3 ? 4 : 1;
    if (byte == 8) return false;
    for (int i = 0; i < part.count; ++i) {
      recipe.sources[byte + i] = {part.texture.picture, part.first + i};
      layer.channels[byte + i] = static_cast<std::uint8_t>(part.meaning + i);
    }
    recipe.format.words = std::max(recipe.format.words, byte / 4 + 1);
    recipe.format.srgb[byte / 4] |= part.srgb;
    return true;
  };
  for (auto part = parts.begin(); part != parts.end();) part = place(*part) ? parts.erase(part) : part + 1;
  layer.stack = TextureStack::shared(recipe);
  return layer;
}

}  // namespace

std::optional<UvMatrix> matrix_of(const UvTransform& transform) {
  if (transform == UvTransform{}) return std::nullopt;
  const auto cosine = static_cast<float>(std::cos(radians(transform.rotation))),
             sine = static_cast<float>(std::sin(radians(transform.rotation)));
  return UvMatrix{{{cosine * transform.scale_u, sine * transform.scale_v, transform.offset_u},
                   {-sine * transform.scale_u, cosine * transform.scale_v, transform.offset_v}}};
}

std::array<Map, map_count> maps_of(const Material& material) {
  return {material.base_color_map, material.metallic_roughness_map, material.normal_map,
          material.occlusion_map,  material.emissive_map,           material.transmission_map};
}

MaterialData::MaterialData(Material from, const std::function<const TextureData&(TextureId)>& texture)
    : material(std::move(from)) {
  check(material);
  dielectric_specular = static_cast<float>(std::pow((material.ior - 1.0) / (material.ior + 1.0), 2));
  normal_transform = matrix_of(material.normal_map.transform);
  if (has_volume()) absorption = absorption_of(material);

  std::vector<Channels> parts;
  const auto add = [&](const Map& map, bool needed, int first, int count, channel::Id meaning, bool srgb = false) {
    if (!map.texture) return;
    const TextureData& data = texture(map.texture);
    if (needed) parts.push_back({data, map.uv_set, map.transform, first, count, meaning, srgb});
  };

  const bool lit = !material.unlit;
  add(material.base_color_map, true, 0, 3, channel::base_color, true);
  add(material.normal_map, lit, 0, 3, channel::normal);
  add(material.emissive_map, lit && material.emissive != Color{}, 0, 3, channel::emissive, true);
  add(material.metallic_roughness_map, lit, 1, 1, channel::roughness);
  add(material.metallic_roughness_map, lit, 2, 1, channel::metallic);
  add(material.occlusion_map, lit, 0, 1, channel::occlusion);
  add(material.transmission_map, is_glass(), 0, 1, channel::transmission);
  while (!parts.empty()) layers.push_back(take_layer(parts));
  for (const Layer& layer : layers) reads_uv_set[layer.uv_set] = true;

  add(material.base_color_map, is_masked(), 3, 1, channel::alpha);
  if (!parts.empty()) alpha = take_layer(parts);
}

void MaterialData::prepare() const {
  parallel_for(layers.size(), [&](std::size_t i) { layers[i].stack->prepare(); });
  if (alpha.stack) alpha.stack->prepare();
}

}  // namespace tessera
