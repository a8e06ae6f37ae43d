// Tone mapping: from exposed radiance to linear light that a display can show. Results are clipped afterwards.
#pragma once

#include <tessera/choices.h>

#include "core/math.simd.h"
#include "core/srgb.simd.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// The equations of the Khronos PBR Neutral specification, in which `fresnel` is 0.04.
TESSERA_INLINE Float3 tone_map_neutral(const Float3& light, float fresnel) {
  constexpr float knee = 0.8f - 0.04f, desaturation = 0.15f;

  // Subtract the Fresnel reflection that every dielectric has, so that the displayed colour matches the base colour.
  const Float darkest = min(min_component(light), 2 * fresnel);
  const Float3 color = light - splat(darkest - darkest * darkest * (1 / (4 * fresnel)));

  // Above the knee, compress the brightest channel and move towards white.
  const Float peak = max(max_component(color), knee);
  const Float compressed = 1.0f - (1 - knee) * (1 - knee) / (peak + (1 - 2 * knee));
  const Float kept = 1.0f / (desaturation * (peak - compressed) + 1.0f);
  return mix(splat(compressed), color * (compressed / peak), kept);
}

// Stephen Hill's fit of the ACES rendering and output transforms, with the gain that glTF viewers give it.
TESSERA_INLINE Float aces_curve(Float x) {
  return (x * (x + 0.0245786f) - 0.000090537f) / (x * (0.983729f * x + 0.432951f) + 0.238081f);
}

TESSERA_INLINE Float3 tone_map_aces(const Float3& light) {
  constexpr float gain = 1 / 0.6f;
  constexpr Matrix<3> to_working{
      {{0.59719f, 0.35458f, 0.04823f}, {0.076f, 0.90834f, 0.01566f}, {0.0284f, 0.13383f, 0.83777f}}};
  constexpr Matrix<3> to_srgb{
      {{1.60475f, -0.53108f, -0.07367f}, {-0.10208f, 1.10813f, -0.00605f}, {-0.00327f, -0.07276f, 1.07602f}}};
  const Float3 working = transform_direction(to_working, light * gain);
  return transform_direction(to_srgb, {aces_curve(working.x), aces_curve(working.y), aces_curve(working.z)});
}

// Returns the linear value whose sRGB encoding is `x`. So everything after tone mapping, the background included, works
// in sRGB as it does for the other operators.
TESSERA_INLINE Float raw_curve(Float x) { return decode_srgb_scaled(255.0f * saturate(x)) * (1 / decoded_white); }

TESSERA_INLINE Float gamma22_curve(Float x) {
  return raw_curve(fast_exp2(fast_log2(clamp(x, 1e-12f, 1.0f)) * (1 / 2.2f)));
}

TESSERA_INLINE Float3 apply_tone_map(const Float3& light, ToneMap map) {
  if (map == ToneMap::none) return light;
  if (map == ToneMap::gamma22) return {gamma22_curve(light.x), gamma22_curve(light.y), gamma22_curve(light.z)};
  if (map == ToneMap::raw) return {raw_curve(light.x), raw_curve(light.y), raw_curve(light.z)};
  // Both curves reach white far below this bound, and overflow only far above it.
  const Float3 bounded = min(light, splat(1e9f));
  if (map == ToneMap::aces) return tone_map_aces(bounded);
  // `soft` subtracts the reflection of a studio's dim walls, where `neutral` assumes white surroundings.
  return tone_map_neutral(bounded, map == ToneMap::soft ? 0.012f : 0.04f);
}

// Applies exposure, tone mapping and clipping. The result is still linear.
TESSERA_INLINE Float3 to_display(const Float3& radiance, const FrameOutput& output) {
  return saturate(apply_tone_map(radiance * output.exposure, output.tone_map));
}

TESSERA_SIMD_END
