#include "shade/light/environment_light.simd.h"

#include "core/pyramid.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float3 rotated_about_y(const Float3& d, float cosine, float sine) {
  return {d.x * cosine + d.z * sine, d.y, d.z * cosine - d.x * sine};
}

TESSERA_INLINE Float3 world_to_map(const EnvironmentLight& environment, Float3 direction) {
  if (environment.tilt) [[unlikely]]
    direction = transform_direction(environment.tilt->from_world, direction);
  return rotated_about_y(direction, environment.cosine, -environment.sine);
}

TESSERA_INLINE Float3 map_to_world(const EnvironmentLight& environment, const Float3& direction) {
  const Float3 d = rotated_about_y(direction, environment.cosine, environment.sine);
  return environment.tilt ? transform_direction(environment.tilt->to_world, d) : d;
}

TESSERA_INLINE Float2 octahedral_uv(const EnvironmentLight& environment, const Float3& direction) {
  const Float3 d = world_to_map(environment, direction);
  const Float scale = 0.5f / (abs(d.x) + abs(d.y) + abs(d.z)), fold = max(-d.y, 0.0f);
  return {0.5f + (d.x + copy_sign(fold, d.x)) * scale, 0.5f + (d.z + copy_sign(fold, d.z)) * scale};
}

TESSERA_INLINE Float3 diffuse_radiance(const EnvironmentLight& environment, const Float3& normal) {
  return xyz(bilinear(environment.prefiltered->levels(), PrefilteredEnvironment::level_count - 1,
                      octahedral_uv(environment, normal))) *
         environment.strength;
}

TESSERA_INLINE Float3 specular_ibl(const EnvironmentLight& environment, const SpecularLobe& specular,
                                   const Float3& to_eye, Float rough_occlusion, Float glossy_occlusion) {
  return specular.albedo * prefiltered_radiance(environment, specular, to_eye) *
         mix(rough_occlusion, glossy_occlusion, specular.traced_weight());
}

}  // namespace

Float2 equirect_uv(const EnvironmentLight& environment, const Float3& direction) {
  const Float3 d = world_to_map(environment, direction);
  return {0.5f + atan2_turns(d.z, d.x), 2.0f * atan2_turns(sqrt(d.x * d.x + d.z * d.z), d.y)};
}

Float3 equirect_direction(const EnvironmentLight& environment, const Float2& uv) {
  const Float radius = sin_turns(0.5f * uv.y);
  return map_to_world(environment,
                      {radius * cos_turns(uv.x - 0.5f), cos_turns(0.5f * uv.y), radius * sin_turns(uv.x - 0.5f)});
}

Float3 environment_radiance(const EnvironmentLight& environment, const Float2& uv) {
  return clamp_radiance(xyz(bilinear(environment.equirect->pyramid(), 0, uv)) * environment.strength);
}

Float3 prefiltered_radiance(const EnvironmentLight& environment, const Float3& direction, Float roughness) {
  const Float level = roughness * float{PrefilteredEnvironment::level_count - 1};
  return xyz(trilinear(environment.prefiltered->levels(), level, octahedral_uv(environment, direction))) *
         environment.strength;
}

// The dominant direction of a rough lobe leans towards the normal. The fit is Lagarde and de Rousiers's.
Float3 prefiltered_radiance(const EnvironmentLight& environment, const SpecularLobe& specular, const Float3& to_eye) {
  const Float alpha = saturate(square(specular.roughness)),
              dominant_weight = (1.0f - alpha) * (sqrt(1.0f - alpha) + alpha);
  return prefiltered_radiance(environment, mix(specular.normal, reflect(to_eye, specular.normal), dominant_weight),
                              specular.roughness);
}

// The occluders are assumed to have the surface's own albedo and ambient occlusion, which makes the bounces a geometric
// series. That assumption is weakest for bright metal, which would get light in a closed room, so its albedo is
// limited.
Float3 multi_bounce_occlusion(const Wavefront& wavefront, int at, Float ambient_occlusion) {
  constexpr float max_specular_albedo = 0.85f;
  const Float3 specular = min(load(wavefront.gbuffer.specular_albedo, at), splat(max_specular_albedo));
  const Float3 interreflected =
      saturate(max(load(wavefront.gbuffer.diffuse_albedo, at), specular)) * (1.0f - ambient_occlusion);
  return Float3{1.0f / (1.000001f - interreflected.x), 1.0f / (1.000001f - interreflected.y),
                1.0f / (1.000001f - interreflected.z)} *
         ambient_occlusion;
}

Float3 image_based_lighting(const EnvironmentLight& environment, const Wavefront& wavefront, int at,
                            const Float3& arriving, Float specular_occlusion) {
  const Float3 to_eye = to_eye_at(wavefront, at), color = load(wavefront.gbuffer.diffuse_albedo, at);
  const Float3 normal = load(wavefront.gbuffer.normal, at);
  const Float occlusion = load(&wavefront.gbuffer.occlusion[at]);
  const Float3 ambient = diffuse_radiance(environment, normal) * min(arriving, splat(occlusion));

  const Float3 light =
      color * ambient +
      specular_ibl(environment, base_lobe(wavefront, at), to_eye, mean(arriving), specular_occlusion) * occlusion;
  const Mask layered = layered_at(wavefront, at);
  if (none(layered)) return light;
  const Float3 sheen = load(wavefront.layers.sheen, at) * ambient * load(&wavefront.layers.sheen_albedo[at]);
  // The far side is assumed to be as occluded as this one.
  Float3 diffused = load(wavefront.layers.translucency, at);
  if (any(layered & (max_component(diffused) > 0.0f)))
    diffused = diffused * diffuse_radiance(environment, -normal) * min(arriving, splat(occlusion));
  return select(
      layered,
      light + sheen + diffused +
          specular_ibl(environment, clearcoat_lobe(wavefront, at), to_eye, mean(arriving), specular_occlusion) *
              occlusion,
      light);
}

TESSERA_SIMD_END
