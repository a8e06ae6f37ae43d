#include "integrators/path/next_event.simd.h"

#include <utility>

#include "shade/bsdf/refraction.simd.h"
#include "shade/light/delta_light_sampling.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

namespace {

// Returns the transmittance of the volume in which a shadow ray starts. A ray that reaches its light has not left that
// volume, except that the ray of a delta light passes through glass, and is absorbed at its surface.
TESSERA_INLINE Float3 through_medium(const LightSample& sample, const PathVertices& vertices,
                                     const SurfaceInteractions& interactions, bool is_delta) {
  const int at = vertices.subset.at;
  const Mask translucent = load(&interactions.terminator_offset[at]) < 0.0f;
  const Mask absorbs =
      sample.shadow.active & is_finite(sample.shadow.end) &
      (translucent | (first_lanes(is_delta ? 0 : lanes) & (max_component(vertices.paths.absorption) > 0.0f)));
  if (none(absorbs)) return splat(1.0f);
  const Float3& direction = sample.shadow.rays.direction;
  const Mask crosses = translucent & (dot(direction, load(interactions.geometric_normal, at)) < 0.0f);
  const Float3 medium =
      spawn_rays(interactions, at, direction, direction, crosses, vertices.paths.absorption).absorption;
  return select(absorbs, fast_exp2(medium * -(sqrt(dot(direction, direction)) * sample.shadow.end)), splat(1.0f));
}

}  // namespace

NextEventEstimator::NextEventEstimator(const Wave& wave, const Wavefront& wavefront, PathScratch& scratch)
    : wave_(wave),
      wavefront_(wavefront),
      scratch_(scratch),
      has_soft_lights_(wave.context.snapshot.lighting.scene_lights.casts_soft_shadows()) {
  for (ShadowQueue* queue : {&scratch.to_delta_lights, &scratch.to_emitters, &scratch.to_environment}) queue->count = 0;
}

void NextEventEstimator::sample_lights(const PathVertices& vertices) {
  const Lighting& lighting = wave_.context.snapshot.lighting;
  const Sobol& random = vertices.random;
  const auto [at, active] = vertices.subset;
  const LightSampler sampler(wave_.lights, vertices.regions);
  const ShadowOrigins origins = shadow_origins_at(wavefront_.interactions, at);
  const Float roulette = random.independent();

  // The highlight of a delta light has no other way into the picture, so the first vertex traces all of their rays.
  if (!lighting.scene_lights.empty())
    add(sample_delta_lights(lighting.scene_lights, wavefront_, at,
                            lighting.scene_lights.size() > 1 ? random.pair(for_delta_lights).x : 0.0f,
                            has_soft_lights_ ? random.pair(for_light_size) : Float2{0.0f, 0.0f}),
        vertices, wave_.bounce == 0 ? -1.0f : roulette, scratch_.to_delta_lights);
  if (!wave_.lights.area_lights.empty())
    add(sampler.sample_emitters(wave_.context.draws, origins, random.pair(for_emitters), active), vertices, roulette,
        scratch_.to_emitters);
  if (lighting.environment)
    add(sampler.sample(*lighting.environment, origins, random.pair(for_environment), active), vertices, roulette,
        scratch_.to_environment);
}

// A sample that the BSDF hardly reflects plays Russian roulette for its shadow ray, unless `roulette` is negative.
void NextEventEstimator::add(LightSample sample, const PathVertices& vertices, Float roulette,
                             ShadowQueue& queue) const {
  // This is the threshold, as a fraction of what a diffuse surface that faces the light reflects at the first vertex.
  const float faint = wave_.bounce == 0 ? 0.05f : 0.1f;
  sample.shadow.active &= vertices.subset.active;
  if (none(sample.shadow.active)) return;
  const auto [reflected, pdf] = vertices.bsdf.eval_with_pdf(sample.to_light);
  const Float3 weight = vertices.paths.throughput * reflected * power_heuristic(sample.pdf, pdf * vertices.survival);
  const Float survival = select(roulette < 0.0f, 1.0f, saturate(max_component(weight) * (pi / faint) / vertices.scale));
  const Float3 radiance =
      weight * sample.weighted_light * (1.0f / survival) *
      through_medium(sample, vertices, wavefront_.interactions, &queue == &scratch_.to_delta_lights);
  sample.shadow.active &= (roulette < survival) & (max_component(radiance) > 0.0f);

  const int at = vertices.subset.at;
  store(with(sample.shadow.rays.origin, sample.shadow.end), queue.rays[0][at].data());
  store(with(sample.shadow.rays.direction, float_of_bits(vertices.paths.slot)), queue.rays[1][at].data());
  store(with(radiance, 0.0f), queue.rays[2][at].data());
  Compactor{sample.shadow.active}(lane_index() + at, &queue.samples[queue.count]);
  queue.count += count(sample.shadow.active);
}

void NextEventEstimator::trace_shadow_rays() {
  trace(scratch_.to_delta_lights, for_delta_lights);
  trace(scratch_.to_emitters, for_emitters);
  trace(scratch_.to_environment, for_environment);
}

void NextEventEstimator::trace(ShadowQueue& queue, SampleDimension kind) const {
  for_each_vector(queue.samples, queue.count, [&](Int indices, Mask active) TESSERA_LAMBDA {
    const Offsets offsets(indices << 2);
    const Float4 origin = gather(queue.rays[0].data(), offsets), direction = gather(queue.rays[1].data(), offsets);
    const Int slot = bits_of(direction.w);
    const Float3 passed = transmittance(wave_.context.scene, {{xyz(origin), xyz(direction)}, 0.0f, origin.w, active},
                                        wave_.filter_for(slot, kind));
    wave_.add_scattered(xyz(gather(queue.rays[2].data(), offsets)) * passed, wave_.bounce + 1, slot,
                        active & (max_component(passed) > 0.0f));
  });
  wave_.context.stats.rays += std::exchange(queue.count, 0);
}

TESSERA_SIMD_END
