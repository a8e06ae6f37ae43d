#include "temporal/reuse.simd.h"

#include <bit>
#include <cmath>

#include "core/bits.h"
#include "shade/geometry/collect.simd.h"
#include "temporal/gbuffer_history.simd.h"
#include "temporal/history_frame.simd.h"
#include "temporal/reprojection.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr int probed_blocks = 2;

// Fewer valid samples than this do not give a reliable estimate of a tile's error.
constexpr int min_measured = 32;

// The shading of a smoother surface is too view-dependent to cache.
constexpr float min_cached_roughness = 0.2f;

// Pairs of blocks that lie far apart. Each frame probes the next pair.
constexpr std::array<int, blocks_per_tile> refresh_order{0, 10, 2, 8, 5, 15, 7, 13, 1, 11, 3, 9, 4, 14, 6, 12};

// The offsets from the probed pair at which further pairs are refreshed. The order is bit-reversed, so that each pair's
// regular refresh is as far in time as possible from those of the pairs before it.
constexpr std::array<int, blocks_per_tile / 2> refresh_offsets{0, 4, 2, 6, 1, 5, 3, 7};

// Makes the reused samples idle if `skipped` is set, and restores them otherwise. Returns whether any sample is active.
bool idle_reused(bool skipped, SampleBatch& batch, const ReprojectedSamples& samples) {
  bool left = false;
  for (int at = 0; at < batch.count; at += lanes) {
    const Int instance =
        select(from_bits(skipped ? samples.reused.from(at) : 0), no_instance, load(&samples.instance[at]));
    store(instance, &batch.instance[at]);
    left |= any(instance != no_instance);
  }
  return left;
}

// A surface that reflects enough of a change must be shaded again. A specular lobe spans about 2 alpha to each side.
void reject_changed_reflections(const Wavefront& wavefront, ReprojectedSamples& samples) {
  constexpr float max_reflected_change = 0.004f;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float lobe = 4.0f * square(square(load(&wavefront.gbuffer.roughness[at])));
    const Float reflected_change =
        max_component(load(wavefront.gbuffer.specular_albedo, at)) * min(samples.disturbance / lobe, 1.0f);
    samples.reused.remove(at, to_bits(reflected_change > max_reflected_change));
  }
}

// Albedo demodulation: radiance = offset + albedo * light. Only the light is cached, so that textures stay sharp.
// `albedo` includes a division by the exposure.
struct Demodulation {
  TESSERA_INLINE Demodulation(const HistoryFormat& format, const Wavefront& wavefront,
                              const ReprojectedSamples& samples, float exposure, int at)
      : offset(splat(0.0f)), albedo(splat(1 / exposure)) {
    if (format.is_radiance()) return;
    constexpr float albedo_bias = 0.004f;
    offset = load(format.light == KeptLight::all ? wavefront.gbuffer.emission : samples.untraced, at);
    albedo = albedo * (load(wavefront.gbuffer.diffuse_albedo, at) + load(wavefront.gbuffer.specular_albedo, at) +
                       splat(albedo_bias));
  }

  [[nodiscard]] TESSERA_INLINE Float3 radiance_from(const Float3& light) const { return offset + albedo * light; }
  [[nodiscard]] TESSERA_INLINE Float3 light_of(const Float3& radiance) const {
    const Float3 reflected = radiance - offset;
    return {reflected.x / albedo.x, reflected.y / albedo.y, reflected.z / albedo.z};
  }

  Float3 offset, albedo;
};

TESSERA_INLINE Mask is_cacheable(const Wavefront& wavefront, const Float3& light, int at) {
  Mask cacheable = (load(&wavefront.gbuffer.roughness[at]) >= min_cached_roughness) &
                   ~from_bits(wavefront.layers.present.from(at)) & (min_component(light) > -0.001f) &
                   (max_component(max(light, load(wavefront.gbuffer.emission, at))) < max_packed);
  if (wavefront.interactions.has_glass)
    cacheable &= ~(max_component(load(wavefront.interactions.transmission_color, at)) > 0.0f);
  return cacheable;
}

// Returns the tile of a history frame that shows the same as the tile at `corner`. Their sizes may differ.
int tile_index(const HistoryFrame& frame, const ViewConstants& view, Point corner) {
  const auto tile = [](int start, int size, int other_size) {
    return std::min((start + tile_size / 2) * other_size / size, other_size - 1) / tile_size;
  };
  return tile(corner.y, view.size.height, frame.view.size.height) * (frame.stride / tile_size) +
         tile(corner.x, view.size.width, frame.view.size.width);
}

// Approximates 8-bit sRGB.
TESSERA_INLINE Float3 as_displayed(const Float3& exposed) {
  const Float3 shown = saturate(exposed);
  return Float3{sqrt(shown.x), sqrt(shown.y), sqrt(shown.z)} * 255.0f;
}

}  // namespace

TileReuse::TileReuse(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility,
                     std::span<ReprojectedSamples> samples, TileSet& reused, StageTimer& timer)
    : job_(job),
      snapshot_(snapshot),
      visibility_(visibility),
      samples_(samples),
      reused_(reused),
      timer_(timer),
      probes_(first_blocks(job.previous != nullptr ? probed_blocks : blocks_per_tile)),
      refreshed_(probes_) {
  if (job.decides_ahead && job.previous != nullptr)
    refresh(job.previous->refreshed_fractions[tile_index(*job.previous, snapshot.view, visibility.corner)]);
}

void TileReuse::refresh(float fraction) {
  refreshed_ |=
      first_blocks(static_cast<int>(std::ceil(static_cast<float>(std::popcount(visibility_.drawn_blocks)) * fraction)));
}

unsigned TileReuse::blocks_to_shade(Wavefront& wavefront) {
  // A few samples trace rays of their own for less than the interleaved rays of a block cost.
  constexpr int few_samples = 16;
  if (job_.format.light == KeptLight::none) return all_blocks;
  const auto timed = timer_.scope(&Timings::reuse);
  unsigned blocks = refreshed_;
  for (const int block : SetBits(visibility_.drawn_blocks & ~refreshed_)) {
    int fresh = collect(snapshot_.view, visibility_, block, wavefront);
    reproject(job_, snapshot_, visibility_, block, true, wavefront, samples_[0]);
    for (const std::uint16_t group : samples_[0].valid.bits) fresh -= std::popcount(group);
    if (fresh > few_samples || (samples_[0].disturbance > 0 && snapshot_.effects.reflections)) blocks |= 1u << block;
  }
  return blocks;
}

unsigned TileReuse::first_blocks(int count) const {
  unsigned blocks = 0;
  for (int k = 0; k < blocks_per_tile && std::popcount(blocks) < count; ++k)
    blocks |= visibility_.drawn_blocks &
              1u << refresh_order[(2 * (job_.frame_index + refresh_offsets[k / 2]) + k % 2) % blocks_per_tile];
  return blocks;
}

void TileReuse::choose_refreshed_blocks() {
  const float error = squared_error_ / static_cast<float>(std::max(measured_, 1));
  const float reusable = measured_ < min_measured ? 0 : std::min(job_.max_error / (error + 1e-6f), 1.0f);
  job_.next->refreshed_fractions[tile_index(*job_.next, snapshot_.view, visibility_.corner)] = 1 - reusable;
  if (!job_.decides_ahead) refresh(1 - reusable);
}

bool TileReuse::before_resolve(Wavefront& wavefront) {
  const auto timed = timer_.scope(&Timings::reuse);
  const int block = wavefront.block;
  ReprojectedSamples& samples = samples_of(wavefront);
  const Point corner = child_corner(visibility_.corner, block, block_size);
  for (int y = 0; y < block_size; ++y) {
    const int* row = &job_.next->keys_and_light[std::size_t{2} * ((corner.y + y) * job_.next->stride + corner.x)];
    __builtin_prefetch(row, 1);
    __builtin_prefetch(row + block_size, 1);
  }
  const bool needs_history = ((probes_ | ~refreshed_) >> block & 1) != 0;
  reproject(job_, snapshot_, visibility_, block, needs_history, wavefront, samples);
  samples.reused = (refreshed_ >> block & 1) != 0 ? SampleSet{} : samples.valid;
  if (!job_.skips_resolve) return true;

  // Later stages read these values even for the samples that skip the resolve.
  std::copy_n(samples.depth.begin(), wavefront.batch.count, wavefront.gbuffer.depth.begin());
  if (snapshot_.effects.blending) std::fill_n(wavefront.gbuffer.alpha.begin(), wavefront.batch.count, 1.0f);
  wavefront.layers.present = {};
  wavefront.interactions.has_glass = false;
  return idle_reused(true, wavefront.batch, samples);
}

bool TileReuse::before_light(Wavefront& wavefront) {
  ReprojectedSamples& samples = samples_of(wavefront);
  if (samples.disturbance > 0 && snapshot_.effects.reflections) reject_changed_reflections(wavefront, samples);
  if (job_.format.target_words() > 0) restore_gbuffer(job_, samples, wavefront.gbuffer, wavefront.batch.count);
  wavefront.radiance.has_transmittance = false;
  return idle_reused(job_.format.light == KeptLight::all, wavefront.batch, samples);
}

bool TileReuse::before_rays(Wavefront& wavefront) {
  ReprojectedSamples& samples = samples_of(wavefront);
  if (job_.format.light == KeptLight::traced) {
    for (int at = 0; at < wavefront.batch.count; at += lanes)
      store(load(wavefront.radiance.rgb, at), samples.untraced, at);
  }
  return idle_reused(job_.format.light != KeptLight::none, wavefront.batch, samples);
}

void TileReuse::finish(Wavefront& wavefront) {
  const auto timed = timer_.scope(&Timings::reuse);
  const int block = wavefront.block;
  if (wavefront.batch.count == 0) return clear_history(block);
  const ReprojectedSamples& samples = samples_of(wavefront);
  if ((probes_ >> block & 1) != 0) measure_error(wavefront, samples);
  update_history(block, wavefront, samples);
  if (job_.format.target_words() > 0)
    store_gbuffer_history(job_, wavefront.gbuffer, child_corner(visibility_.corner, block, block_size));
  std::copy_n(samples.instance.begin(), wavefront.batch.count, wavefront.batch.instance.begin());
  std::copy_n(samples.reused.bits.begin(), cells_per_block, reused_[block].begin());
}

void TileReuse::measure_error(const Wavefront& wavefront, const ReprojectedSamples& samples) {
  const float exposure = snapshot_.effects.exposure;
  Float sum = 0.0f;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Mask valid = from_bits(samples.valid.from(at));
    if (none(valid)) continue;
    const Float3 exact = load(wavefront.radiance.rgb, at);
    Float3 predicted = exact;
    if (job_.format.light != KeptLight::none)
      predicted = Demodulation(job_.format, wavefront, samples, exposure, at).radiance_from(load(samples.light, at));
    if (job_.format.target_words() > 0)
      predicted = predicted * gbuffer_error_factor(job_, samples, wavefront.gbuffer, at);
    const Float3 error = as_displayed(predicted * exposure) - as_displayed(exact * exposure);
    sum += select(valid, dot(error, error), 0.0f);
    measured_ += count(valid);
  }
  squared_error_ += sum_lanes(sum) / 3;
}

// Gives the reused samples their radiance, and writes the block's pixels into the next history buffer.
void TileReuse::update_history(int block, Wavefront& wavefront, const ReprojectedSamples& samples) const {
  const HistoryFormat format = job_.format;
  const float exposure = snapshot_.effects.exposure;
  Aligned<int, 2 * block_pixels> keys_and_light;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Int instance = load(&samples.instance[at]);
    const Mask reused = from_bits(samples.reused.from(at)), active = instance != no_instance, fresh = active & ~reused;
    Float3 light = splat(0.0f);
    if (format.light != KeptLight::none) {
      const Demodulation demodulation(format, wavefront, samples, exposure, at);
      light = load(samples.light, at);
      Float3 radiance = select(reused, demodulation.radiance_from(light), splat(0.0f));
      if (any(fresh)) {
        radiance = select(fresh, load(wavefront.radiance.rgb, at), radiance);
        light = select(fresh, demodulation.light_of(radiance), light);
      }
      store(radiance, wavefront.radiance.rgb, at);
      store(~fresh, Int(0), &wavefront.radiance.unlit[at]);
    }
    if (at >= block_pixels) continue;
    const Mask cached = any(fresh) ? reused | (fresh & is_cacheable(wavefront, light, at)) : reused;
    const Int key = history_key(load(&samples.depth[at]), instance, select(reused, load(&samples.age[at]), 0));
    store(select(cached, key, no_key), pack(light), &keys_and_light[std::size_t{2} * at]);
  }
  store_history_block<2>(keys_and_light.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
                         job_.next->keys_and_light.data());
}

void TileReuse::clear_history(int block) const {
  Aligned<int, 2 * block_pixels> keys_and_light;
  keys_and_light.fill(no_key);
  store_history_block<2>(keys_and_light.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
                         job_.next->keys_and_light.data());
}

TESSERA_SIMD_END
