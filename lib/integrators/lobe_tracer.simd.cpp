#include "integrators/lobe_tracer.simd.h"

#include "shade/any_hit_filters.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

void LobeTracer::trace_all() {
  parents_[0].chosen = parents_[0].wanted;
  trace_chosen();
}

void LobeTracer::trace(SampleIndices indices) {
  for (Wavefront& wavefront : parents_) wavefront.chosen = {};
  for (const int index : indices) parents_[block_at(index)].chosen.add(sample_at(index), 1);
  trace_chosen();
}

// The k-th rays of neighbouring samples are coherent, so they are spawned together.
void LobeTracer::trace_chosen() {
  child_.batch.count = 0;
  for (int k = 0; spawn(k); ++k) {
  }
  flush();
}

// Returns whether any chosen sample has a k-th ray.
bool LobeTracer::spawn(int k) {
  bool spawned = false;
  for (int number = 0; const Wavefront& wavefront : parents_) {
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      spawned |= spawn_lobe_rays(lobe_, k, wavefront, number, at, child_);
      if (child_.batch.count >= block_pixels) flush();
    }
    ++number;
  }
  return spawned;
}

// Traces and shades the rays in the child wavefront, and adds their radiance to their parents.
void LobeTracer::flush() {
  const int rays = child_.batch.count;
  if (rays == 0) return;
  intersect(rays);
  ShadingCache no_cache;
  WhittedIntegrator(context_, scratch_).shade({.wavefronts = {&child_, 1}, .cache = no_cache, .depth = depth_ + 1});
  gather_incoming_radiance(context_.snapshot, lobe_, child_, rays, parents_);
  child_.batch.count = 0;
}

void LobeTracer::intersect(int rays) const {
  SampleBatch& batch = child_.batch;
  batch.count = divide_up(rays, lanes) * lanes;
  batch.secondary = true;
  const BackFaces back_faces = context_.snapshot.effects.refraction ? BackFaces::of_volumes : BackFaces::none;
  for (int at = 0; at < rays; at += lanes) {
    const Segments segments = unbounded_rays(load(batch.origin, at), load(batch.direction, at), first_lanes(rays - at));
    const Hits hits = closest_hits(context_.scene, segments, back_faces, AlphaFilter(blend_cutoff_for::faint));
    store(hits.instance, &batch.instance[at]);
    store(hits.triangle, &batch.triangle[at]);
    context_.stats.samples_shaded += count(hits.instance != no_instance);
  }
  context_.stats.rays += rays;
}

TESSERA_SIMD_END
