// All the paths of a task take each bounce together: they fly, are sorted by what they hit, and scatter.
#include "integrators/path.simd.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/bits.h"
#include "core/platform/flush_to_zero.h"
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

// What the pairs of random numbers of each bounce are for.
enum Purpose { for_pixel, for_lens, for_alpha, for_direction, for_fate, for_choices, for_sky, for_emitter, purposes };

// Russian roulette starts at this bounce. Sooner is quicker, and noisier.
constexpr int first_roulette = 3;

// A round sums what shows of the background in the planes of the glow.
constexpr int background_planes = plane::glow;

class Round {
 public:
  Round(const FrameJob& job, const PathTask& task, Worker& worker)
      : job_(job),
        snapshot_(job.snapshot),
        task_(task),
        memory_(*worker.paths),
        wave_(worker.waves[0]),
        stats_(worker.stats) {}

  void run() {
    start();
    for (bounce_ = 0; memory_.flying.count > 0; ++bounce_) {
      for (int at = 0; at < memory_.flying.count; at += lanes) fly(at);
      land();
      resolve(snapshot_, wave_);
      memory_.flying.count = 0;
      for (int at = 0; at < wave_.batch.count; at += lanes) scatter(at);
    }
    finish();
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

  // Runs of this many samples share their shifts, and so are spread evenly over one surface's alpha.
  [[nodiscard]] TESSERA_INLINE RandomSieve sieve_for(Int slot, int ray, bool glass_is_clear) const {
    constexpr int run_bits = 4;
    if (!snapshot_.effects.blending) return {0.0f, 0, glass_is_clear};
    const Int seed = hash(seed_of(slot), purposes + ray);
    return {Sobol(seed, sample_of(slot)).pair(for_alpha).x, hash(seed, sample_of(slot) >> run_bits), glass_is_clear};
  }

  [[nodiscard]] SkyShare sky_share(int sample) const {
    constexpr std::size_t rays_per_path = 16;
    const std::size_t step = snapshot_.backdrop.ground->sky.size() / rays_per_path + 1;
    return {static_cast<std::size_t>(std::fmod(sample * std::numbers::phi, 1.0) * static_cast<double>(step)), step};
  }

  void deposit(const Float3& value, int first_plane, Int slot, Mask where) {
    std::array<std::array<float, lanes>, 3> values;
    store(bounded(value), values, 0);
    const auto pixels = spill(slot & (block_pixels - 1));
    for (const int lane : SetBits(to_bits(where))) {
      for (int c = 0; c < 3; ++c) sums_[first_plane + c][pixels[lane]] += values[c][lane];
    }
  }

  void count_as_lit(Int slot, Mask where) {
    const auto pixels = spill(slot & (block_pixels - 1));
    for (const int lane : SetBits(to_bits(where))) sums_[plane::lit_share][pixels[lane]] += 1;
  }

  void launch(Mask active, Int slot, const Departure& departure, const Float3& weight, Float density, Int clear) {
    Paths& paths = memory_.flying;
    const Compactor append(active);
    append(slot, &paths.slot[paths.count]);
    store(append, departure.rays.origin, paths.origin, paths.count);
    store(append, departure.rays.direction, paths.direction, paths.count);
    store(append, departure.absorption, paths.absorption, paths.count);
    store(append, weight, paths.weight, paths.count);
    append(density, &paths.density[paths.count]);
    append(clear, &paths.clear[paths.count]);
    paths.count += count(active);
  }

  void start() {
    const View& view = snapshot_.view;
    const auto [radius, focus] = snapshot_.lens;
    memory_.flying.count = 0;
    for (int at = 0; at < task_.count * block_pixels; at += lanes) {
      const Int slot = lane_index() + at, column = column_of(slot), row = row_of(slot);
      const Sobol random(seed_of(slot), sample_of(slot));
      const Float2 within = random.pair(for_pixel);
      Rays rays = camera_rays(view, to_float(column) + within.x, to_float(row) + within.y);
      if (radius > 0) {
        const Float2 place = random.pair(for_lens);
        const Float3 aside = (normalize(broadcast(view.pixel_right())) * cosine_of(place.x) +
                              normalize(broadcast(view.pixel_down())) * sine(place.x)) *
                             (sqrt(place.y) * radius);
        rays = {rays.origin + aside, rays.direction - aside * (1 / focus)};
      }
      launch((column < view.size.width) & (row < view.size.height), slot,
             {{rays.origin, normalize(rays.direction)}, splat(0.0f)}, splat(1.0f), 0.0f, 1);
    }
  }

  void fly(int at) {
    const Paths& paths = memory_.flying;
    const View& view = snapshot_.view;
    const Int slot = load(&paths.slot[at]);
    Segments segments = endless_rays(load(paths.origin, at), load(paths.direction, at), first_lanes(paths.count - at));
    if (bounce_ == 0) {
      const Float length = 1.0f / dot(segments.rays.direction, broadcast(view.axis));
      segments.start = view.near_depth * length;
      segments.end = view.far_depth * length;
    }
    const Hits hits =
        closest_hits(job_.traced, segments, bounce_ == 0 ? BackFaces::none : BackFaces::all, sieve_for(slot, 0, false));
    stats_.rays += count(segments.active);
    store(hits.instance, &memory_.instance[at]);
    store(hits.triangle, &memory_.triangle[at]);
    if (const Mask missed = segments.active & (hits.instance == no_instance); any(missed))
      escape(at, segments.rays, missed);
  }

  void escape(int at, const Rays& rays, Mask missed) {
    const Paths& paths = memory_.flying;
    const Int slot = load(&paths.slot[at]);
    const Mask clear = missed & (load(&paths.clear[at]) != 0);
    Float3 weight = load(paths.weight, at);
    if (snapshot_.backdrop.ground && any(clear))
      weight = weight * (1.0f - ground_shadow(job_, rays, clear, sky_share(first_lane(sample_of(slot))), stats_));
    if (!snapshot_.backdrop.shows_sky) {
      deposit(weight, background_planes, slot, clear);
      missed &= ~clear;
    }
    const std::optional<Sky>& sky = snapshot_.lighting.sky;
    missed &= is_finite(rays.direction.x);
    if (!sky || none(missed)) return;
    if (bounce_ == 0) count_as_lit(slot, missed);
    const Float2 place = panorama_place(*sky, rays.direction);
    const Float density = load(&paths.density[at]);
    deposit(weight * sky_radiance(*sky, place) *
                select(density > 0.0f, weight_beside(density, sky_density(*sky, place)), 1.0f),
            plane::lit, slot, missed);
  }

  // Fills the wave with the paths that have hit something. Those on one instance shade quicker side by side.
  void land() {
    constexpr int buckets = 256;
    const Paths& from = memory_.flying;
    std::array<int, buckets + 1> starts{};
    for (int i = 0; i < from.count; ++i)
      starts[memory_.instance[i] % buckets + 1] += memory_.instance[i] != no_instance ? 1 : 0;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    PerSample<int> order;
    for (int i = 0; i < from.count; ++i) {
      if (memory_.instance[i] != no_instance) order[starts[memory_.instance[i] % buckets]++] = i;
    }

    Paths& to = memory_.landed;
    SampleBatch& batch = wave_.batch;
    to.count = starts.back();
    std::fill_n(&order[to.count], lanes, 0);
    for (int at = 0; at < to.count; at += lanes) {
      const Int source = load(&order[at]);
      store(select(first_lanes(to.count - at), gather(memory_.instance.data(), source), no_instance),
            &batch.instance[at]);
      store(gather(memory_.triangle.data(), source), &batch.triangle[at]);
      store(gather(from.origin, source), batch.origin, at);
      store(gather(from.direction, source), batch.direction, at);
      store(gather(from.weight, source), to.weight, at);
      store(snapshot_.effects.glass ? gather(from.absorption, source) : splat(0.0f), to.absorption, at);
      store(gather(from.slot.data(), source), &to.slot[at]);
      store(gather(from.density.data(), source), &to.density[at]);
      store(gather(from.clear.data(), source), &to.clear[at]);
    }
    batch.count = divide_up(to.count, lanes) * lanes;
    batch.spread = {};  // a pixel's many paths filter textures themselves
    batch.bounced = false;
    stats_.samples_shaded += to.count;
  }

  // A light with no size cannot be hit, so it shines straight through glass.
  Float3 follow(Aim aim, const Scatterer& surface, Int slot, Mask lit, int ray) {
    const auto [reflected, density] = surface.respond(aim.to_light);
    const Float3 light = reflected * aim.light * weight_beside(aim.density, density);
    aim.shadow.active &= lit & (greatest(light) > 0.0f);
    if (none(aim.shadow.active)) return splat(0.0f);
    stats_.rays += count(aim.shadow.active);
    return select(aim.shadow.active,
                  light * transmittance(job_.traced, aim.shadow, sieve_for(slot, ray, ray == for_choices)),
                  splat(0.0f));
  }

  Float3 direct_light(int at, const Scatterer& surface, const Sobol& random, Int slot, Mask lit) {
    const Lighting& lighting = snapshot_.lighting;
    const Float3 origin = load(wave_.contacts.position, at);
    const bool has_lights = lighting.own_suns + lighting.lamps.size() > 0,
               has_emitters = !lighting.emitters.triangles.empty();
    const Float2 choices = has_lights || has_emitters ? random.pair(for_choices) : Float2{0.0f, 0.0f};
    Float3 sum = splat(0.0f);
    if (has_lights) sum += follow(aim_at_lights(lighting, wave_, at, choices.x), surface, slot, lit, for_choices);
    if (has_emitters)
      sum += follow(aim_at_emitters(snapshot_, origin, choices.y, random.pair(for_emitter)), surface, slot, lit,
                    for_emitter);
    if (lighting.sky)
      sum += follow(aim_at_sky(*lighting.sky, wave_.contacts, at, random.pair(for_sky)), surface, slot, lit, for_sky);
    return sum;
  }

  void scatter(int at) {
    const Paths& paths = memory_.landed;
    const Int slot = load(&paths.slot[at]);
    const Mask lit = lit_at(wave_, at), unlit = active_at(wave_, at) & ~lit;
    const Float3 medium = load(paths.absorption, at), emission = load(wave_.gbuffer.emission, at);
    const Float3 weight = load(paths.weight, at) * fast_exp2(medium * -load(&wave_.gbuffer.depth[at]));
    if (bounce_ == 0) count_as_lit(slot, lit);
    if (any(unlit))
      deposit(weight * emission * (bounce_ == 0 ? 1 : 1 / snapshot_.effects.exposure),
              bounce_ == 0 ? plane::unlit : plane::lit, slot, unlit);
    if (none(lit)) return;

    const Float arrival = load(&paths.density[at]);
    const Float3 emitted =
        emission *
        select(arrival > 0.0f, weight_beside(arrival, emitter_density(snapshot_.lighting.emitters, wave_, at)), 1.0f);
    if (bounce_ == max_bounces) return deposit(weight * emitted, plane::lit, slot, lit);
    const Scatterer surface(wave_, at);
    const Sobol random(seed_of(slot), sample_of(slot));
    deposit(weight * (emitted + direct_light(at, surface, random, slot, lit)), plane::lit, slot, lit);

    const Float2 fate = random.pair(for_fate);
    const Scatterer::Sample next = surface.sample(fate.x, random.pair(for_direction));
    const Float3 onward = weight * next.weight;
    const Float survival =
        bounce_ < first_roulette ? select(greatest(onward) > 0.0f, 1.0f, 0.0f) : saturate(greatest(onward));
    launch(lit & (fate.y < survival), slot,
           leave(wave_.contacts, at, load(wave_.batch.direction, at), normalize(next.direction), next.crossed, medium),
           onward * (1.0f / survival), next.density, select(next.density == 0.0f, load(&paths.clear[at]), 0));
  }

  void finish() {
    BlockSums means{};
    if (task_.first > 0) job_.canvas->get(means, task_.corner, plane::lit, plane::depth);
    const auto added = static_cast<float>(task_.count), total = static_cast<float>(task_.first + task_.count);
    for (int at = 0; at < block_pixels; at += lanes) {
      const Float3 unlit = load(sums_, at, plane::unlit);
      const Quad rest = let_through({unlit.x, unlit.y, unlit.z, added}, load(sums_, at, background_planes),
                                    job_.film.linear_background);
      store(xyz(rest), sums_, at, plane::unlit);
      store(rest.w, &sums_[plane::hidden][at]);
      for (int c = plane::lit; c < plane::depth; ++c) {
        const Float before = load(&means[c][at]);
        store(before + (load(&sums_[c][at]) - before * added) / total, &means[c][at]);
      }
    }
    job_.canvas->put(means, task_.corner, plane::lit, plane::depth);
  }

  const FrameJob& job_;
  const Snapshot& snapshot_;
  const PathTask& task_;
  PathMemory& memory_;
  Wave& wave_;
  Stats& stats_;
  int bounce_ = 0;
  BlockSums sums_{};
};

}  // namespace

void trace_paths(const FrameJob& job, const PathTask& task, Worker& worker) {
  const FlushToZero flush;
  Round(job, task, worker).run();
}

TESSERA_SIMD_END
