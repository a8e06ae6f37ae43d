#include "integrators/whitted.simd.h"

#include "integrators/secondary_rays.simd.h"
#include "integrators/shadow_rays.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void add_all_kinds(const FrameJob& job, std::span<Wave> waves, int bounces, SparseLight* sparse, Worker& worker);

// One lobe of some waves. Its rays are gathered into a wave of their own, which is shaded as
// any other, bounces and all.
class BouncedRays {
 public:
  static constexpr Quantity quantity = Quantity::radiance;

  // `bounces` lie behind the waves.
  BouncedRays(const FrameJob& job, Lobe lobe, std::span<Wave> waves, int bounces, Worker& worker)
      : job_(job), lobe_(lobe), waves_(waves), bounces_(bounces), worker_(worker), child_(worker.bounced[bounces]) {}

  [[nodiscard]] static int channels() { return std::tuple_size_v<Arrivals>; }

  void want(Wave& wave) const { weigh_lobes(lobe_, wave); }
  void add(Wave& wave) const { add_arrivals(job_.snapshot, lobe_, wave); }

  // All wanted samples of the only wave.
  void trace() {
    waves_[0].chosen = waves_[0].wanted;
    trace_chosen();
  }

  void trace(Homes homes) {
    for (Wave& wave : waves_) wave.chosen = {};
    for (const int home : homes) waves_[block_at(home)].chosen.add(sample_at(home), 1);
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
    for (int number = 0; const Wave& wave : waves_) {
      for (int at = 0; at < wave.batch.count; at += lanes) {
        launched |= launch_rays(lobe_, k, wave, number, at, child_);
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
    batch.bounced = true;
    const BackFaces back_faces = job_.snapshot.effects.refraction ? BackFaces::of_volumes : BackFaces::none;
    for (int at = 0; at < rays; at += lanes) {
      const Segments segments = endless_rays(load(batch.origin, at), load(batch.direction, at), first_lanes(rays - at));
      const Hits hits = closest_hits(job_.traced, segments, back_faces, FineSieve(solid_from::faint));
      store(hits.instance, &batch.instance[at]);
      store(hits.triangle, &batch.triangle[at]);
      worker_.stats.samples_shaded += count(hits.instance != no_instance);
    }
    worker_.stats.rays += rays;

    resolve(job_.snapshot, child_);
    soften(child_);
    light(job_.snapshot, child_, worker_.lamps);
    add_all_kinds(job_, {&child_, 1}, bounces_ + 1, nullptr, worker_);
    deliver(job_.snapshot, lobe_, child_, rays, waves_);
    batch.count = 0;
  }

  const FrameJob& job_;
  Lobe lobe_;
  std::span<Wave> waves_;
  int bounces_;
  Worker& worker_;
  Wave& child_;
};

// Without `sparse` there is one wave.
template <class Kind>
void add_kind(Kind&& kind, std::span<Wave> waves, SparseLight* sparse) {
  bool wanted = false;
  for (Wave& wave : waves) {
    kind.want(wave);
    wanted |= !wave.wanted.empty();
  }
  if (!wanted) return;
  if (sparse == nullptr) {
    kind.trace();
  } else {
    sparse->start(Kind::quantity, kind.channels());
    for (Homes homes = sparse->choose(); !homes.empty(); homes = sparse->choose()) kind.trace(homes);
  }
  for (Wave& wave : waves) kind.add(wave);
}

void add_all_kinds(const FrameJob& job, std::span<Wave> waves, int bounces, SparseLight* sparse, Worker& worker) {
  const Lighting& lighting = job.snapshot.lighting;
  const Effects& effects = job.snapshot.effects;
  if (effects.shadows) {
    for (const Sun& sun : lighting.suns) add_kind(ShadowRays(job, sun, waves, worker.stats), waves, sparse);
    cull_lamps(lighting.lamps, waves, worker.lamps);
    for (const Lamp* lamp : worker.lamps) add_kind(ShadowRays(job, *lamp, waves, worker.stats), waves, sparse);
  }
  if (effects.sky_shadows) add_kind(ShadowRays(job, *lighting.sky, waves, worker.stats), waves, sparse);
  if (bounces < effects.bounces) {
    const auto add_lobe = [&](Lobe lobe) { add_kind(BouncedRays(job, lobe, waves, bounces, worker), waves, sparse); };
    if (effects.reflections) add_lobe(Lobe::reflection), add_lobe(Lobe::coat);
    if (effects.refraction) add_lobe(Lobe::refraction);
    if (effects.blending && bounces > 0) add_lobe(Lobe::passage);
  } else if (effects.refraction) {
    for (Wave& wave : waves) close_refraction(job.snapshot, wave);
  }
}

}  // namespace

void add_traced_light(const FrameJob& job, std::span<Wave> waves, SparseLight* sparse, Worker& worker) {
  add_all_kinds(job, waves, 0, sparse, worker);
}

TESSERA_SIMD_END
