// From the statements of MTL to a metallic-roughness material.
#include <algorithm>
#include <cmath>

#include "io/decode.h"
#include "io/obj/mtl.h"
#include "io/words.h"

namespace tessera::obj {
namespace {

using PicturePointer = std::shared_ptr<const SourceImage>;

// A bump map rises from black to white by this many of its texels' widths.
constexpr float bump_height = 4;

// Exporters name both kinds of map with `bump`. One of heights is grey, and one of normals mostly blue.
PicturePointer as_normals(const PicturePointer& bumps) {
  return std::make_shared<const SourceImage>(bumps->size, [bumps] {
    SourceImage::Texels texels = bumps->read();
    const ImageView<const Rgba8> from(texels.get(), bumps->size);
    const int width = bumps->size.width, height = bumps->size.height;
    const std::span all(texels.get(), static_cast<std::size_t>(width) * height);
    if (2 * std::ranges::count_if(all, [](Rgba8 t) { return t.b > (t.r + t.g) / 2 + 32; }) > std::ssize(all))
      return texels;

    const auto image = std::make_shared<Image<Rgba8>>(bumps->size);
    const auto level = [&](int x, int y) {
      return static_cast<float>(from((x + width) % width, (y + height) % height).g) * (bump_height / 255);
    };
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const Eigen::Vector3f normal(level(x - 1, y) - level(x + 1, y), level(x, y + 1) - level(x, y - 1), 2);
        const Eigen::Array<std::uint8_t, 3, 1> bytes =
            (normal.normalized().array() * 127.4f + 128).cast<std::uint8_t>();
        (*image)(x, y) = {bytes[0], bytes[1], bytes[2], 255};
      }
    }
    return SourceImage::Texels(image, image->pixels().data());
  });
}

// An opacity map has it in its alpha if it has any, and else in its grey.
PicturePointer as_opacity(const PicturePointer& map) {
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
  Converter(const std::string& name, const Statements& statements, Material plain, Loader& loader)
      : name_(name), statements_(statements), loader_(loader), material_(std::move(plain)) {}

  Material convert() {
    read_color();
    read_gloss();
    const Mapped emissive = image({"map_ke"});
    material_.emissive = emissive.statement != nullptr && !emissive.picture ? Color{} : tint("ke", emissive, {});
    material_.emissive_map = map_of(emissive.picture, emissive);
    const Mapped normals = image({"norm", "map_kn"}), bumps = normals.picture ? Mapped{} : image({"map_bump", "bump"});
    const Mapped& relief = bumps.picture ? bumps : normals;
    material_.normal_map = map_of(bumps.picture ? as_normals(bumps.picture) : normals.picture, relief);
    if (relief.picture) material_.normal_scale = relief.statement->strength;
    return material_;
  }

 private:
  struct Mapped {
    PicturePointer picture;
    const MapStatement* statement = nullptr;
  };

  [[nodiscard]] std::optional<Color> value(std::string_view keyword) const {
    const auto found = statements_.values.find(keyword);
    if (found == statements_.values.end()) return std::nullopt;
    const auto [r, g, b] = found->second;
    return Color{std::max(r, 0.0f), std::max(g, 0.0f), std::max(b, 0.0f)};
  }

  [[nodiscard]] float share(std::string_view keyword, float fallback) const {
    return std::min(value(keyword).value_or(Color{fallback}).r, 1.0f);
  }

  // A colour multiplies its map, unless it is absent or black.
  [[nodiscard]] Color tint(std::string_view keyword, const Mapped& map, Color fallback) const {
    return map.picture && value(keyword).value_or(Color{}) == Color{} ? Color{1, 1, 1}
                                                                      : value(keyword).value_or(fallback);
  }

  Mapped image(std::initializer_list<std::string_view> keywords) {
    for (const std::string_view keyword : keywords) {
      const auto found = statements_.maps.find(keyword);
      if (found == statements_.maps.end()) continue;
      const MapStatement& map = found->second;
      return {loader_.linked_picture(map.files, map.folder, text(keyword, " of ", in_quotes(name_))), &map};
    }
    return {};
  }

  // With the options of `source`.
  Map map_of(const PicturePointer& picture, const Mapped& source) {
    if (!picture) return {};
    const Wrap wrap = source.statement->clamp ? Wrap::clamp : Wrap::repeat;
    return {loader_.add(TextureData{picture, {wrap, wrap}}), 0, source.statement->transform};
  }

  void read_color() {
    const Mapped color = image({"map_kd"}), opacity = image({"map_d"});
    material_.base_color = tint("kd", color, material_.base_color);
    const float clear = share("tr", 0);
    material_.alpha = share("d", clear == 1 ? 1 : 1 - clear);
    material_.alpha_mode = opacity.picture || material_.alpha < 1 ? AlphaMode::blend : AlphaMode::opaque;
    if (!opacity.picture) {
      material_.base_color_map = map_of(color.picture, color);
      return;
    }
    if (material_.alpha == 0) material_.alpha = 1;  // exporters write that beside a map
    const auto both = combined_picture(color.picture, as_opacity(opacity.picture), [](Rgba8 c, Rgba8 o) {
      return Rgba8{c.r, c.g, c.b, o.a};
    });
    material_.base_color_map = map_of(both, color.picture ? color : opacity);
  }

  void read_gloss() {
    const Mapped rough = image({"map_pr"}), metal = image({"map_pm"});
    // This gives GGX's highlight the width of Blinn and Phong's.
    if (const auto exponent = value("ns")) material_.roughness = std::pow(2 / (exponent->r + 2), 0.25f);
    material_.roughness = rough.picture ? 1 : share("pr", material_.roughness);
    material_.metallic = metal.picture ? 1 : share("pm", 0);
    if (rough.picture || metal.picture) {
      const auto both = combined_picture(rough.picture, metal.picture, [](Rgba8 r, Rgba8 m) {
        return Rgba8{255, r.g, m.g, 255};
      });
      material_.metallic_roughness_map = map_of(both, rough.picture ? rough : metal);
    } else if (value("ks") == Color{} && !value("pr") && !value("pm")) {
      material_.specular = 0;
    }
  }

  const std::string& name_;
  const Statements& statements_;
  Loader& loader_;
  Material material_;
};

}  // namespace

Material convert(const std::string& name, const Statements& statements, Material plain, Loader& loader) {
  return Converter(name, statements, std::move(plain), loader).convert();
}

}  // namespace tessera::obj
