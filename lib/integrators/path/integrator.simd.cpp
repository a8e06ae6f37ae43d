// A wavefront path tracer with next-event estimation, multiple importance sampling (MIS) and Russian roulette. All
// paths of a wave take each bounce together: they are intersected, sorted by instance, and shaded.
#include "integrators/path/integrator.simd.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "core/sample_warp.simd.h"
#include "integrators/path/camera_paths.simd.h"
#include "integrators/path/escaped_rays.simd.h"
#include "integrators/path/next_event.simd.h"
#include "integrators/path/sorting.simd.h"
#include "shade/bsdf/dispersion.simd.h"
#include "shade/resolve.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Russian roulette keeps a path's throughput above this fraction of its `Paths::reference`. A higher fraction ends
// paths sooner, which is faster and noisier.
constexpr float roulette_level = 1;

// Until a path meets a rough surface, it keeps its throughput above this.
constexpr float specular_roulette_level = 0.05f;

// In a scene of at most this many triangles, any rays of one octant visit much the same nodes of the BVH.
constexpr std::size_t few_triangles = 256;

class PathIntegrator {
 public:
  PathIntegrator(Wave& wave, Wavefront& wavefront, PathScratch& scratch)
      : wave_(wave),
        snapshot_(wave.context.snapshot),
        scratch_(scratch),
        wavefront_(wavefront),
        lights_(wave, wavefront, scratch),
        is_lit_by_sky_(!snapshot_.lighting.ambient && snapshot_.lighting.scene_lights.empty()) {}

  void run(unsigned cells) {
    clear_samples();
    trace_camera_rays(cells);
    while (scratch_.hit.count > 0) {
      shade_hits();
      ++wave_.bounce;
      trace_live_paths();
    }
    if (snapshot_.background.ground) shade_ground(wave_);
  }

 private:
  [[nodiscard]] PathStates& states(int bounce) const { return scratch_.states[bounce % 2]; }

  [[nodiscard]] Coherence coherence() const {
    return wave_.bounce == 0 || wave_.context.scene.triangle_count <= few_triangles ? Coherence::high
                                                                                    : Coherence::unknown;
  }

  void clear_samples() const {
    PathSamples& samples = wave_.samples;
    const auto clear = [&](auto&... values) { (std::fill_n(values.data(), wave_.slot_count(), Xyzw{}), ...); };
    clear(samples.scattered, samples.emitted, samples.unlit, samples.background);
    if (snapshot_.background.ground) clear(samples.on_ground);
    if (wave_.options.guides) clear(samples.albedo, samples.normal);
  }

  // A vector holds the samples of one pixel or of a few, whose rays are the most coherent.
  void trace_camera_rays(unsigned cells) {
    const int bits = wave_.sample_bits();
    const ViewConstants& view = snapshot_.view;
    scratch_.hit.count = 0;
    for (int at = 0; at < wave_.slot_count(); at += lanes) {
      if ((cells >> ((at >> bits) / pixels_per_cell) & 1) == 0) continue;
      // Swapping two bits turns a row of four pixels into a square.
      const Int index = lane_index() + at,
                slot = (index & ~(6 << bits)) | (index & (2 << bits)) << 1 | (index & (4 << bits)) >> 1;
      const Int column = wave_.column_of(slot), row = wave_.row_of(slot);
      const Mask active = (column < view.size.width) & (row < view.size.height) &
                          (wave_.sample_of(slot) < wave_.task.first + wave_.task.count);
      if (none(active)) continue;
      const Sobol random = wave_.random_for(slot, 0);
      const Float2 jitter = random.pair(for_pixel);
      Rays rays = camera_rays(view, to_float(column) + jitter.x, to_float(row) + jitter.y);
      if (snapshot_.lens.radius > 0) rays = through_lens(view, snapshot_.lens, rays, random.pair(for_lens));
      rays.direction = normalize(rays.direction);
      const Paths paths{rays, splat(1.0f), splat(0.0f), 0.0f, 0.0f, slot, Paths::sees_background};
      if (intersect(paths, index, active)) store(paths, states(0), at);
    }
  }

  // Rays that can be traced as packets are sorted by direction.
  void trace_live_paths() {
    scratch_.hit.count = 0;
    const PathList& live = scratch_.live;
    const bool sorts = coherence() == Coherence::high;
    if (sorts) sort_by_key(live, scratch_.order, [&](int entry) TESSERA_LAMBDA { return live.paths[entry]; });
    for_each_vector(sorts ? scratch_.order : live.paths, live.count, [&](Int indices, Mask active) TESSERA_LAMBDA {
      intersect(gather_paths(states(wave_.bounce), indices), indices, active);
    });
  }

  // Returns whether any ray has hit a surface.
  bool intersect(const Paths& paths, Int indices, Mask active) {
    const Hits hits = closest_hits(wave_.context.scene, path_segments(snapshot_.view, paths.rays, wave_.bounce, active),
                                   wave_.bounce == 0 ? BackFaces::none : BackFaces::all,
                                   wave_.filter_for(paths.slot, for_direction), coherence());
    wave_.context.stats.rays += count(active);
    const Mask hit = hits.instance != no_instance;
    if (any(active & ~hit)) handle_escaped_rays(wave_, paths, active & ~hit);
    if (none(hit)) return false;
    Compactor{hit}(hits.triangle, &scratch_.hit_triangles[scratch_.hit.count]);
    append(hit, indices, hits.instance, scratch_.hit);
    return true;
  }

  // Hits are sorted by instance, since coherent lanes shade faster. Those of camera rays are coherent already.
  void shade_hits() {
    constexpr int capacity = batch_capacity - max_lanes;
    const PathList& hit = scratch_.hit;
    if (wave_.bounce == 0) std::iota(scratch_.order.begin(), scratch_.order.begin() + hit.count, 0);
    if (wave_.bounce > 0) sort_by_key(hit, scratch_.order, std::identity());
    scratch_.live.count = 0;
    for (first_hit_ = 0; first_hit_ < hit.count; first_hit_ += capacity) {
      fill_wavefront(std::min(capacity, hit.count - first_hit_));
      resolve(snapshot_, wave_.context.draws, wavefront_);
      for (int at = 0; at < wavefront_.batch.count; at += lanes) evaluate_materials(at);
      lights_.trace_shadow_rays();
    }
    wave_.context.stats.samples_shaded += hit.count;
  }

  void fill_wavefront(int count) {
    SampleBatch& batch = wavefront_.batch;
    for (int i = 0; i < count; ++i) {
      const int entry = scratch_.order[first_hit_ + i];
      scratch_.shaded_paths[i] = scratch_.hit.paths[entry];
      batch.instance[i] = scratch_.hit.keys[entry];
      batch.triangle[i] = scratch_.hit_triangles[entry];
    }
    std::fill_n(&scratch_.shaded_paths[count], lanes, scratch_.shaded_paths[0]);
    std::fill_n(&batch.instance[count], lanes, no_instance);
    for (int at = 0; at < count; at += lanes) {
      const Rays rays = shaded_paths(at).rays;
      store(rays.origin, batch.origin, at);
      store(rays.direction, batch.direction, at);
    }
    batch.count = divide_up(count, lanes) * lanes;
    batch.differentials = {};  // No mipmapping is needed, since the many paths of a pixel average the texture.
    batch.secondary = false;
  }

  [[nodiscard]] TESSERA_INLINE Paths shaded_paths(int at) const {
    return gather_paths(states(wave_.bounce), load(&scratch_.shaded_paths[at]));
  }

  void evaluate_materials(int at) {
    Paths paths = shaded_paths(at);
    const Mask lit = lit_at(wavefront_, at), unlit = active_at(wavefront_, at) & ~lit;
    if (any(max_component(paths.absorption) > 0.0f))
      paths.throughput = paths.throughput * fast_exp2(paths.absorption * -load(&wavefront_.gbuffer.depth[at]));
    add_emission(paths, at, lit, unlit);
    if (none(lit)) return;

    Bsdf bsdf(wavefront_, at);
    const Float3 albedo = paths.throughput * bsdf.albedo();
    const Mask is_first_rough = paths.reference == 0.0f;
    if (wave_.options.guides) record_guides(paths, albedo, load(wavefront_.gbuffer.normal, at), lit);
    if (wave_.bounce == wave_.options.max_depth) return;

    // Russian roulette depends on the albedo and not on the sampled direction, so light sampling can make up for it.
    const Float strength = max_component(albedo), scale = select(is_first_rough, strength, paths.reference);
    const Float survival =
        saturate(strength /
                 select(is_first_rough, wave_.bounce == 0 ? 1e-30f : specular_roulette_level, roulette_level * scale));
    const SurfaceInteractions& interactions = wavefront_.interactions;
    const LightRegions regions =
        find_regions(wave_.lights, load(interactions.position, at), load(interactions.geometric_normal, at));
    if (is_lit_by_sky_) bsdf.thin_out_diffuse_samples(regions.diffuse_chance);
    const Sobol random = wave_.random_for(paths.slot, wave_.bounce);
    const PathVertices vertices{paths, bsdf, random, regions, survival, scale, {at, lit}};
    lights_.sample_lights(vertices);
    continue_paths(vertices);
  }

  void add_emission(const Paths& paths, int at, Mask lit, Mask unlit) const {
    const Float3 emission = clamp_radiance(paths.throughput * load(wavefront_.gbuffer.emission, at));
    if (wave_.options.guides && any(unlit)) record_guides(paths, saturate(emission), splat(0.0f), unlit);
    if (wave_.bounce == 0) {
      scatter_set(with(emission, 1.0f), paths.slot, lit, wave_.samples.emitted);
      scatter_set(with(select(unlit, emission, splat(0.0f)), load(&wavefront_.gbuffer.depth[at])), paths.slot,
                  wave_.options.guides ? lit | unlit : unlit, wave_.samples.unlit);
      return;
    }
    const Mask emits = (lit | unlit) & (max_component(emission) > 0.0f), sampled = lit & emits & (paths.pdf > 0.0f);
    if (none(emits)) return;
    Float weight = select(unlit, 1 / snapshot_.effects.exposure, 1.0f);
    if (any(sampled) && !wave_.lights.area_lights.empty()) {
      const Float light_pdf = LightSampler(wave_.lights, paths.regions()).emitter_pdf(wavefront_, at, sampled);
      weight = select(sampled, power_heuristic(paths.pdf, light_pdf), weight);
    }
    wave_.add_scattered(emission * weight, wave_.bounce, paths.slot, emits);
  }

  // Each surface up to the first rough one replaces the guides, so they follow mirrors and glass.
  TESSERA_INLINE void record_guides(const Paths& paths, const Float3& albedo, const Float3& normal, Mask active) const {
    active &= paths.reference == 0.0f;
    scatter_set(with(clamp_radiance(albedo), 0.0f), paths.slot, active, wave_.samples.albedo);
    scatter_set(with(normal, 0.0f), paths.slot, active, wave_.samples.normal);
  }

  // One pair of numbers decides the roulette, the lobe and the direction, so that all three are stratified together.
  void continue_paths(const PathVertices& vertices) {
    const auto& [paths, bsdf, random, regions, survival, scale, subset] = vertices;
    Float2 numbers = random.pair(for_direction);
    const Mask survives = subset.active & choose(survival, numbers.y);
    if (none(survives)) return;

    SurfaceInteractions& interactions = wavefront_.interactions;
    const Mask dispersive = survives & disperses(interactions, subset.at);
    const Float wavelength = any(dispersive) ? wave_.random_for(paths.slot, 0).pair(for_wavelength).x : 0.0f;
    if (any(dispersive)) set_ior_for(wavelength, interactions, subset.at);
    const Bsdf::Sample next = bsdf.sample(numbers, interactions.has_glass ? random.pair(for_inner_reflection).x : 0.0f);
    const Mask splits = dispersive & (next.pdf == 0.0f) & ~paths.has(Paths::has_wavelength);
    Float3 throughput = paths.throughput * next.weight * (1.0f / survival);
    if (any(splits)) throughput = select(splits, throughput * spectral_weight(wavelength), throughput);

    const auto [rays, absorption] = spawn_rays(interactions, subset.at, paths.rays.direction, normalize(next.direction),
                                               next.crossed, paths.absorption);
    const Int kept =
        select(next.keeps_image, Int(Paths::has_wavelength | Paths::sees_background), Paths::has_wavelength);
    store(Paths{rays, throughput, absorption, next.pdf * survival, select(bsdf.is_specular(), paths.reference, scale),
                paths.slot,
                regions.index << Paths::flag_bits | (paths.flags & kept) | (splits & Int(Paths::has_wavelength))},
          states(wave_.bounce + 1), first_hit_ + subset.at);
    append(survives & (max_component(throughput) > 0.0f), lane_index() + (first_hit_ + subset.at),
           direction_key(rays.direction), scratch_.live);
  }

  Wave& wave_;
  const Snapshot& snapshot_;
  PathScratch& scratch_;
  Wavefront& wavefront_;
  NextEventEstimator lights_;
  bool is_lit_by_sky_;  // The `LightDistribution` knows neither the ambient light nor the bounces of delta lights.
  int first_hit_ = 0;   // The place among the sorted hits at which the wavefront starts.
};

}  // namespace

void trace_wave(Wave& wave, unsigned cells, Wavefront& wavefront, PathScratch& scratch) {
  PathIntegrator(wave, wavefront, scratch).run(cells);
}

TESSERA_SIMD_END
