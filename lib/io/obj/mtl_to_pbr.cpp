// Converts MTL materials to the metallic-roughness model.
#include <algorithm>
#include <cmath>

#include "io/decode.h"
#include "io/obj/mtl.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

using ImagePointer = std::shared_ptr<const SourceImage>;

// The height of white above black in a bump map, in texel widths.
constexpr float bump_height = 4;

// Converts a height map to a normal map, and passes a normal map through. Exporters use `bump` for both kinds, so the
// texels decide: a height map is grey, and a normal map is mostly blue.
ImagePointer to_normal_map(const ImagePointer& bumps) {
  return std::make_shared<const SourceImage>(bumps->size, [bumps] {
    SourceImage::Texels texels = bumps->read();
    const ImageView<const Rgba8> from(texels.get(), bumps->size);
    const int width = bumps->size.width, height = bumps->size.height;
    const std::span all(texels.get(), static_cast<std::size_t>(width) * height);
    if (2 * std::ranges::count_if(all, [](Rgba8 t) { return t.b > (t.r + t.g) / 2 + 32; }) > std::ssize(all))
      return texels;

    const auto image = std::make_shared<Image<Rgba8>>(bumps->size);
    const auto height_at = [&](int x, int y) {
      return static_cast<float>(from((x + width) % width, (y + height) % height).g) * (bump_height / 255);
    };
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const Eigen::Vector3f normal(height_at(x - 1, y) - height_at(x + 1, y),
                                     height_at(x, y + 1) - height_at(x, y - 1), 2);
        const Eigen::Array<std::uint8_t, 3, 1> bytes =
            (normal.normalized().array() * 127.4f + 128).cast<std::uint8_t>();
        (*image)(x, y) = {bytes[0], bytes[1], bytes[2], 255};
      }
    }
    return SourceImage::Texels(image, image->pixels().data());
  });
}

// Returns an image with opacity in alpha. The opacity is the map's alpha if any texel is not opaque, and otherwise its
// grey level.
ImagePointer to_opacity_map(const ImagePointer& map) {
  return std::make_shared<const SourceImage>(map->size, [map] {
    SourceImage::Texels texels = map->read();
    const std::span all(texels.get(), static_cast<std::size_t>(map->size.width) * map->size.height);
    if (std::ranges::any_of(all, [](Rgba8 t) { return t.a != 255; })) return texels;
    const auto image = std::make_shared<Image<Rgba8>>(map->size);
    std::ranges::transform(all, image->pixels().begin(), [](Rgba8 t) { return Rgba8{255, 255, 255, t.g}; });
    return SourceImage::Texels(image, image->pixels().data());
  });
}

class Converter {
 public:
  Converter(const std::string& name, const MtlMaterial& mtl, Material fallback, Loader& loader)
      : name_(name), mtl_(mtl), loader_(loader), material_(std::move(fallback)) {}

  Material convert() {
    read_color();
    read_metallic_roughness();
    const LoadedMap emissive = load_map({"map_ke"});
    material_.emissive = emissive.statement != nullptr && !emissive.image ? Color{} : tint("ke", emissive, {});
    material_.emissive_map = map_of(emissive.image, emissive);
    const LoadedMap normals = load_map({"norm", "map_kn"}),
                    bumps = normals.image ? LoadedMap{} : load_map({"map_bump", "bump"});
    const LoadedMap& normal_source = bumps.image ? bumps : normals;
    material_.normal_map = map_of(bumps.image ? to_normal_map(bumps.image) : normals.image, normal_source);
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
      return {loader_.external_image(map.files, map.folder, text(keyword, " of ", in_quotes(name_))), &map};
    }
    return {};
  }

  // Adds `image` to the scene as a texture, with the wrap mode and UV transform of `source`.
  Map map_of(const ImagePointer& image, const LoadedMap& source) {
    if (!image) return {};
    const Wrap wrap = source.statement->clamp ? Wrap::clamp : Wrap::repeat;
    return {loader_.add(TextureData{image, {wrap, wrap}}), 0, source.statement->transform};
  }

  void read_color() {
    const LoadedMap color = load_map({"map_kd"}), opacity = load_map({"map_d"});
    material_.base_color = tint("kd", color, material_.base_color);
    const float transparency = fraction("tr", 0);
    material_.alpha = fraction("d", transparency == 1 ? 1 : 1 - transparency);
    material_.alpha_mode = opacity.image || material_.alpha < 1 ? AlphaMode::blend : AlphaMode::opaque;
    if (!opacity.image) {
      material_.base_color_map = map_of(color.image, color);
      return;
    }
    if (material_.alpha == 0) material_.alpha = 1;  // exporters write "d 0" together with an opacity map
    const auto both = combine_images(color.image, to_opacity_map(opacity.image), [](Rgba8 c, Rgba8 o) {
      return Rgba8{c.r, c.g, c.b, o.a};
    });
    material_.base_color_map = map_of(both, color.image ? color : opacity);
  }

  void read_metallic_roughness() {
    const LoadedMap rough = load_map({"map_pr"}), metal = load_map({"map_pm"});
    // Convert the Blinn-Phong exponent to the GGX roughness that has the same highlight width.
    if (const auto exponent = value("ns")) material_.roughness = std::pow(2 / (exponent->r + 2), 0.25f);
    material_.roughness = rough.image ? 1 : fraction("pr", material_.roughness);
    material_.metallic = metal.image ? 1 : fraction("pm", 0);
    if (rough.image || metal.image) {
      const auto both = combine_images(rough.image, metal.image, [](Rgba8 r, Rgba8 m) {
        return Rgba8{255, r.g, m.g, 255};
      });
      material_.metallic_roughness_map = map_of(both, rough.image ? rough : metal);
    } else if (value("ks") == Color{} && !value("pr") && !value("pm")) {
      material_.specular = 0;
    }
  }

  const std::string& name_;
  const MtlMaterial& mtl_;
  Loader& loader_;
  Material material_;
};

}  // namespace

Material mtl_to_pbr(const std::string& name, const MtlMaterial& mtl, Material fallback, Loader& loader) {
  return Converter(name, mtl, std::move(fallback), loader).convert();
}

}  // namespace tessera::obj
