#include "samplers.h"

#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_sampling.simd.h"
#include "shade/random.simd.h"

TESSERA_SIMD_BEGIN
namespace {

Xyz any_lane(const Float3& v) { return {max_lane(v.x), max_lane(v.y), max_lane(v.z)}; }

Xyz scatter_one(const Wave& wave, int sample) {
  const Sobol random(1, sample);
  return any_lane(Scatterer(wave, 0).sample(random.pair(0).x, random.pair(1)).direction);
}

float density_of_scatter(const Wave& wave, const Xyz& direction) {
  return max_lane(Scatterer(wave, 0).respond(broadcast(direction)).density);
}

Xyz aim_one(const Sky& sky, const Wave& wave, int sample) {
  return any_lane(aim_at_sky(sky, wave.contacts, 0, Sobol(2, sample).pair(0)).to_light);
}

float density_of_aim(const Sky& sky, const Xyz& direction) {
  return max_lane(sky_density(sky, panorama_place(sky, broadcast(direction))));
}

}  // namespace

extern const test::Samplers samplers;
const test::Samplers samplers{scatter_one, density_of_scatter, aim_one, density_of_aim};

TESSERA_SIMD_END
