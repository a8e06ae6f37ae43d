#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

template <int Words>
TESSERA_INLINE std::array<Float, 4 * Words> look_up(const TextureStack& stack, const TexCoords& at, Mask active) {
  TextureLookup lookup;
  lookup.locate<Words>(stack, at, active);
  return lookup.filter<Words>(stack);
}

// Anisotropic filtering as EXT_texture_filter_anisotropic suggests it: the mean of several taps along the major axis of
// the pixel's footprint.
template <int Words>
std::array<Float, 4 * Words> look_up_anisotropic(const TextureStack& stack, const TexCoords& at, int anisotropy,
                                                 Mask active) {
  const auto [length2_x, length2_y] = squared_steps(at, stack.mipmap().size());
  const Float du = select(length2_x > length2_y, at.du_dx, at.du_dy),
              dv = select(length2_x > length2_y, at.dv_dx, at.dv_dy);
  const Float ratio = sqrt(max(length2_x, length2_y) / max(min(length2_x, length2_y), 1.0f));
  const Float taps = clamp(floor(ratio + 0.9f), 1.0f, static_cast<float>(anisotropy)), step = 1.0f / taps;

  if (none(active & (taps > 1.0f))) return look_up<Words>(stack, at, active);

  std::array<Float, 4 * Words> sums;
  for (Float& sum : sums) sum = 0.0f;
  const Float shrink = 1.0f / clamp(ratio, 1.0f, taps);
  for (int tap = 0, max_taps = static_cast<int>(max_lane(select(active, taps, 1.0f))); tap < max_taps; ++tap) {
    const Float offset = (static_cast<float>(tap) + 0.5f) * step - 0.5f;
    const Mask needed = active & (offset < 0.5f);
    const auto texel =
        look_up<Words>(stack, {at.u + du * offset, at.v + dv * offset, du * shrink, dv * shrink, 0.0f, 0.0f}, needed);
    for (int i = 0; i < 4 * Words; ++i) sums[i] += select(needed, texel[i] * step, 0.0f);
  }
  return sums;
}

template <int Words>
TESSERA_INLINE std::array<Float, 4 * Words> filter(const TextureStack& stack, const TexCoords& at, int anisotropy,
                                                   Mask active) {
  if (anisotropy == 1 || stack.sampler().mip == MipFilter::none) return look_up<Words>(stack, at, active);
  return look_up_anisotropic<Words>(stack, at, anisotropy, active);
}

template <int Words>
TESSERA_INLINE void sample_texture(const PackedTexture& texture, const TexCoords& at, int anisotropy, Mask active,
                                   Float* values) {
  const auto texel = filter<Words>(*texture.stack, at, anisotropy, active);
  for (int i = 0; i < 4 * Words; ++i) values[texture.channels[i]] = texel[i];
}

}  // namespace

void sample_textures(std::span<const PackedTexture> textures, const UvSets& uv_sets, int anisotropy, Mask active,
                     Float* values) {
  for (const PackedTexture& texture : textures) {
    const TexCoords at = transformed(uv_sets[texture.uv_set], texture.transform);
    if (texture.stack->mipmap().format().words == 1) {
      sample_texture<1>(texture, at, anisotropy, active, values);
    } else {
      sample_texture<2>(texture, at, anisotropy, active, values);
    }
  }
}

Float read_alpha(const MaterialData& data, const TexCoords& at, int anisotropy, Mask active) {
  const PackedTexture& texture = data.alpha;
  if (!texture.stack) return data.material.alpha;
  return data.material.alpha * filter<1>(*texture.stack, transformed(at, texture.transform), anisotropy, active)[0];
}

TESSERA_SIMD_END
