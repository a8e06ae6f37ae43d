#include "samplers.h"

#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_sampling.simd.h"
#include "shade/random.simd.h"

TESSERA_SIMD_BEGIN
namespace {

Xyz any_lane(const Float3& v) { return {max_lane(v.x), max_lane(v.y), max_lane(v.z)}; }

Xyz sample_bsdf_once(const Wavefront& wavefront, int sample) {
  const Sobol random(1, sample);
  return any_lane(Bsdf(wavefront, 0).sample(random.pair(0).x, random.pair(1)).direction);
}

float bsdf_pdf_once(const Wavefront& wavefront, const Xyz& direction) {
  return max_lane(Bsdf(wavefront, 0).eval_with_pdf(broadcast(direction)).pdf);
}

Xyz sample_light_once(const EnvironmentLight& environment, const Wavefront& wavefront, int sample) {
  return any_lane(sample_environment(environment, wavefront.interactions, 0, Sobol(2, sample).pair(0)).to_light);
}

float light_pdf_once(const EnvironmentLight& environment, const Xyz& direction) {
  return max_lane(environment_pdf(environment, equirect_uv(environment, broadcast(direction))));
}

}  // namespace

extern const test::Samplers samplers;
const test::Samplers samplers{sample_bsdf_once, bsdf_pdf_once, sample_light_once, light_pdf_once};

TESSERA_SIMD_END
