#include "io/gltf/glossiness.h"

#include <algorithm>
#include <cmath>

#include "core/srgb.h"
#include "io/decode.h"

namespace tessera::gltf {
namespace {

using Rgb = Eigen::Array3f;
using Rgba = Eigen::Array4f;

struct Metal {
  Rgb base;
  float metallic;
};

// With metallic m and base colour b, diffuse is (1 - m) b, and specular is 0.04 (1 - m) + m b. Taking b out of the two
// leaves a quadratic in m, which is solved for the brightest channels. Their sum then gives b.
Metal as_metal(const Rgb& diffuse, const Rgb& specular) {
  constexpr float dielectric = 0.04f;
  const float d = diffuse.maxCoeff(), s = specular.maxCoeff(), linear = d + s - 2 * dielectric;
  const float m =
      s <= dielectric
          ? 0
          : std::clamp((std::sqrt(linear * linear + 4 * dielectric * (s - dielectric)) - linear) / (2 * dielectric),
                       0.0f, 1.0f);
  return {m == 0 ? diffuse : Rgb((diffuse + specular - dielectric * (1 - m)).max(0).min(1)), m};
}

Rgba decoded(Rgba8 texel) {
  return {linear_of_byte(texel.r), linear_of_byte(texel.g), linear_of_byte(texel.b), static_cast<float>(texel.a) / 255};
}

std::uint8_t to_byte(float value) { return static_cast<std::uint8_t>(std::lround(255 * value)); }

}  // namespace

void convert_glossiness(const Value& extension, Material& material, Loader& loader) {
  const auto unit = [](double value) { return static_cast<float>(std::clamp(value, 0.0, 1.0)); };
  const Rgba diffuse = Eigen::Array4d(extension["diffuseFactor"].numbers<4>({1, 1, 1, 1}).data()).unaryExpr(unit);
  const Rgb specular = Eigen::Array3d(extension["specularFactor"].numbers<3>({1, 1, 1}).data()).unaryExpr(unit);
  const float glossiness = unit(extension["glossinessFactor"].number(1));
  material.alpha = diffuse[3];
  const Metal plain = as_metal(diffuse.head<3>(), specular);
  Map &color = material.base_color_map, &gloss = material.metallic_roughness_map;

  // A diffuse map on what is not metal is a base colour map as it is.
  if (!gloss.texture && (!color.texture || plain.metallic == 0)) {
    material.base_color = {plain.base[0], plain.base[1], plain.base[2]};
    material.metallic = plain.metallic;
    material.roughness = 1 - glossiness;
    return;
  }

  const auto& textures = detail::Access::read(loader.scene).textures;
  const TextureData first = color.texture ? textures[color.texture] : TextureData{},
                    second = gloss.texture ? textures[gloss.texture] : TextureData{};
  const Sampler sampler = (color.texture ? first : second).sampler;
  const auto metal_of = [=](Rgba8 d, Rgba8 s) {
    return as_metal(diffuse.head<3>() * decoded(d).head<3>(), specular * decoded(s).head<3>());
  };
  color = gloss = Map(color.texture ? color : gloss);
  color.texture =
      loader.add(TextureData{combined_picture(first.picture, second.picture,
                                              [=](Rgba8 d, Rgba8 s) {
                                                const Rgb base = metal_of(d, s).base.unaryExpr(&linear_to_srgb);
                                                return Rgba8{to_byte(base[0]), to_byte(base[1]), to_byte(base[2]), d.a};
                                              }),
                             sampler});
  gloss.texture = loader.add(TextureData{
      combined_picture(
          first.picture, second.picture,
          [=](Rgba8 d, Rgba8 s) {
            return Rgba8{255, to_byte(1 - glossiness * decoded(s)[3]), to_byte(metal_of(d, s).metallic), 255};
          }),
      sampler});
  material.base_color = {1, 1, 1};
  material.metallic = material.roughness = 1;
}

}  // namespace tessera::gltf
