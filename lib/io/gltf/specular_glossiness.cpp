// Converts specular-glossiness factors and textures to metallic-roughness.
#include "io/gltf/specular_glossiness.h"

#include <algorithm>
#include <cmath>

#include "core/srgb.h"
#include "io/decode.h"

namespace tessera::gltf {
namespace {

using Rgb = Eigen::Array3f;
using Rgba = Eigen::Array4f;

struct MetallicColor {
  Rgb base;
  float metallic;
};

// With metallic m and base colour b, diffuse = (1 - m) b and specular = 0.04 (1 - m) + m b. Eliminating b leaves a
// quadratic in m, which is solved for the brightest channels. The sum of diffuse and specular then gives b.
MetallicColor to_metallic(const Rgb& diffuse, const Rgb& specular) {
  constexpr float dielectric_f0 = 0.04f;
  const float d = diffuse.maxCoeff(), s = specular.maxCoeff(), linear = d + s - 2 * dielectric_f0;
  const float m = s <= dielectric_f0
                      ? 0
                      : std::clamp((std::sqrt(linear * linear + 4 * dielectric_f0 * (s - dielectric_f0)) - linear) /
                                       (2 * dielectric_f0),
                                   0.0f, 1.0f);
  return {m == 0 ? diffuse : Rgb((diffuse + specular - dielectric_f0 * (1 - m)).max(0).min(1)), m};
}

Rgba decoded(Rgba8 texel) {
  return {linear_of_byte(texel.r), linear_of_byte(texel.g), linear_of_byte(texel.b), static_cast<float>(texel.a) / 255};
}

std::uint8_t to_byte(float value) { return static_cast<std::uint8_t>(std::lround(255 * value)); }

}  // namespace

void convert_specular_glossiness(const Value& extension, Material& material, Loader& loader) {
  const auto unit = [](double value) { return static_cast<float>(std::clamp(value, 0.0, 1.0)); };
  const Rgba diffuse = Eigen::Array4d(extension["diffuseFactor"].numbers<4>({1, 1, 1, 1}).data()).unaryExpr(unit);
  const Rgb specular = Eigen::Array3d(extension["specularFactor"].numbers<3>({1, 1, 1}).data()).unaryExpr(unit);
  const float glossiness = unit(extension["glossinessFactor"].number(1));
  material.alpha = diffuse[3];
  const MetallicColor factors = to_metallic(diffuse.head<3>(), specular);
  Map &color = material.base_color_map, &specular_map = material.metallic_roughness_map;

  // No texture needs converting here: the diffuse map of a dielectric is already a base colour map.
  if (!specular_map.texture && (!color.texture || factors.metallic == 0)) {
    material.base_color = {factors.base[0], factors.base[1], factors.base[2]};
    material.metallic = factors.metallic;
    material.roughness = 1 - glossiness;
    return;
  }

  const auto& textures = detail::Access::read(loader.scene).textures;
  const TextureData first = color.texture ? textures[color.texture] : TextureData{},
                    second = specular_map.texture ? textures[specular_map.texture] : TextureData{};
  const Sampler sampler = (color.texture ? first : second).sampler;
  const auto convert_texel = [=](Rgba8 d, Rgba8 s) {
    return to_metallic(diffuse.head<3>() * decoded(d).head<3>(), specular * decoded(s).head<3>());
  };
  color = specular_map = Map(color.texture ? color : specular_map);
  color.texture =
      loader.add(TextureData{combine_images(first.image, second.image,
                                            [=](Rgba8 d, Rgba8 s) {
                                              const Rgb base = convert_texel(d, s).base.unaryExpr(&linear_to_srgb);
                                              return Rgba8{to_byte(base[0]), to_byte(base[1]), to_byte(base[2]), d.a};
                                            }),
                             sampler});
  specular_map.texture = loader.add(TextureData{
      combine_images(
          first.image, second.image,
          [=](Rgba8 d, Rgba8 s) {
            return Rgba8{255, to_byte(1 - glossiness * decoded(s)[3]), to_byte(convert_texel(d, s).metallic), 255};
          }),
      sampler});
  material.base_color = {1, 1, 1};
  material.metallic = material.roughness = 1;
}

}  // namespace tessera::gltf
