// A wavefront path tracer with next-event estimation, multiple importance sampling (MIS) and Russian roulette. All
// paths of a task take each bounce together: they are intersected, sorted by instance, and shaded.
#include "integrators/path.simd.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/bits.h"
#include "core/tile.simd.h"
#include "integrators/shadow_catcher.simd.h"
#include "post/sample_resolve.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_sampling.simd.h"
#include "shade/random.simd.h"
#include "shade/resolve.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The uses of each bounce's pairs of random numbers.
enum SampleDimension {
  for_pixel,
  for_lens,
  for_alpha,
  for_direction,
  for_roulette,
  for_choices,
  for_environment,
  for_area_light,
  dimension_count
};

// The pair that chooses a point on a light with soft shadows. It lies past the seeds of `filter_for`, which start at
// `dimension_count`.
constexpr int for_light_size = 2 * dimension_count;

// Russian roulette starts at this bounce. An earlier start is faster, and noisier.
constexpr int first_roulette = 3;

// A task sums the background's visible fraction in the bloom planes, which it does not otherwise use.
constexpr int background_planes = accum::bloom;

class PathIntegrator {
 public:
  PathIntegrator(const RenderContext& context, const PathTask& task, Wavefront& wavefront, PathScratch& scratch)
      : context_(context),
        snapshot_(context.snapshot),
        task_(task),
        scratch_(scratch),
        wavefront_(wavefront),
        stats_(context.stats),
        has_soft_lights_(snapshot_.lighting.scene_lights.casts_soft_shadows()) {}

  void run() {
    generate_camera_rays();
    for (bounce_ = 0; scratch_.active.count > 0; ++bounce_) {
      for (int at = 0; at < scratch_.active.count; at += lanes) intersect(at);
      sort_hits();
      resolve(snapshot_, context_.draws, wavefront_);
      scratch_.active.count = 0;
      for (int at = 0; at < wavefront_.batch.count; at += lanes) evaluate_materials(at);
    }
  }

  // Blends the samples of this task into the mean of all earlier ones.
  void accumulate(const BlockBackground& background, AccumulationBuffer& accumulation) {
    BlockSums means{};
    if (task_.first > 0) accumulation.get(means, task_.corner, accum::radiance, accum::depth);
    const auto added = static_cast<float>(task_.count), total = static_cast<float>(task_.first + task_.count);
    for (int at = 0; at < block_pixels; at += lanes) {
      const Float3 unlit = load(sums_, at, accum::unlit);
      const Float4 rest = add_transmitted_background({unlit.x, unlit.y, unlit.z, added},
                                                     load(sums_, at, background_planes), background[at]);
      store(xyz(rest), sums_, at, accum::unlit);
      store(rest.w, &sums_[accum::alpha][at]);
      for (int c = accum::radiance; c < accum::depth; ++c) {
        const Float before = load(&means[c][at]);
        store(before + (load(&sums_[c][at]) - before * added) / total, &means[c][at]);
      }
    }
    accumulation.put(means, task_.corner, accum::radiance, accum::depth);
  }

 private:
  [[nodiscard]] TESSERA_INLINE Int column_of(Int slot) const { return pixel_columns(slot) + task_.corner.x; }
  [[nodiscard]] TESSERA_INLINE Int row_of(Int slot) const { return pixel_rows(slot) + task_.corner.y; }
  [[nodiscard]] TESSERA_INLINE Int sample_of(Int slot) const {
    return (slot >> std::countr_zero(unsigned{block_pixels})) + task_.first;
  }
  [[nodiscard]] TESSERA_INLINE Int seed_of(Int slot) const {
    return hash(hash(static_cast<int>(task_.seed), bounce_), row_of(slot) * max_frame_size + column_of(slot));
  }

  // Returns the any-hit filter for one ray of a path. Each run of 2^`run_bits` samples shares its per-triangle shifts,
  // so that the run's alpha tests at one surface are stratified.
  [[nodiscard]] TESSERA_INLINE StochasticAlphaFilter filter_for(Int slot, int ray, bool to_delta_light) const {
    constexpr int run_bits = 4;
    if (!snapshot_.effects.blending) return {0.0f, 0, to_delta_light};
    const Int seed = hash(seed_of(slot), dimension_count + ray);
    return {Sobol(seed, sample_of(slot)).pair(for_alpha).x, hash(seed, sample_of(slot) >> run_bits), to_delta_light};
  }

  // Returns the environment directions that one sample traces from the shadow catcher. More `rays_per_path` cost time,
  // and reduce noise.
  [[nodiscard]] EnvironmentStratum environment_stratum(int sample) const {
    constexpr int rays_per_path = 16;
    const int step = static_cast<int>(snapshot_.background.ground->environment.size()) / rays_per_path + 1;
    return {static_cast<int>(std::fmod(sample * std::numbers::phi, 1.0) * step), step};
  }

  [[nodiscard]] Float shadow_on_ground(const Rays& rays, Int slot, Mask active) const {
    const GroundPoints points(*snapshot_.background.ground, rays, active);
    if (none(points.active)) return 0.0f;
    const EnvironmentStratum stratum = environment_stratum(first_lane(sample_of(slot)));
    const Float lights =
        has_soft_lights_
            ? trace_ground_soft_lights(context_, points, Sobol(seed_of(slot), sample_of(slot)).pair(for_light_size))
            : 0.0f;
    return shadow_strength(snapshot_, column_of(slot), row_of(slot)) *
           ground_shadow(context_, points, {trace_ground_environment(context_, points, stratum).blocked, lights});
  }

  void add_sample(const Float3& value, int first_plane, Int slot, Mask where) {
    std::array<std::array<float, lanes>, 3> values;
    store(clamp_radiance(value), values, 0);
    const auto pixels = spill(slot & (block_pixels - 1));
    for (const int lane : SetBits(to_bits(where))) {
      for (int c = 0; c < 3; ++c) sums_[first_plane + c][pixels[lane]] += values[c][lane];
    }
  }

  void count_as_lit(Int slot, Mask where) {
    const auto pixels = spill(slot & (block_pixels - 1));
    for (const int lane : SetBits(to_bits(where))) sums_[accum::lit_coverage][pixels[lane]] += 1;
  }

  void enqueue(Mask active, Int slot, const SpawnedRays& spawned, const Float3& throughput, Float pdf,
               Int sees_background) {
    PathStates& paths = scratch_.active;
    const Compactor append(active);
    append(slot, &paths.slot[paths.count]);
    store(append, spawned.rays.origin, paths.origin, paths.count);
    store(append, spawned.rays.direction, paths.direction, paths.count);
    store(append, spawned.absorption, paths.absorption, paths.count);
    store(append, throughput, paths.throughput, paths.count);
    append(pdf, &paths.pdf[paths.count]);
    append(sees_background, &paths.sees_background[paths.count]);
    paths.count += count(active);
  }

  // Samples the aperture. If depth is range, the aperture faces each ray, so that a sphere is in focus.
  TESSERA_INLINE static Float3 aperture_point(const ViewConstants& view, const Float3& direction, float radius,
                                              const Float2& random) {
    Float3 right = normalize(broadcast(view.pixel_right())), down = normalize(broadcast(view.pixel_down()));
    if (view.measures_range()) {
      const Tangents across(direction);
      right = across.tangent, down = across.bitangent;
    }
    return (right * cos_turns(random.x) + down * sin_turns(random.x)) * (sqrt(random.y) * radius);
  }

  void generate_camera_rays() {
    const ViewConstants& view = snapshot_.view;
    const auto [radius, focus] = snapshot_.lens;
    scratch_.active.count = 0;
    for (int at = 0; at < task_.count * block_pixels; at += lanes) {
      const Int slot = lane_index() + at, column = column_of(slot), row = row_of(slot);
      const Sobol random(seed_of(slot), sample_of(slot));
      const Float2 jitter = random.pair(for_pixel);
      Rays rays = camera_rays(view, to_float(column) + jitter.x, to_float(row) + jitter.y);
      if (radius > 0) {
        const Float3 lens_offset = aperture_point(view, rays.direction, radius, random.pair(for_lens));
        rays = {rays.origin + lens_offset, rays.direction - lens_offset * (1 / focus)};
      }
      enqueue((column < view.size.width) & (row < view.size.height), slot,
              {{rays.origin, normalize(rays.direction)}, splat(0.0f)}, splat(1.0f), 0.0f, 1);
    }
  }

  void intersect(int at) {
    const PathStates& paths = scratch_.active;
    const ViewConstants& view = snapshot_.view;
    const Int slot = load(&paths.slot[at]);
    Segments segments =
        unbounded_rays(load(paths.origin, at), load(paths.direction, at), first_lanes(paths.count - at));
    if (bounce_ == 0) {
      const Float length = view.measures_range() ? 1.0f : 1.0f / dot(segments.rays.direction, broadcast(view.axis));
      segments.start = view.near_depth * length;
      segments.end = view.far_depth * length;
    }
    const Hits hits = closest_hits(context_.scene, segments, bounce_ == 0 ? BackFaces::none : BackFaces::all,
                                   filter_for(slot, 0, false));
    stats_.rays += count(segments.active);
    store(hits.instance, &scratch_.instance[at]);
    store(hits.triangle, &scratch_.triangle[at]);
    if (const Mask missed = segments.active & (hits.instance == no_instance); any(missed))
      handle_escaped_rays(at, segments.rays, missed);
  }

  void handle_escaped_rays(int at, const Rays& rays, Mask missed) {
    const PathStates& paths = scratch_.active;
    const Int slot = load(&paths.slot[at]);
    const Mask sees_background = missed & (load(&paths.sees_background[at]) != 0);
    Float3 throughput = load(paths.throughput, at);
    if (snapshot_.background.ground && any(sees_background))
      throughput = throughput * (1.0f - shadow_on_ground(rays, slot, sees_background));
    // Ambient light is uniform, so sampling the BSDF alone is ideal for it. It is never seen as a background.
    if (const std::optional<Xyz>& ambient = snapshot_.lighting.ambient)
      add_sample(throughput * broadcast(*ambient), accum::radiance, slot, missed & ~sees_background);
    if (!snapshot_.background.shows_environment) {
      add_sample(throughput, background_planes, slot, sees_background);
      missed &= ~sees_background;
    }
    missed &= is_finite(rays.direction.x);
    if (const std::optional<EnvironmentLight>& skybox = snapshot_.background.skybox) {
      if (bounce_ == 0) count_as_lit(slot, missed);
      add_sample(throughput * environment_radiance(*skybox, equirect_uv(*skybox, rays.direction)), accum::radiance,
                 slot, missed & sees_background);
      missed &= ~sees_background;
    }
    const std::optional<EnvironmentLight>& environment = snapshot_.lighting.environment;
    if (!environment || none(missed)) return;
    if (bounce_ == 0) count_as_lit(slot, missed);
    const Float2 uv = equirect_uv(*environment, rays.direction);
    const Float pdf = load(&paths.pdf[at]);
    add_sample(throughput * environment_radiance(*environment, uv) *
                   select(pdf > 0.0f, power_heuristic(pdf, environment_pdf(*environment, uv)), 1.0f),
               accum::radiance, slot, missed);
  }

  // Fills the wavefront with the paths that have hit a surface. A counting sort groups them by instance, since coherent
  // lanes shade faster.
  void sort_hits() {
    constexpr int buckets = 256;
    const PathStates& from = scratch_.active;
    std::array<int, buckets + 1> starts{};
    for (int i = 0; i < from.count; ++i)
      starts[scratch_.instance[i] % buckets + 1] += scratch_.instance[i] != no_instance ? 1 : 0;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    PerSample<int> order;
    for (int i = 0; i < from.count; ++i) {
      if (scratch_.instance[i] != no_instance) order[starts[scratch_.instance[i] % buckets]++] = i;
    }

    PathStates& to = scratch_.hit;
    SampleBatch& batch = wavefront_.batch;
    to.count = starts.back();
    std::fill_n(&order[to.count], lanes, 0);
    for (int at = 0; at < to.count; at += lanes) {
      const Int source = load(&order[at]);
      store(select(first_lanes(to.count - at), gather(scratch_.instance.data(), source), no_instance),
            &batch.instance[at]);
      store(gather(scratch_.triangle.data(), source), &batch.triangle[at]);
      store(gather(from.origin, source), batch.origin, at);
      store(gather(from.direction, source), batch.direction, at);
      store(gather(from.throughput, source), to.throughput, at);
      store(snapshot_.effects.glass ? gather(from.absorption, source) : splat(0.0f), to.absorption, at);
      store(gather(from.slot.data(), source), &to.slot[at]);
      store(gather(from.pdf.data(), source), &to.pdf[at]);
      store(gather(from.sees_background.data(), source), &to.sees_background[at]);
    }
    batch.count = divide_up(to.count, lanes) * lanes;
    batch.differentials = {};  // No mipmapping is needed, since the many paths of a pixel average the texture.
    batch.secondary = false;
    stats_.samples_shaded += to.count;
  }

  // Traces the shadow ray of a light sample, and returns its MIS-weighted contribution. BSDF sampling cannot hit a
  // delta light, so the shadow ray of such a light passes straight through glass.
  Float3 trace_light_sample(LightSample light_sample, const Bsdf& bsdf, Int slot, Mask lit, int ray) {
    const auto [reflected, pdf] = bsdf.eval_with_pdf(light_sample.to_light);
    const Float3 light = reflected * light_sample.weighted_light * power_heuristic(light_sample.pdf, pdf);
    light_sample.shadow.active &= lit & (max_component(light) > 0.0f);
    if (none(light_sample.shadow.active)) return splat(0.0f);
    stats_.rays += count(light_sample.shadow.active);
    return select(light_sample.shadow.active,
                  light * transmittance(context_.scene, light_sample.shadow, filter_for(slot, ray, ray == for_choices)),
                  splat(0.0f));
  }

  Float3 next_event_estimation(int at, const Bsdf& bsdf, const Sobol& random, Int slot, Mask lit) {
    const Lighting& lighting = snapshot_.lighting;
    const Float3 origin = load(wavefront_.interactions.position, at);
    const bool has_lights = !lighting.scene_lights.empty(), has_area_lights = !lighting.area_lights.triangles.empty();
    const Float2 choices = has_lights || has_area_lights ? random.pair(for_choices) : Float2{0.0f, 0.0f};
    Float3 sum = splat(0.0f);
    if (has_lights)
      sum +=
          trace_light_sample(sample_delta_lights(lighting.scene_lights, wavefront_, at, choices.x,
                                                 has_soft_lights_ ? random.pair(for_light_size) : Float2{0.0f, 0.0f}),
                             bsdf, slot, lit, for_choices);
    if (has_area_lights)
      sum += trace_light_sample(
          sample_area_lights(lighting.area_lights, context_.draws, origin, choices.y, random.pair(for_area_light)),
          bsdf, slot, lit, for_area_light);
    if (lighting.environment)
      sum += trace_light_sample(
          sample_environment(*lighting.environment, wavefront_.interactions, at, random.pair(for_environment)), bsdf,
          slot, lit, for_environment);
    return sum;
  }

  void evaluate_materials(int at) {
    const PathStates& paths = scratch_.hit;
    const Int slot = load(&paths.slot[at]);
    const Mask lit = lit_at(wavefront_, at), unlit = active_at(wavefront_, at) & ~lit;
    const Float3 medium = load(paths.absorption, at), emission = load(wavefront_.gbuffer.emission, at);
    const Float3 throughput = load(paths.throughput, at) * fast_exp2(medium * -load(&wavefront_.gbuffer.depth[at]));
    if (bounce_ == 0) count_as_lit(slot, lit);
    if (any(unlit))
      add_sample(throughput * emission * (bounce_ == 0 ? 1 : 1 / snapshot_.effects.exposure),
                 bounce_ == 0 ? accum::unlit : accum::radiance, slot, unlit);
    if (none(lit)) return;

    const Float bsdf_pdf = load(&paths.pdf[at]);
    const Float3 emitted =
        emission * select(bsdf_pdf > 0.0f,
                          power_heuristic(bsdf_pdf, area_light_pdf(snapshot_.lighting.area_lights, wavefront_, at)),
                          1.0f);
    if (bounce_ == max_bounces) return add_sample(throughput * emitted, accum::radiance, slot, lit);
    const Bsdf bsdf(wavefront_, at);
    const Sobol random(seed_of(slot), sample_of(slot));
    add_sample(throughput * (emitted + next_event_estimation(at, bsdf, random, slot, lit)), accum::radiance, slot, lit);

    const Float2 roulette = random.pair(for_roulette);
    const Bsdf::Sample next = bsdf.sample(roulette.x, random.pair(for_direction));
    const Float3 next_throughput = throughput * next.weight;
    const Float survival = bounce_ < first_roulette ? select(max_component(next_throughput) > 0.0f, 1.0f, 0.0f)
                                                    : saturate(max_component(next_throughput));
    enqueue(lit & (roulette.y < survival), slot,
            spawn_rays(wavefront_.interactions, at, load(wavefront_.batch.direction, at), normalize(next.direction),
                       next.crossed, medium),
            next_throughput * (1.0f / survival), next.pdf,
            select(next.pdf == 0.0f, load(&paths.sees_background[at]), 0));
  }

  const RenderContext& context_;
  const Snapshot& snapshot_;
  const PathTask& task_;
  PathScratch& scratch_;
  Wavefront& wavefront_;
  Stats& stats_;
  bool has_soft_lights_;
  int bounce_ = 0;
  BlockSums sums_{};
};

}  // namespace

void trace_paths(const RenderContext& context, const PathTask& task, const BlockBackground& background,
                 Wavefront& wavefront, PathScratch& scratch, AccumulationBuffer& accumulation) {
  PathIntegrator integrator(context, task, wavefront, scratch);
  integrator.run();
  integrator.accumulate(background, accumulation);
}

TESSERA_SIMD_END
