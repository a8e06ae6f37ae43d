#include "temporal/gbuffer_history.simd.h"

#include "temporal/history_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Each value of `KeptTargets` adds two packed words, in this order. A packed value cannot be negative, so the normal is
// split into its positive and negative parts.
namespace target_word {
enum Id { f0, f90, specular_albedo, roughness_occlusion, positive_normal, negative_normal, color, emission };
}
using TargetWords = std::array<Float3, max_target_words>;

TargetWords read_targets(const GBuffer& g, int at) {
  const Float3 normal = load(g.normal, at), zero = splat(0.0f);
  return {load(g.f0, at),
          load(g.f90, at),
          load(g.specular_albedo, at),
          Float3{load(&g.roughness[at]), load(&g.occlusion[at]), 0.0f},
          max(normal, zero),
          max(-normal, zero),
          load(g.diffuse_albedo, at),
          load(g.emission, at)};
}

TESSERA_INLINE Float3 normal_of(const TargetWords& words) {
  return normalize(words[target_word::positive_normal] - words[target_word::negative_normal]);
}

TESSERA_INLINE Float brightness_of(const TargetWords& words) {
  return mean(words[target_word::color] + words[target_word::specular_albedo] + words[target_word::emission]) + 0.01f;
}

// Returns the targets from the history. Targets that the history does not store come from `gbuffer`.
TargetWords cached_targets(const ReuseJob& job, const ReprojectedSamples& samples, const GBuffer& gbuffer, int at) {
  TargetWords words = read_targets(gbuffer, at);
  for (int word = 0; word < job.format.target_words(); ++word)
    words[word] = unpack(gather(job.previous->targets[word].data(), load(&samples.nearest[at])));
  return words;
}

}  // namespace

void restore_gbuffer(const ReuseJob& job, const ReprojectedSamples& samples, GBuffer& gbuffer, int count) {
  for (int at = 0; at < count; at += lanes) {
    const Mask reused = from_bits(samples.reused.from(at));
    if (none(reused)) continue;
    const TargetWords words = cached_targets(job, samples, gbuffer, at);
    store(reused, words[target_word::f0], gbuffer.f0, at);
    store(reused, words[target_word::f90], gbuffer.f90, at);
    store(reused, words[target_word::specular_albedo], gbuffer.specular_albedo, at);
    store(reused, words[target_word::roughness_occlusion].x, &gbuffer.roughness[at]);
    store(reused, words[target_word::roughness_occlusion].y, &gbuffer.occlusion[at]);
    store(reused, normal_of(words), gbuffer.normal, at);
    store(reused, words[target_word::color], gbuffer.diffuse_albedo, at);
    store(reused, words[target_word::emission], gbuffer.emission, at);
  }
}

Float gbuffer_error_factor(const ReuseJob& job, const ReprojectedSamples& samples, const GBuffer& gbuffer, int at) {
  // This assumes light from 45 degrees, and a normal that tilts in any direction.
  constexpr float error_per_radian = 0.7f;
  const TargetWords cached = cached_targets(job, samples, gbuffer, at), fresh = read_targets(gbuffer, at);
  const Float3 normal_error = normal_of(cached) - normal_of(fresh);
  return 1.0f + abs(brightness_of(cached) / brightness_of(fresh) - 1.0f) +
         error_per_radian * sqrt(dot(normal_error, normal_error));
}

void store_gbuffer_history(const ReuseJob& job, const GBuffer& gbuffer, Point corner) {
  std::array<Aligned<int, block_pixels>, max_target_words> cells;
  for (int at = 0; at < block_pixels; at += lanes) {
    const TargetWords words = read_targets(gbuffer, at);
    for (int word = 0; word < job.format.target_words(); ++word) store(pack(words[word]), &cells[word][at]);
  }
  for (int word = 0; word < job.format.target_words(); ++word)
    store_history_block<1>(cells[word].data(), corner, job.next->stride, job.next->targets[word].data());
}

TESSERA_SIMD_END
