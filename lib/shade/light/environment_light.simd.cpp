#include "shade/light/environment_light.simd.h"

#include "core/pyramid.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float3 turned(const Float3& d, float cosine, float sine) {
  return {d.x * cosine + d.z * sine, d.y, d.z * cosine - d.x * sine};
}

TESSERA_INLINE Float2 octahedral_place(const Sky& sky, const Float3& direction) {
  const Float3 d = turned(direction, sky.cosine, -sky.sine);
  const Float scale = 0.5f / (abs(d.x) + abs(d.y) + abs(d.z)), fold = max(-d.y, 0.0f);
  return {0.5f + (d.x + copy_sign(fold, d.x)) * scale, 0.5f + (d.z + copy_sign(fold, d.z)) * scale};
}

TESSERA_INLINE Float3 reflected_gloss(const Sky& sky, const Gloss& gloss, const Float3& to_eye, Float openness) {
  return gloss.share * blurred_sky(sky, gloss, to_eye) * mix(openness, 1.0f, gloss.traced());
}

}  // namespace

Float2 panorama_place(const Sky& sky, const Float3& direction) {
  const Float3 d = turned(direction, sky.cosine, -sky.sine);
  return {0.5f + angle_of(d.z, d.x), 2.0f * angle_of(sqrt(d.x * d.x + d.z * d.z), d.y)};
}

Float3 panorama_direction(const Sky& sky, const Float2& place) {
  const Float radius = sine(0.5f * place.y);
  return turned({radius * cosine_of(place.x - 0.5f), cosine_of(0.5f * place.y), radius * sine(place.x - 0.5f)},
                sky.cosine, sky.sine);
}

Float3 sky_radiance(const Sky& sky, const Float2& place) {
  return bounded(xyz(bilinear(sky.panorama->picture(), 0, place)) * sky.strength);
}

Float3 blurred_sky(const Sky& sky, const Float3& direction, Float roughness) {
  const Float level = roughness * float{Prefiltered::level_count - 1};
  return xyz(trilinear(sky.prefiltered->levels(), level, octahedral_place(sky, direction))) * sky.strength;
}

// A rough lobe leans towards the normal. The fit is Lagarde and de Rousiers's.
Float3 blurred_sky(const Sky& sky, const Gloss& gloss, const Float3& to_eye) {
  const Float alpha = saturate(square(gloss.roughness)), mirror = (1.0f - alpha) * (sqrt(1.0f - alpha) + alpha);
  return blurred_sky(sky, mix(gloss.normal, mirrored(to_eye, gloss.normal), mirror), gloss.roughness);
}

Float3 reflected_sky(const Sky& sky, const Wave& wave, int at, Float openness) {
  const Float3 to_eye = to_eye_at(wave, at), color = load(wave.gbuffer.color, at);
  const Float2 above = octahedral_place(sky, load(wave.gbuffer.normal, at));
  const Float3 matte = xyz(bilinear(sky.prefiltered->levels(), Prefiltered::level_count - 1, above)) * sky.strength;

  // What hides the sky reflects some of it in turn. It is taken to be of the surface's own colour, and as open.
  const Float3 returned = saturate(color) * (1.0f - openness);
  const Float3 arriving =
      Float3{1.0f / (1.000001f - returned.x), 1.0f / (1.000001f - returned.y), 1.0f / (1.000001f - returned.z)} *
      openness;
  const Float occlusion = load(&wave.gbuffer.occlusion[at]), gloss_openness = mean(arriving);
  const Float3 ambient = matte * min(arriving, splat(occlusion));

  const Float3 light = color * ambient + reflected_gloss(sky, base_gloss(wave, at), to_eye, gloss_openness) * occlusion;
  const Mask layered = layered_at(wave, at);
  if (none(layered)) return light;
  const Float3 sheen = load(wave.layers.sheen, at) * ambient * load(&wave.layers.sheen_albedo[at]);
  return select(layered, light + sheen + reflected_gloss(sky, coat_gloss(wave, at), to_eye, gloss_openness) * occlusion,
                light);
}

TESSERA_SIMD_END
