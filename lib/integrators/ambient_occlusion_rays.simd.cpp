#include "integrators/ambient_occlusion_rays.simd.h"

#include "integrators/ambient_occlusion.simd.h"
#include "integrators/sample_tracing.simd.h"
#include "shade/bsdf/specular_lobe.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A camera sample that shares no rays is a sliver, a faint layer, or behind a strong one, so it is seldom more than
// half of its pixel. It traces every other direction, times its budget, which is rounded up to a power of two.
TESSERA_INLINE Int camera_direction_step(Float budget) {
  constexpr int max_step = 64;
  Int step = 2;
  for (int larger = 4; larger <= max_step; larger *= 2)
    step = select(budget * static_cast<float>(larger) <= 2.0f, larger, step);
  return step;
}

// The hit of a secondary ray traces one in this many directions: 8 if its pixel has split into fewer than 4 rays, 32 if
// into up to 16, and otherwise 64. Smaller steps take more time, and leave less banding in reflections.
//
// Where the camera's sample sees little of the sky, so do its hits, and most of their rays are blocked. A strong
// reflection traces four times as many there, unless it has split into many rays itself.
TESSERA_INLINE Int secondary_direction_step(const RayPayloads& payloads, const auto& read) {
  const Float split_fraction = read(payloads.split_fraction);
  const Int step = select(split_fraction > 0.25f, 8, select(split_fraction > 0.06f, Int(32), Int(64)));
  const Mask needs_more =
      (read(payloads.specular_occlusion) < 0.6f) & (read(payloads.importance) > 0.2f) & (split_fraction > 0.03f);
  return select(needs_more, step >> 2, step);
}

// The glossy metal or glass that a secondary ray hits takes its occlusion from the camera's sample.
TESSERA_INLINE Mask is_only_glossy(const GBuffer& gbuffer, const auto& read) {
  return (max_component(read(gbuffer.diffuse_albedo)) <= 0.0f) &
         (read(gbuffer.roughness) <= SpecularLobe::fully_traced_roughness);
}

struct OcclusionTracer {
  Float3 operator()(const Wavefront& wavefront, const auto& read, Mask active) const {
    active &= read(wavefront.interactions.receives_shadows) != 0;
    if (secondary) active &= ~is_only_glossy(wavefront.gbuffer, read);
    const ShadowOrigins origins{read(wavefront.interactions.position), read(wavefront.interactions.geometric_normal),
                                read(wavefront.interactions.terminator_offset)};
    const Float3 normal = read(wavefront.gbuffer.normal);
    // With supersampling, a sliver is a still smaller part of its pixel.
    const auto supersampling = static_cast<float>(context.snapshot.effects.supersampling);
    const Int step = secondary ? secondary_direction_step(wavefront.payloads, read)
                               : camera_direction_step(read(wavefront.payloads.split_fraction) / supersampling);
    const BentLight light =
        trace_environment(context, context.snapshot.lighting.environment->rays,
                          read(wavefront.payloads.sample_offset) & (step - 1), step, origins, normal, active);

    // A surface that faces none of its directions traces its normal.
    const Mask missed = active & light.is_empty();
    return splat(select(missed, any(missed) ? environment_visibility(context, origins, origins.face, missed) : 1.0f,
                        light.ambient_occlusion(normal)));
  }

  const RenderContext& context;
  bool secondary;
};

}  // namespace

void AmbientOcclusionRays::mark_wanted(Wavefront& wavefront) {
  wavefront.wanted = {};
  for (int at = 0; at < wavefront.batch.count; at += lanes) wavefront.wanted.add(at, to_bits(lit_at(wavefront, at)));
}

void AmbientOcclusionRays::trace_all() const {
  trace_wanted_samples(wavefronts, 1, OcclusionTracer{context, secondary});
}

void AmbientOcclusionRays::trace(SampleIndices indices) const {
  trace_samples(wavefronts, indices, 1, OcclusionTracer{context, secondary});
}

TESSERA_SIMD_END
