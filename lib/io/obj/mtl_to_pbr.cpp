// Converts MTL materials to the metallic-roughness model.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/srgb.h"
#include "io/decode.h"
#include "io/obj/mtl.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

std::uint8_t unorm_byte(float value) { return static_cast<std::uint8_t>(std::lround(255 * value)); }

Rgba8 srgb_texel(Color color) {
  const auto encode = [](float linear) { return unorm_byte(linear_to_srgb(linear)); };
  return {encode(color.r), encode(color.g), encode(color.b), 255};
}

class Converter {
 public:
  Converter(const std::string& name, const MtlMaterial& mtl, Material fallback, MtlTextures& textures, Loader& loader)
      : name_(name), mtl_(mtl), textures_(textures), loader_(loader), material_(std::move(fallback)) {}

  Material convert() {
    read_color();
    read_metallic_roughness();
    const LoadedMap emissive = load_map({"map_ke"});
    material_.emissive = emissive.statement != nullptr && !emissive.image ? Color{} : tint("ke", emissive, {});
    material_.emissive_map = map_of(emissive.image, emissive);
    const LoadedMap normals = load_map({"norm", "map_kn"}),
                    bumps = normals.image ? LoadedMap{} : load_map({"map_bump", "bump"});
    const LoadedMap& normal_source = bumps.image ? bumps : normals;
    material_.normal_map = map_of(bumps.image ? textures_.normal_map(bumps.image) : normals.image, normal_source);
    if (normal_source.image) material_.normal_scale = normal_source.statement->strength;
    return material_;
  }

 private:
  struct LoadedMap {
    ImagePointer image;
    const MapStatement* statement = nullptr;
  };

  [[nodiscard]] std::optional<Color> value(std::string_view keyword) const {
    const auto found = mtl_.values.find(keyword);
    if (found == mtl_.values.end()) return std::nullopt;
    const auto [r, g, b] = found->second;
    return Color{std::max(r, 0.0f), std::max(g, 0.0f), std::max(b, 0.0f)};
  }

  [[nodiscard]] float fraction(std::string_view keyword, float fallback) const {
    return std::min(value(keyword).value_or(Color{fallback}).r, 1.0f);
  }

  // Returns a colour factor. If there is a map, an absent or black colour becomes white, so that the map stays visible.
  [[nodiscard]] Color tint(std::string_view keyword, const LoadedMap& map, Color fallback) const {
    return map.image && value(keyword).value_or(Color{}) == Color{} ? Color{1, 1, 1}
                                                                    : value(keyword).value_or(fallback);
  }

  LoadedMap load_map(std::initializer_list<std::string_view> keywords) {
    for (const std::string_view keyword : keywords) {
      const auto found = mtl_.maps.find(keyword);
      if (found == mtl_.maps.end()) continue;
      const MapStatement& map = found->second;
      return {loader_.external_image(map.files, mtl_.library->folder, text(keyword, " of ", in_quotes(name_))), &map};
    }
    return {};
  }

  // Returns a map of `image`, with the wrap mode and UV transform of `source`.
  Map map_of(const ImagePointer& image, const LoadedMap& source, std::optional<Rgba8> stand_in = {}) {
    if (!image) return {};
    return {textures_.texture(image, source.statement->clamp ? Wrap::clamp : Wrap::repeat, stand_in), 0,
            source.statement->transform};
  }

  void read_color() {
    const LoadedMap color = load_map({"map_kd"}), opacity = load_map({"map_d"});
    const Color without_map = tint("kd", {}, material_.base_color);
    material_.base_color = tint("kd", color, material_.base_color);
    const Rgba8 stand_in = material_.base_color == without_map ? white_texel : srgb_texel(without_map);
    const float transparency = fraction("tr", 0);
    material_.alpha = fraction("d", transparency == 1 ? 1 : 1 - transparency);
    if (opacity.image && material_.alpha == 0) material_.alpha = 1;  // exporters write "d 0" with an opacity map

    // Exporters name the colour map again to ask for its alpha channel, whether or not it has one. Its grey level is
    // never the opacity.
    const bool separate = opacity.image && opacity.image != color.image;
    const bool masked = separate || (opacity.image && textures_.has_meaningful_alpha(opacity.image));
    material_.alpha_mode = masked || material_.alpha < 1 ? AlphaMode::blend : AlphaMode::opaque;
    material_.base_color_map =
        map_of(separate ? textures_.color_with_opacity(color.image, opacity.image, stand_in) : color.image,
               color.image ? color : opacity, stand_in == white_texel ? std::nullopt : std::optional(stand_in));
  }

  // Without another convention, Ns is a Blinn-Phong exponent, and gives the GGX roughness of the same highlight width.
  [[nodiscard]] float roughness_of(float exponent) const {
    const std::optional<float> smoothest = mtl_.library->blender_max_exponent;
    return smoothest ? 1 - std::sqrt(std::min(exponent / *smoothest, 1.0f)) : std::pow(2 / (exponent + 2), 0.25f);
  }

  // Blender writes the metallic factor as Ka. It writes Ka 1 for a factor of 0 too, so the illumination model decides.
  [[nodiscard]] float blender_metallic() const {
    const float model = value("illum").value_or(Color{}).r;
    return model == 3 || model == 6 ? fraction("ka", 0) : 0;
  }

  void read_metallic_roughness() {
    const bool blender = mtl_.library->blender_max_exponent.has_value();
    const LoadedMap rough = blender ? load_map({"map_pr", "map_ns"}) : load_map({"map_pr"}),
                    metal = blender ? load_map({"map_pm", "map_refl", "refl"}) : load_map({"map_pm"});
    if (const auto exponent = value("ns")) material_.roughness = roughness_of(exponent->r);
    material_.roughness = fraction("pr", material_.roughness);
    material_.metallic = fraction("pm", blender ? blender_metallic() : 0);
    if (rough.image || metal.image) {
      // A map replaces its factor, which then stands in for the map if that is damaged.
      const Rgba8 stand_in{255, unorm_byte(rough.image ? std::exchange(material_.roughness, 1.0f) : 1),
                           unorm_byte(metal.image ? std::exchange(material_.metallic, 1.0f) : 1), 255};
      material_.metallic_roughness_map = map_of(textures_.metallic_roughness(metal.image, rough.image, stand_in),
                                                rough.image ? rough : metal, stand_in);
    } else if (value("ks") == Color{} && !value("pr") && !value("pm")) {
      material_.specular = 0;
    }
  }

  const std::string& name_;
  const MtlMaterial& mtl_;
  MtlTextures& textures_;
  Loader& loader_;
  Material material_;
};

}  // namespace

Material mtl_to_pbr(const std::string& name, const MtlMaterial& mtl, Material fallback, MtlTextures& textures,
                    Loader& loader) {
  return Converter(name, mtl, std::move(fallback), textures, loader).convert();
}

}  // namespace tessera::obj
