// Validates a material, and packs the channels of its texture maps.
#include "scene/material_data.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/angle.h"
#include "core/check.h"

namespace tessera {
namespace {

void check_unit_factors(const Material& m) {
  const auto check = [](float value, const char* name) {
    require(value >= 0 && value <= 1, "a material's ", name, " must be from 0 to 1, but is ", value);
  };
  check(m.alpha, "alpha");
  check(m.metallic, "metallic factor");
  check(m.roughness, "roughness");
  check(m.occlusion_strength, "occlusion strength");
  check(m.transmission, "transmission");
  check(m.specular, "specular factor");
  check(m.clearcoat, "clear coat");
  check(m.clearcoat_roughness, "clear coat roughness");
  check(m.sheen_roughness, "sheen roughness");
  check(m.anisotropy, "anisotropy");
  check(m.iridescence, "iridescence");
  check(m.diffuse_transmission, "diffuse transmission");
  for (const auto part : {&Color::r, &Color::g, &Color::b}) {
    check(m.attenuation_color.*part, "attenuation colour");
    check(m.sheen_color.*part, "sheen colour");
    check(m.diffuse_transmission_color.*part, "diffuse transmission colour");
  }
}

void check(const Material& material) {
  check_unit_factors(material);
  for (const auto part : {&Color::r, &Color::g, &Color::b}) {
    require_not_negative(material.base_color.*part, "a material's base colour");
    require_not_negative(material.emissive.*part, "a material's emissive colour");
    require_not_negative(material.specular_color.*part, "a material's specular colour");
  }
  require_not_negative(material.alpha_cutoff, "a material's alpha cutoff");
  for (const float value : {material.iridescence_thickness_min, material.iridescence_thickness_max})
    require_not_negative(value, "a material's iridescence thickness");
  require_between(material.iridescence_ior, 1, 1e6, "a material's iridescence index of refraction");
  require(std::isfinite(material.anisotropy_rotation), "a material's anisotropy rotation must be finite");
  require(std::isfinite(material.normal_scale) && std::isfinite(material.clearcoat_normal_scale),
          "a material's normal scale must be finite");
  require_not_negative(material.ior, "a material's index of refraction");
  require_not_negative(material.dispersion, "a material's dispersion");
  require_not_negative(material.thickness, "a material's thickness");
  require(material.attenuation_distance > 0, "a material's attenuation distance must be above 0, but is ",
          material.attenuation_distance);
  for (const Map& map : maps_of(material)) {
    require_between(map.uv_set, 0, 1, "a map's UV set");
    const UvTransform& t = map.transform;
    for (const float value : {t.offset_u, t.offset_v, t.rotation, t.scale_u, t.scale_v})
      require(std::isfinite(value), "a map's transform must be finite");
  }
}

// Solves the Beer-Lambert law for the absorption coefficient. The result is finite for a black channel, so that no
// distance produces NaN.
Xyz absorption_of(const Material& material) {
  const auto rate = [&](float transmittance) {
    return std::min(-std::log2(std::max(transmittance, 1e-12f)) / material.attenuation_distance, 1e18f);
  };
  return {rate(material.attenuation_color.r), rate(material.attenuation_color.g), rate(material.attenuation_color.b)};
}

// One or three consecutive channels of a texture. `target` is the first `channel::Id` or `extra::Id` that they supply.
struct MapChannels {
  TextureData texture;
  int uv_set;
  UvTransform transform;
  int first, count;
  int target;
  bool srgb = false, emissive = false;
};

bool can_share_lookup(const MapChannels& a, const MapChannels& b) {
  return a.uv_set == b.uv_set && a.transform == b.transform && a.texture.sampler == b.texture.sampler &&
         a.texture.image->size == b.texture.image->size;
}

// Returns the value that a channel has if its image is damaged. Emissive maps are mostly black, so a surface does not
// glow without its map.
std::uint8_t stand_in_for(const MapChannels& part, int channel) {
  const auto [r, g, b, a] =
      part.texture.stand_in.value_or(part.emissive ? Rgba8{0, 0, 0, 0} : Rgba8{255, 255, 255, 255});
  return std::array{r, g, b, a}[channel];
}

// Packs the first of `parts`, and as many others as fit, into one texture, and removes them from the list.
// Three-channel parts come first in the list, and each takes the first bytes of a word. Single channels fill the gaps.
// If mixing images would multiply their memory, the texture holds only channels of the first part's image.
PackedTexture pack_next_texture(std::vector<MapChannels>& parts, std::uint8_t unused, bool mixes_images = true) {
  const MapChannels leader = parts.front();
  TextureStack::Recipe recipe{{}, {}, leader.texture.sampler};
  PackedTexture packed{.stack = nullptr, .uv_set = leader.uv_set, .transform = matrix_of(leader.transform)};
  packed.channels.fill(unused);

  const auto try_pack = [&](const MapChannels& part) {
    if (!can_share_lookup(leader, part) || (!mixes_images && part.texture.image != leader.texture.image)) return false;
    int byte = 0;
    while (byte < 8 && packed.channels[byte] != unused) byte += part.count == 3 ? 4 : 1;
    if (byte == 8) return false;
    for (int i = 0; i < part.count; ++i) {
      recipe.sources[byte + i] = {part.texture.image, part.first + i, stand_in_for(part, part.first + i)};
      packed.channels[byte + i] = static_cast<std::uint8_t>(part.target + i);
    }
    recipe.format.words = std::max(recipe.format.words, byte / 4 + 1);
    recipe.format.srgb[byte / 4] |= part.srgb;
    return true;
  };
  std::vector<MapChannels> rest;
  for (const MapChannels& part : parts) {
    if (!try_pack(part)) rest.push_back(part);
  }
  packed.stack = TextureStack::shared(recipe);
  if (!packed.stack) return pack_next_texture(parts, unused, false);
  parts = std::move(rest);
  return packed;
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
  std::array<Map, map_count> maps;
  std::ranges::transform(map_members, maps.begin(), [&](Map Material::*member) { return material.*member; });
  return maps;
}

MaterialData::MaterialData(Material from, const std::function<const TextureData&(TextureId)>& texture)
    : material(std::move(from)) {
  const Material& m = material;
  check(m);
  ior_f0 = static_cast<float>(std::pow((m.ior - 1.0) / (m.ior + 1.0), 2));
  const auto reflected = [&](float color) { return std::min(ior_f0 * color, 1.0f) * m.specular; };
  dielectric_f0 = {reflected(m.specular_color.r), reflected(m.specular_color.g), reflected(m.specular_color.b)};
  if (has_volume() || (is_translucent() && m.thickness > 0)) absorption = absorption_of(m);

  std::vector<MapChannels> parts;
  const auto add = [&](Map Material::*member, bool needed, int first, int count, int target) {
    const Map& map = m.*member;
    const TextureData* data = map.texture ? &texture(map.texture) : nullptr;
    if (data == nullptr || !needed) return static_cast<const SourceImage*>(nullptr);
    parts.push_back({*data, map.uv_set, map.transform, first, count, target, count == 3 && holds_srgb(member),
                     member == &Material::emissive_map});
    return data->image.get();
  };
  const auto pack = [&](std::vector<PackedTexture>& into, std::uint8_t unused) {
    while (!parts.empty()) reads_uv_set[into.emplace_back(pack_next_texture(parts, unused)).uv_set] = true;
  };
  const bool lit = !m.unlit, has_clearcoat = lit && m.clearcoat > 0, has_sheen = lit && m.sheen_color != Color{};
  const bool anisotropic = lit && m.anisotropy > 0, iridescent = lit && m.iridescence > 0;

  add(&Material::base_color_map, true, 0, 3, channel::base_color);
  normals.image = add(&Material::normal_map, lit, 0, 3, channel::normal);
  add(&Material::emissive_map, lit && m.emissive != Color{}, 0, 3, channel::emissive);
  add(&Material::metallic_roughness_map, lit, 1, 1, channel::roughness);
  add(&Material::metallic_roughness_map, lit, 2, 1, channel::metallic);
  add(&Material::occlusion_map, lit, 0, 1, channel::occlusion);
  add(&Material::transmission_map, is_glass(), 0, 1, channel::transmission);
  pack(textures, channel::count);

  add(&Material::specular_color_map, lit, 0, 3, extra::specular_color);
  coat_normals.image = add(&Material::clearcoat_normal_map, has_clearcoat, 0, 3, extra::coat_normal);
  add(&Material::sheen_color_map, has_sheen, 0, 3, extra::sheen_color);
  anisotropy_directions.image = add(&Material::anisotropy_map, anisotropic, 0, 3, extra::anisotropy);
  add(&Material::diffuse_transmission_color_map, is_translucent(), 0, 3, extra::translucency_color);
  add(&Material::diffuse_transmission_map, is_translucent(), 3, 1, extra::translucency);
  add(&Material::specular_map, lit, 3, 1, extra::specular);
  add(&Material::clearcoat_map, has_clearcoat, 0, 1, extra::coat);
  add(&Material::clearcoat_roughness_map, has_clearcoat, 1, 1, extra::coat_roughness);
  add(&Material::sheen_roughness_map, has_sheen, 3, 1, extra::sheen_roughness);
  add(&Material::iridescence_map, iridescent, 0, 1, extra::iridescence);
  add(&Material::iridescence_thickness_map, iridescent, 1, 1, extra::film_thickness);
  add(&Material::thickness_map, has_volume(), 1, 1, extra::thickness);
  pack(extra_textures, extra::count);

  add(&Material::base_color_map, has_alpha(), 3, 1, channel::alpha);
  if (!parts.empty() && !parts[0].texture.image->is_opaque) alpha = pack_next_texture(parts, channel::count);

  layered = has_clearcoat || has_sheen || anisotropic || is_translucent();
  extended = layered || iridescent || !extra_textures.empty();
  const Map& tangent_map = m.normal_map.texture             ? m.normal_map
                           : m.clearcoat_normal_map.texture ? m.clearcoat_normal_map
                                                            : m.anisotropy_map;
  needs_tangents = tangent_map.texture || anisotropic;
  tangent_uv_set = tangent_map.uv_set;
  tangent_transform = matrix_of(tangent_map.transform);
}

}  // namespace tessera
