#include "integrators/whitted.simd.h"

#include "integrators/secondary_rays.simd.h"
#include "integrators/shadow_rays.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void add_all_kinds(const FrameJob& job, std::span<Wavefront> wavefronts, int bounces, SelectiveLight* sparse,
                   ThreadScratch& scratch);

// One lobe of some waves. Its rays are gathered into a wave of their own, which is shaded as
// any other, bounces and all.
class SecondaryRays {
 public:
  static constexpr Quantity quantity = Quantity::radiance;

  // `bounces` lie behind the waves.
  SecondaryRays(const FrameJob& job, Lobe lobe, std::span<Wavefront> wavefronts, int bounces, ThreadScratch& scratch)
      : job_(job),
        lobe_(lobe),
        wavefronts_(wavefronts),
        bounces_(bounces),
        scratch_(scratch),
        child_(scratch.secondary[bounces]) {}

  [[nodiscard]] static int channels() { return std::tuple_size_v<IncomingRadiance>; }

  void want(Wavefront& wavefront) const { weight_lobes(lobe_, wavefront); }
  void add(Wavefront& wavefront) const { add_incoming_radiance(job_.snapshot, lobe_, wavefront); }

  // All wanted samples of the only wave.
  void trace() {
    wavefronts_[0].chosen = wavefronts_[0].wanted;
    trace_chosen();
  }

  void trace(SampleIndices indices) {
    for (Wavefront& wavefront : wavefronts_) wavefront.chosen = {};
    for (const int index : indices) wavefronts_[block_at(index)].chosen.add(sample_at(index), 1);
    trace_chosen();
  }

 private:
  // Rays with the same number run side by side, so they are launched together.
  void trace_chosen() {
    child_.batch.count = 0;
    for (int k = 0; launch(k); ++k) {
    }
    follow();
  }

  bool launch(int k) {
    bool launched = false;
    for (int number = 0; const Wavefront& wavefront : wavefronts_) {
      for (int at = 0; at < wavefront.batch.count; at += lanes) {
        launched |= spawn_lobe_rays(lobe_, k, wavefront, number, at, child_);
        if (child_.batch.count >= block_pixels) follow();
      }
      ++number;
    }
    return launched;
  }

  void follow() {
    SampleBatch& batch = child_.batch;
    const int rays = batch.count;
    if (rays == 0) return;
    batch.count = divide_up(rays, lanes) * lanes;
    batch.secondary = true;
    const BackFaces back_faces = job_.snapshot.effects.refraction ? BackFaces::of_volumes : BackFaces::none;
    for (int at = 0; at < rays; at += lanes) {
      const Segments segments =
          unbounded_rays(load(batch.origin, at), load(batch.direction, at), first_lanes(rays - at));
      const Hits hits = closest_hits(job_.traced, segments, back_faces, AlphaFilter(blend_cutoff_for::faint));
      store(hits.instance, &batch.instance[at]);
      store(hits.triangle, &batch.triangle[at]);
      scratch_.stats.samples_shaded += count(hits.instance != no_instance);
    }
    scratch_.stats.rays += rays;

    resolve(job_.snapshot, child_);
    regularize_roughness(child_);
    light(job_.snapshot, child_, scratch_.lamps);
    add_all_kinds(job_, {&child_, 1}, bounces_ + 1, nullptr, scratch_);
    gather_incoming_radiance(job_.snapshot, lobe_, child_, rays, wavefronts_);
    batch.count = 0;
  }

  const FrameJob& job_;
  Lobe lobe_;
  std::span<Wavefront> wavefronts_;
  int bounces_;
  ThreadScratch& scratch_;
  Wavefront& child_;
};

// Without `sparse` there is one wave.
template <class Kind>
void add_kind(Kind&& kind, std::span<Wavefront> wavefronts, SelectiveLight* sparse) {
  bool wanted = false;
  for (Wavefront& wavefront : wavefronts) {
    kind.want(wavefront);
    wanted |= !wavefront.wanted.empty();
  }
  if (!wanted) return;
  if (sparse == nullptr) {
    kind.trace();
  } else {
    sparse->start(Kind::quantity, kind.channels());
    for (SampleIndices indices = sparse->choose(); !indices.empty(); indices = sparse->choose()) kind.trace(indices);
  }
  for (Wavefront& wavefront : wavefronts) kind.add(wavefront);
}

void add_all_kinds(const FrameJob& job, std::span<Wavefront> wavefronts, int bounces, SelectiveLight* sparse,
                   ThreadScratch& scratch) {
  const Lighting& lighting = job.snapshot.lighting;
  const Effects& effects = job.snapshot.effects;
  if (effects.shadows) {
    for (const DirectionalLight& light : lighting.directional)
      add_kind(ShadowRays(job, light, wavefronts, scratch.stats), wavefronts, sparse);
    cull_punctual_lights(lighting.punctual, wavefronts, scratch.lamps);
    for (const PunctualLight* light : scratch.lamps)
      add_kind(ShadowRays(job, *light, wavefronts, scratch.stats), wavefronts, sparse);
  }
  if (effects.environment_shadows)
    add_kind(ShadowRays(job, *lighting.environment, wavefronts, scratch.stats), wavefronts, sparse);
  if (bounces < effects.bounces) {
    const auto add_lobe = [&](Lobe lobe) {
      add_kind(SecondaryRays(job, lobe, wavefronts, bounces, scratch), wavefronts, sparse);
    };
    if (effects.reflections) add_lobe(Lobe::reflection), add_lobe(Lobe::coat);
    if (effects.refraction) add_lobe(Lobe::refraction);
    if (effects.blending && bounces > 0) add_lobe(Lobe::passage);
  } else if (effects.refraction) {
    for (Wavefront& wavefront : wavefronts) close_refraction(job.snapshot, wavefront);
  }
}

}  // namespace

void add_traced_light(const FrameJob& job, std::span<Wavefront> wavefronts, SelectiveLight* sparse,
                      ThreadScratch& scratch) {
  add_all_kinds(job, wavefronts, 0, sparse, scratch);
}

TESSERA_SIMD_END
