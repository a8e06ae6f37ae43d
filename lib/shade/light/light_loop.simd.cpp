#include "shade/light/light_loop.simd.h"

#include "shade/light/environment_light.simd.h"
#include "shade/light/light_culling.simd.h"

TESSERA_SIMD_BEGIN

void start_radiance(const Snapshot& snapshot, Wavefront& wavefront, LightList& nearby) {
  const Lighting& lighting = snapshot.lighting;
  const bool has_lights = !snapshot.effects.shadows && !lighting.lights.empty();
  const bool has_environment = !snapshot.effects.environment_shadows && lighting.environment;
  if (has_lights) cull_lights(lighting.lights, {&wavefront, 1}, nearby);
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask lit = lit_at(wavefront, at);
    Float3 sum = load(wavefront.gbuffer.emission, at);
    if (any(lit)) {
      Float3 reflected = has_lights ? direct_lighting(nearby, Unoccluded{}, wavefront, at, lit) : splat(0.0f);
      if (has_environment) reflected += image_based_lighting(*lighting.environment, wavefront, at, splat(1.0f), 1.0f);
      sum = select(lit, sum + reflected, sum);
    }
    store(select(active_at(wavefront, at), clamp_radiance(sum), splat(0.0f)), wavefront.radiance.rgb, at);
    store(select(lit, Int(0), Int(1)), &wavefront.radiance.unlit[at]);
  }
  wavefront.radiance.has_transmittance = false;
}

void add_shadowed_lights(const LightList& group, int channels, Wavefront& wavefront) {
  const TracedShadows shadows{wavefront, channels};
  const int light_count = static_cast<int>(group.size());
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    Mask reached = first_lanes(0);
    for (int number = 0; number < light_count; ++number) reached |= shadows.reaches(number, at);
    if (any(reached)) add_radiance(reached, direct_lighting(group, shadows, wavefront, at, reached), wavefront, at);
  }
}

void add_shadowed_environment(const EnvironmentLight& environment, Wavefront& wavefront) {
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask wanted = from_bits(wavefront.wanted.from(at));
    if (none(wanted)) continue;
    const Float3 arriving = multi_bounce_occlusion(wavefront, at, load(&wavefront.incoming[0][at]));
    float* specular_occlusion = &wavefront.payloads.specular_occlusion[at];
    if (!wavefront.batch.secondary) store(wanted, mean(arriving), specular_occlusion);
    add_radiance(wanted, image_based_lighting(environment, wavefront, at, arriving, load(specular_occlusion)),
                 wavefront, at);
  }
}

TESSERA_SIMD_END
