#include "temporal/reuse.simd.h"

#include <bit>
#include <cmath>

#include "temporal/gbuffer_history.simd.h"
#include "temporal/history_frame.simd.h"
#include "temporal/reprojection.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr int probed_blocks = 2;

// Fewer samples than this say too little about a tile.
constexpr int min_measured = 32;

// What a smoother surface shows depends too much on the eye.
constexpr float min_kept_roughness = 0.2f;

// Pairs of blocks that lie far apart. Each frame probes the next pair.
constexpr std::array<int, blocks_per_tile> spread_blocks{0, 10, 2, 8, 5, 15, 7, 13, 1, 11, 3, 9, 4, 14, 6, 12};

// Further pairs are those whose turn is farthest from that of the others.
constexpr std::array<int, blocks_per_tile / 2> spread_turns{0, 4, 2, 6, 1, 5, 3, 7};

// Says whether any sample is left.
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

// A surface that reflects enough of a change must be shaded. A lobe spans about 2 alpha to each side.
void spare_reflections(const Wavefront& wavefront, ReprojectedSamples& samples) {
  constexpr float faintest = 0.004f;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float lobe = 4.0f * square(square(load(&wavefront.gbuffer.roughness[at])));
    const Float share =
        max_component(load(wavefront.gbuffer.specular_albedo, at)) * min(samples.disturbance / lobe, 1.0f);
    samples.reused.remove(at, to_bits(share > faintest));
  }
}

// radiance = own + tint * light. Only the light is kept, so that textures stay sharp.
struct Factors {
  TESSERA_INLINE Factors(const HistoryFormat& format, const Wavefront& wavefront, const ReprojectedSamples& samples,
                         float exposure, int at)
      : own(splat(0.0f)), tint(splat(1 / exposure)) {
    if (format.is_radiance()) return;
    constexpr float darkest = 0.004f;
    own = load(format.light == KeptLight::all ? wavefront.gbuffer.emission : samples.untraced, at);
    tint = tint *
           (load(wavefront.gbuffer.diffuse_albedo, at) + load(wavefront.gbuffer.specular_albedo, at) + splat(darkest));
  }

  [[nodiscard]] TESSERA_INLINE Float3 radiance_from(const Float3& light) const { return own + tint * light; }
  [[nodiscard]] TESSERA_INLINE Float3 light_of(const Float3& radiance) const {
    const Float3 reflected = radiance - own;
    return {reflected.x / tint.x, reflected.y / tint.y, reflected.z / tint.z};
  }

  Float3 own, tint;
};

TESSERA_INLINE Mask is_keepable(const Wavefront& wavefront, const Float3& light, int at) {
  Mask keepable = (load(&wavefront.gbuffer.roughness[at]) >= min_kept_roughness) &
                  ~from_bits(wavefront.layers.where.from(at)) & (min_component(light) > -0.001f) &
                  (max_component(max(light, load(wavefront.gbuffer.emission, at))) < max_packed);
  if (wavefront.interactions.has_glass)
    keepable &= ~(max_component(load(wavefront.interactions.transmitted, at)) > 0.0f);
  return keepable;
}

// Close to 8-bit sRGB.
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
      refreshed_(probes_) {}

unsigned TileReuse::first_blocks(int count) const {
  unsigned blocks = 0;
  for (int k = 0; k < blocks_per_tile && std::popcount(blocks) < count; ++k)
    blocks |= visibility_.drawn_blocks &
              1u << spread_blocks[(2 * (job_.turn + spread_turns[k / 2]) + k % 2) % blocks_per_tile];
  return blocks;
}

void TileReuse::choose_refreshed_blocks() {
  const float error = squared_error_ / static_cast<float>(std::max(measured_, 1));
  const float reusable = measured_ < min_measured ? 0 : std::min(job_.max_error / (error + 1e-6f), 1.0f);
  const auto drawn = static_cast<float>(std::popcount(visibility_.drawn_blocks));
  refreshed_ |= first_blocks(static_cast<int>(std::ceil(drawn * (1 - reusable))));
}

bool TileReuse::before_resolve(Wavefront& wavefront) {
  const auto timed = timer_.scope(&Timings::reuse);
  const int block = wavefront.block;
  ReprojectedSamples& samples = samples_of(wavefront);
  const Point corner = child_corner(visibility_.corner, block, block_size);
  for (int y = 0; y < block_size; ++y) {
    const int* row = &job_.next->pairs[std::size_t{2} * ((corner.y + y) * job_.next->stride + corner.x)];
    __builtin_prefetch(row, 1);
    __builtin_prefetch(row + block_size, 1);
  }
  const bool needs_history = ((probes_ | ~refreshed_) >> block & 1) != 0;
  reproject(job_, snapshot_, visibility_, block, needs_history, wavefront, samples);
  samples.reused = (refreshed_ >> block & 1) != 0 ? SampleSet{} : samples.known;
  if (!job_.skips_resolve) return true;

  // What later stages read of the samples that skip it.
  std::copy_n(samples.depth.begin(), wavefront.batch.count, wavefront.gbuffer.depth.begin());
  if (snapshot_.effects.blending) std::fill_n(wavefront.gbuffer.alpha.begin(), wavefront.batch.count, 1.0f);
  wavefront.layers.where = {};
  wavefront.interactions.has_glass = false;
  return idle_reused(true, wavefront.batch, samples);
}

bool TileReuse::before_light(Wavefront& wavefront) {
  ReprojectedSamples& samples = samples_of(wavefront);
  if (samples.disturbance > 0 && snapshot_.effects.reflections) spare_reflections(wavefront, samples);
  if (job_.format.target_words() > 0) restore_targets(job_, samples, wavefront.gbuffer, wavefront.batch.count);
  wavefront.radiance.has_through = false;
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
  if (wavefront.batch.count == 0) return keep_empty(block);
  const ReprojectedSamples& samples = samples_of(wavefront);
  if ((probes_ >> block & 1) != 0) measure(wavefront, samples);
  keep(block, wavefront, samples);
  if (job_.format.target_words() > 0)
    keep_targets(job_, wavefront.gbuffer, child_corner(visibility_.corner, block, block_size));
  std::copy_n(samples.instance.begin(), wavefront.batch.count, wavefront.batch.instance.begin());
  std::copy_n(samples.reused.bits.begin(), cells_per_block, reused_[block].begin());
}

void TileReuse::measure(const Wavefront& wavefront, const ReprojectedSamples& samples) {
  const float exposure = snapshot_.effects.exposure;
  Float sum = 0.0f;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Mask known = from_bits(samples.known.from(at));
    if (none(known)) continue;
    const Float3 exact = load(wavefront.radiance.rgb, at);
    Float3 guess = exact;
    if (job_.format.light != KeptLight::none)
      guess = Factors(job_.format, wavefront, samples, exposure, at).radiance_from(load(samples.light, at));
    if (job_.format.target_words() > 0) guess = guess * effect_of_targets(job_, samples, wavefront.gbuffer, at);
    const Float3 error = as_displayed(guess * exposure) - as_displayed(exact * exposure);
    sum += select(known, dot(error, error), 0.0f);
    measured_ += count(known);
  }
  squared_error_ += sum_lanes(sum) / 3;
}

// Gives the reused samples their radiance, and writes the pixels into the next frame.
void TileReuse::keep(int block, Wavefront& wavefront, const ReprojectedSamples& samples) const {
  const HistoryFormat format = job_.format;
  const float exposure = snapshot_.effects.exposure;
  Aligned<int, 2 * block_pixels> pairs;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Int instance = load(&samples.instance[at]);
    const Mask reused = from_bits(samples.reused.from(at)), active = instance != no_instance, fresh = active & ~reused;
    Float3 light = splat(0.0f);
    if (format.light != KeptLight::none) {
      const Factors factors(format, wavefront, samples, exposure, at);
      light = load(samples.light, at);
      Float3 radiance = select(reused, factors.radiance_from(light), splat(0.0f));
      if (any(fresh)) {
        radiance = select(fresh, load(wavefront.radiance.rgb, at), radiance);
        light = select(fresh, factors.light_of(radiance), light);
      }
      store(radiance, wavefront.radiance.rgb, at);
      store(~fresh, Int(0), &wavefront.radiance.unlit[at]);
    }
    if (at >= block_pixels) continue;
    const Mask kept = any(fresh) ? reused | (fresh & is_keepable(wavefront, light, at)) : reused;
    const Int key = key_of(load(&samples.depth[at]), instance, select(reused, load(&samples.age[at]), 0));
    store(select(kept, key, no_key), pack(light), &pairs[std::size_t{2} * at]);
  }
  put_block<2>(pairs.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
               job_.next->pairs.data());
}

void TileReuse::keep_empty(int block) const {
  Aligned<int, 2 * block_pixels> pairs;
  pairs.fill(no_key);
  put_block<2>(pairs.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
               job_.next->pairs.data());
}

TESSERA_SIMD_END
