// The extension defines f0 = specular, c_diff = diffuse (1 - max(specular)) and roughness = 1 - glossiness. The shader
// applies the first two, so only the roughness needs an image of its own.
#include "io/gltf/specular_glossiness.h"

#include <algorithm>
#include <cmath>

#include "io/decode.h"

namespace tessera::gltf {

void SpecularGlossinessConverter::convert(const Value& extension, Material& material) {
  const auto unit = [](double value) { return static_cast<float>(std::clamp(value, 0.0, 1.0)); };
  const auto diffuse = extension["diffuseFactor"].numbers<4>({1, 1, 1, 1});
  const auto specular = extension["specularFactor"].numbers<3>({1, 1, 1});
  const float glossiness = unit(extension["glossinessFactor"].number(1));
  material.base_color = {unit(diffuse[0]), unit(diffuse[1]), unit(diffuse[2])};
  material.alpha = unit(diffuse[3]);
  material.metallic = 0;

  // Glass keeps its IOR for refraction, and the specular colour makes up for the f0 of that IOR.
  if (material.transmission == 0 || material.ior <= 1) material.ior = 0;
  const auto gain = static_cast<float>(std::pow((material.ior + 1.0) / (material.ior - 1.0), 2));
  material.specular = 1;
  material.specular_color = {gain * unit(specular[0]), gain * unit(specular[1]), gain * unit(specular[2])};
  material.specular_map = {};
  material.specular_color_map = material.metallic_roughness_map;

  TextureId& texture = material.metallic_roughness_map.texture;
  texture = texture && glossiness > 0 ? roughness_texture(texture, glossiness) : TextureId();
  material.roughness = texture ? 1 : 1 - glossiness;
}

// Materials with the same image and the same glossiness factor share the derived image.
TextureId SpecularGlossinessConverter::roughness_texture(TextureId specular_glossiness, float glossiness) {
  const TextureData source = detail::Access::read(loader_.scene).textures[specular_glossiness];
  auto& image = roughness_images_[{source.image.get(), glossiness}];
  const auto to_roughness = [glossiness](Rgba8 texel, Rgba8) {
    return Rgba8{0, static_cast<std::uint8_t>(std::lround(255 - glossiness * texel.a)), 0, 255};
  };
  if (!image) {
    loader_.count_against(&LoadLimits::texels, source.image->area());
    image = combine_images(source.image, nullptr, to_roughness);
  }
  return loader_.add(TextureData{image, source.sampler, to_roughness(white_texel, {})});
}

}  // namespace tessera::gltf
