#include "samplers.h"

#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_sampler.simd.h"
#include "shade/random.simd.h"

TESSERA_SIMD_BEGIN
namespace {

Xyz any_lane(const Float3& v, Mask taken) {
  return any(taken) ? Xyz{max_lane(v.x), max_lane(v.y), max_lane(v.z)} : Xyz{};
}
Xyz any_lane(const LightSample& sample) { return any_lane(sample.to_light, sample.shadow.active); }
ShadowOrigins at_origin() { return {splat(0.0f), splat(0.0f), 0.0f}; }

Xyz sample_bsdf_once(const Wavefront& wavefront, float diffuse_chance, int sample) {
  Bsdf bsdf(wavefront, 0);
  bsdf.thin_out_diffuse_samples(diffuse_chance);
  const Bsdf::Sample next = bsdf.sample(Sobol(1, sample).pair(0), 0.0f);
  return any_lane(next.direction, max_component(next.weight) > 0.0f);
}

float bsdf_pdf_once(const Wavefront& wavefront, float diffuse_chance, const Xyz& direction) {
  Bsdf bsdf(wavefront, 0);
  bsdf.thin_out_diffuse_samples(diffuse_chance);
  const Bsdf::Eval eval = bsdf.eval_with_pdf(broadcast(direction));
  return max_lane(select(max_component(eval.value) > 0.0f, eval.pdf, 0.0f));
}

Xyz sample_environment_once(const LightDistribution& lights, const EnvironmentLight& environment, int sample) {
  return any_lane(
      LightSampler(lights, 0).sample(environment, at_origin(), Sobol(2, sample).pair(0), first_lanes(lanes)));
}

float environment_pdf_once(const LightDistribution& lights, const EnvironmentLight& environment, const Xyz& direction) {
  return max_lane(LightSampler(lights, 0).pdf(environment, equirect_uv(environment, broadcast(direction))));
}

Xyz sample_emitters_once(const LightDistribution& lights, int sample) {
  return any_lane(
      LightSampler(lights, 0).sample_emitters({}, at_origin(), Sobol(3, sample).pair(0), first_lanes(lanes)));
}

float emitter_pdf_once(const LightDistribution& lights, const Wavefront& hits) {
  return max_lane(LightSampler(lights, 0).emitter_pdf(hits, 0, first_lanes(lanes)));
}

}  // namespace

extern const test::Samplers samplers;
const test::Samplers samplers{sample_bsdf_once,     bsdf_pdf_once,        sample_environment_once,
                              environment_pdf_once, sample_emitters_once, emitter_pdf_once};

TESSERA_SIMD_END
