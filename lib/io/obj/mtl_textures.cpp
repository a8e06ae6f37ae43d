// Derives the images of the metallic-roughness model from those of MTL.
#include "io/obj/mtl_textures.h"

#include "core/interruptible.h"
#include "core/plain.h"
#include "io/decode.h"

namespace tessera::obj {
namespace {

double count_texels(ImageView<const Rgba8> image, const auto& predicate) {
  std::size_t count = 0;
  const Rgba8* texels = image.row(0);
  interruptible_for(static_cast<std::size_t>(area_of(image.size())),
                    [&](std::size_t i) { count += predicate(texels[i]) ? 1 : 0; });
  return static_cast<double>(count);
}

// The height of white above black in a bump map, in texel widths.
constexpr float bump_height = 4;

// Exporters use `bump` for both kinds of map, so the texels decide: a height map is grey, and a normal map is mostly
// blue.
ImagePointer to_normal_map(const ImagePointer& bumps) {
  return std::make_shared<const SourceImage>(bumps->size, SourceImage::Inputs{bumps}, [bumps](auto inputs) {
    SourceImage::Texels texels = inputs[0];
    const ImageView<const Rgba8> from(texels.get(), bumps->size);
    const int width = bumps->size.width, height = bumps->size.height;
    if (2 * count_texels(from, [](Rgba8 t) { return t.b > (t.r + t.g) / 2 + 32; }) > area_of(from.size()))
      return texels;

    const auto image = std::make_shared<Image<Rgba8>>(bumps->size);
    const auto height_at = [&](int x, int y) {
      return static_cast<float>(from((x + width) % width, (y + height) % height).g) * (bump_height / 255);
    };
    for (int y = 0; y < height; ++y) {
      check_interrupt();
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
  return std::make_shared<const SourceImage>(map->size, SourceImage::Inputs{map}, [map](auto inputs) {
    SourceImage::Texels texels = inputs[0];
    if (count_texels({texels.get(), map->size}, [](Rgba8 t) { return t.a != 255; }) > 0) return texels;
    const auto image = std::make_shared<Image<Rgba8>>(map->size);
    const std::span<Rgba8> to = image->pixels();
    interruptible_for(to.size(), [&](std::size_t i) { to[i] = {255, 255, 255, texels.get()[i].g}; });
    return SourceImage::Texels(image, image->pixels().data());
  });
}

}  // namespace

TextureId MtlTextures::texture(const ImagePointer& image, Wrap wrap, std::optional<Rgba8> stand_in) {
  TextureId& known = textures_[{image, wrap, stand_in.has_value()}];
  if (!known) known = loader_.add(TextureData{image, {wrap, wrap}, stand_in});
  return known;
}

ImagePointer MtlTextures::derived(Recipe recipe, const ImagePointer& first, const ImagePointer& second,
                                  const auto& make) {
  ImagePointer& known = derived_[{recipe, first, second}];
  if (!known) known = make();
  return known;
}

ImagePointer MtlTextures::normal_map(const ImagePointer& bumps) {
  return derived(Recipe::normal_map, bumps, nullptr, [&] { return to_normal_map(bumps); });
}

ImagePointer MtlTextures::color_with_opacity(const ImagePointer& color, const ImagePointer& opacity, Rgba8 stand_in) {
  return derived(Recipe::color_with_opacity, color, opacity, [&] {
    return combine_images(color, to_opacity_map(opacity),
                          [](Rgba8 c, Rgba8 o) {
                            return Rgba8{c.r, c.g, c.b, o.a};
                          },
                          {stand_in, white_texel});
  });
}

ImagePointer MtlTextures::metallic_roughness(const ImagePointer& metallic, const ImagePointer& roughness,
                                             Rgba8 stand_in) {
  return derived(Recipe::metallic_roughness, metallic, roughness, [&] {
    return combine_images(roughness, metallic,
                          [](Rgba8 r, Rgba8 m) {
                            return Rgba8{255, r.g, m.g, 255};
                          },
                          {stand_in, Rgba8{0, stand_in.b, 0, 255}});
  });
}

// Some writers of 32-bit TGA and BMP files leave the fourth byte at zero.
bool MtlTextures::has_meaningful_alpha(const ImagePointer& image) {
  const auto [known, is_new] = meaningful_alpha_.try_emplace(image, false);
  if (!is_new || image->is_opaque) return known->second;
  bool below_opaque = false, above_clear = false;
  return known->second = image->any_texel([&](Rgba8 t) {
    below_opaque |= t.a != 255;
    above_clear |= t.a != 0;
    return below_opaque && above_clear;
  });
}

}  // namespace tessera::obj
