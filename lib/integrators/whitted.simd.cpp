#include "integrators/whitted.simd.h"

#include "core/interrupt.h"
#include "integrators/shadow_rays.simd.h"
#include "shade/light/light_culling.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// With more lights than this, a tile may take too long for deadlines and cancellation, even without rays.
constexpr std::size_t many_lights = 256;

// The reflection or refraction rays of one lobe. They are compacted into a child wavefront, which the integrator shades
// like any other.
class SecondaryRays {
 public:
  static constexpr Quantity quantity = Quantity::radiance;

  SecondaryRays(const RenderContext& context, WhittedIntegrator& integrator, Lobe lobe,
                const WhittedIntegrator::Batch& parents, Wavefront& child)
      : context_(context),
        integrator_(integrator),
        lobe_(lobe),
        parents_(parents.wavefronts),
        depth_(parents.depth + 1),
        child_(child) {}

  [[nodiscard]] static int channels() { return std::tuple_size_v<IncomingRadiance>; }

  void mark_wanted(Wavefront& wavefront) const { weight_lobes(lobe_, wavefront); }

  void trace_all() {
    parents_[0].chosen = parents_[0].wanted;
    trace_chosen();
  }

  void trace(SampleIndices indices) {
    for (Wavefront& wavefront : parents_) wavefront.chosen = {};
    for (const int index : indices) parents_[block_at(index)].chosen.add(sample_at(index), 1);
    trace_chosen();
  }

 private:
  // The k-th rays of neighbouring samples are coherent, so they are spawned together.
  void trace_chosen() {
    child_.batch.count = 0;
    for (int k = 0; spawn(k); ++k) {
    }
    flush();
  }

  // Returns whether any chosen sample has a k-th ray.
  bool spawn(int k) {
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
  void flush() {
    const int rays = child_.batch.count;
    if (rays == 0) return;
    intersect(rays);
    ShadingCache no_cache;
    integrator_.shade({.wavefronts = {&child_, 1}, .cache = no_cache, .depth = depth_});
    gather_incoming_radiance(context_.snapshot, lobe_, child_, rays, parents_);
    child_.batch.count = 0;
  }

  void intersect(int rays) const {
    SampleBatch& batch = child_.batch;
    batch.count = divide_up(rays, lanes) * lanes;
    batch.secondary = true;
    const BackFaces back_faces = context_.snapshot.effects.refraction ? BackFaces::of_volumes : BackFaces::none;
    for (int at = 0; at < rays; at += lanes) {
      const Segments segments =
          unbounded_rays(load(batch.origin, at), load(batch.direction, at), first_lanes(rays - at));
      const Hits hits = closest_hits(context_.scene, segments, back_faces, AlphaFilter(blend_cutoff_for::faint));
      store(hits.instance, &batch.instance[at]);
      store(hits.triangle, &batch.triangle[at]);
      context_.stats.samples_shaded += count(hits.instance != no_instance);
    }
    context_.stats.rays += rays;
  }

  const RenderContext& context_;
  WhittedIntegrator& integrator_;
  Lobe lobe_;
  std::span<Wavefront> parents_;
  int depth_;
  Wavefront& child_;
};

// Traces one term of the lighting: `ShadowRays` or `SecondaryRays`. The term marks the samples that it can contribute
// to in `Wavefront::wanted`, and leaves its result for them in `Wavefront::incoming`. Selective sampling changes only
// which of them trace rays. Returns whether any sample wanted the term.
template <class Term>
bool trace_term(Term term, const WhittedIntegrator::Batch& batch) {
  bool wanted = false;
  for (Wavefront& wavefront : batch.wavefronts) {
    term.mark_wanted(wavefront);
    wanted |= !wavefront.wanted.empty();
  }
  if (!wanted) return false;
  if (SelectiveLight* selective = batch.selective) {
    selective->start(Term::quantity, term.channels());
    for (SampleIndices indices = selective->choose(); !indices.empty(); indices = selective->choose())
      term.trace(indices);
  } else {
    term.trace_all();
  }
  return true;
}

// Keeps the result of a light's shadow rays for the light loop. A sample that did not want the light gets none of it.
void keep_light_visibility(int number, int channels, Wavefront& wavefront) {
  for (int c = 0; c < channels; ++c) {
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      store(select(from_bits(wavefront.wanted.from(at)), load(&wavefront.incoming[c][at]), 0.0f),
            &wavefront.light_visibility[number][c][at]);
    }
  }
}

}  // namespace

void WhittedIntegrator::shade(const Batch& batch) {
  bool needs_rays = false;
  for (Wavefront& wavefront : batch.wavefronts) {
    if (wavefront.batch.count == 0) continue;
    if (context_.snapshot.lighting.lights.size() > many_lights) check_interrupt();
    if (batch.cache.before_resolve(wavefront)) resolve_surfaces(wavefront);
    if (batch.cache.before_light(wavefront)) start_lighting(wavefront);
    needs_rays |= context_.snapshot.effects.traced() && batch.cache.before_rays(wavefront);
  }
  if (needs_rays) add_traced_light(batch);
}

void WhittedIntegrator::resolve_surfaces(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::resolve);
  resolve(context_.snapshot, wavefront.batch.secondary ? context_.secondary_draws : context_.draws, wavefront);
  if (wavefront.batch.secondary) regularize_roughness(wavefront);
}

void WhittedIntegrator::start_lighting(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::light);
  start_radiance(context_.snapshot, wavefront, scratch_.nearby);
}

void WhittedIntegrator::add_traced_light(const Batch& batch) {
  const auto timed = context_.timer.scope(&Timings::trace);
  const Effects& effects = context_.snapshot.effects;
  if (batch.selective != nullptr) batch.selective->read_surfaces();
  if (batch.depth == 0 && (effects.environment_shadows || effects.has_secondary_rays())) {
    for (Wavefront& wavefront : batch.wavefronts) start_payloads(batch.layer, wavefront);
  }
  if (effects.shadows) add_lights_with_shadows(batch);
  if (effects.environment_shadows) add_environment_with_shadows(batch);
  if (batch.depth < effects.bounces) {
    if (effects.reflections) {
      add_lobe(Lobe::reflection, batch);
      add_lobe(Lobe::coat, batch);
    }
    if (effects.refraction) add_lobe(Lobe::refraction, batch);
    // Depth peeling finds what lies behind the blended surfaces that the camera sees.
    if (effects.blending && batch.depth > 0) add_lobe(Lobe::pass_through, batch);
  } else if (effects.refraction) {
    for (Wavefront& wavefront : batch.wavefronts) terminate_refraction(context_.snapshot, wavefront);
  }
}

void WhittedIntegrator::add_lights_with_shadows(const Batch& batch) const {
  const int channels = shadow_channels(context_.snapshot.effects);
  LightList& group = scratch_.shadow_group;
  const auto add_group = [&] {
    for (Wavefront& wavefront : batch.wavefronts) add_shadowed_lights(group, channels, wavefront);
    group.clear();
  };

  group.clear();
  cull_lights(context_.snapshot.lighting.lights, batch.wavefronts, scratch_.nearby);
  for_each_light(scratch_.nearby, [&](const auto& light, int /*number*/) TESSERA_LAMBDA {
    if (!trace_term(ShadowRays(context_, light, batch.wavefronts), batch)) return;
    for (Wavefront& wavefront : batch.wavefronts)
      keep_light_visibility(static_cast<int>(group.size()), channels, wavefront);
    group.add(light);
    if (group.size() == shadow_group_size) add_group();
  });
  if (!group.empty()) add_group();
}

void WhittedIntegrator::add_environment_with_shadows(const Batch& batch) const {
  const EnvironmentLight& environment = *context_.snapshot.lighting.environment;
  if (!trace_term(ShadowRays(context_, environment, batch.wavefronts), batch)) return;
  for (Wavefront& wavefront : batch.wavefronts) add_shadowed_environment(environment, wavefront);
}

void WhittedIntegrator::add_lobe(Lobe lobe, const Batch& batch) {
  if (!trace_term(SecondaryRays(context_, *this, lobe, batch, scratch_.secondary[batch.depth]), batch)) return;
  for (Wavefront& wavefront : batch.wavefronts) add_incoming_radiance(context_.snapshot, lobe, wavefront);
}

TESSERA_SIMD_END
