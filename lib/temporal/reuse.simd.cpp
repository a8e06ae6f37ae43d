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
constexpr int least_measured = 32;

// What a smoother surface shows depends too much on the eye.
constexpr float least_kept_roughness = 0.2f;

// Pairs of blocks that lie far apart. Each frame probes the next pair.
constexpr std::array<int, children> spread_blocks{0, 10, 2, 8, 5, 15, 7, 13, 1, 11, 3, 9, 4, 14, 6, 12};

// Further pairs are those whose turn is farthest from that of the others.
constexpr std::array<int, children / 2> spread_turns{0, 4, 2, 6, 1, 5, 3, 7};

// Says whether any sample is left.
bool idle_reused(bool skipped, SampleBatch& batch, const Recollection& memory) {
  bool left = false;
  for (int at = 0; at < batch.count; at += lanes) {
    const Int instance =
        select(from_bits(skipped ? memory.reused.from(at) : 0), no_instance, load(&memory.instance[at]));
    store(instance, &batch.instance[at]);
    left |= any(instance != no_instance);
  }
  return left;
}

// A surface that reflects enough of a change must be shaded. A lobe spans about 2 alpha to each side.
void spare_reflections(const Wave& wave, Recollection& memory) {
  constexpr float faintest = 0.004f;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float lobe = 4.0f * square(square(load(&wave.gbuffer.roughness[at])));
    const Float share = greatest(load(wave.gbuffer.gloss, at)) * min(memory.disturbance / lobe, 1.0f);
    memory.reused.remove(at, to_bits(share > faintest));
  }
}

// radiance = own + tint * light. Only the light is kept, so that textures stay sharp.
struct Factors {
  TESSERA_INLINE Factors(const Keeping& keeping, const Wave& wave, const Recollection& memory, float exposure, int at)
      : own(splat(0.0f)), tint(splat(1 / exposure)) {
    if (keeping.is_radiance()) return;
    constexpr float darkest = 0.004f;
    own = load(keeping.light == KeptLight::all ? wave.gbuffer.emission : memory.untraced, at);
    tint = tint * (load(wave.gbuffer.color, at) + load(wave.gbuffer.gloss, at) + splat(darkest));
  }

  [[nodiscard]] TESSERA_INLINE Float3 radiance_from(const Float3& light) const { return own + tint * light; }
  [[nodiscard]] TESSERA_INLINE Float3 light_of(const Float3& radiance) const {
    const Float3 reflected = radiance - own;
    return {reflected.x / tint.x, reflected.y / tint.y, reflected.z / tint.z};
  }

  Float3 own, tint;
};

TESSERA_INLINE Mask is_keepable(const Wave& wave, const Float3& light, int at) {
  Mask keepable = (load(&wave.gbuffer.roughness[at]) >= least_kept_roughness) & ~from_bits(wave.layers.where.from(at)) &
                  (least(light) > -0.001f) & (greatest(max(light, load(wave.gbuffer.emission, at))) < most_packed);
  if (wave.contacts.has_glass) keepable &= ~(greatest(load(wave.contacts.transmitted, at)) > 0.0f);
  return keepable;
}

// Close to 8-bit sRGB.
TESSERA_INLINE Float3 as_displayed(const Float3& exposed) {
  const Float3 shown = saturate(exposed);
  return Float3{sqrt(shown.x), sqrt(shown.y), sqrt(shown.z)} * 255.0f;
}

}  // namespace

TileReuse::TileReuse(const ReuseJob& job, const Snapshot& snapshot, const VisibilityTile& visibility, TileSet& reused)
    : job_(job),
      snapshot_(snapshot),
      visibility_(visibility),
      reused_(reused),
      probes_(first_blocks(job.past != nullptr ? probed_blocks : children)),
      refreshed_(probes_) {}

unsigned TileReuse::first_blocks(int count) const {
  unsigned blocks = 0;
  for (int k = 0; k < children && std::popcount(blocks) < count; ++k)
    blocks |=
        visibility_.drawn_blocks & 1u << spread_blocks[(2 * (job_.turn + spread_turns[k / 2]) + k % 2) % children];
  return blocks;
}

void TileReuse::judge() {
  const float error = squared_error_ / static_cast<float>(std::max(measured_, 1));
  const float reusable = measured_ < least_measured ? 0 : std::min(job_.most_error / (error + 1e-6f), 1.0f);
  const auto drawn = static_cast<float>(std::popcount(visibility_.drawn_blocks));
  refreshed_ |= first_blocks(static_cast<int>(std::ceil(drawn * (1 - reusable))));
}

bool TileReuse::before_resolve(int block, Wave& wave, Recollection& memory) const {
  const Point corner = child_corner(visibility_.corner, block, block_size);
  for (int y = 0; y < block_size; ++y) {
    const int* row = &job_.next->pairs[std::size_t{2} * ((corner.y + y) * job_.next->stride + corner.x)];
    __builtin_prefetch(row, 1);
    __builtin_prefetch(row + block_size, 1);
  }
  const bool needs_past = ((probes_ | ~refreshed_) >> block & 1) != 0;
  recall(job_, snapshot_, visibility_, block, needs_past, wave, memory);
  memory.reused = (refreshed_ >> block & 1) != 0 ? SampleSet{} : memory.known;
  if (!job_.skips_resolve) return true;

  // What later stages read of the samples that skip it.
  std::copy_n(memory.depth.begin(), wave.batch.count, wave.gbuffer.depth.begin());
  if (snapshot_.effects.blending) std::fill_n(wave.gbuffer.alpha.begin(), wave.batch.count, 1.0f);
  wave.layers.where = {};
  wave.contacts.has_glass = false;
  return idle_reused(true, wave.batch, memory);
}

bool TileReuse::before_light(Wave& wave, Recollection& memory) const {
  if (memory.disturbance > 0 && snapshot_.effects.reflections) spare_reflections(wave, memory);
  if (job_.keeping.target_words() > 0) restore_targets(job_, memory, wave.gbuffer, wave.batch.count);
  wave.radiance.has_through = false;
  return idle_reused(job_.keeping.light == KeptLight::all, wave.batch, memory);
}

bool TileReuse::before_rays(Wave& wave, Recollection& memory) const {
  if (job_.keeping.light == KeptLight::traced) {
    for (int at = 0; at < wave.batch.count; at += lanes) store(load(wave.radiance.rgb, at), memory.untraced, at);
  }
  return idle_reused(job_.keeping.light != KeptLight::none, wave.batch, memory);
}

void TileReuse::finish(int block, Wave& wave, const Recollection& memory) {
  if ((probes_ >> block & 1) != 0) measure(wave, memory);
  keep(block, wave, memory);
  if (job_.keeping.target_words() > 0)
    keep_targets(job_, wave.gbuffer, child_corner(visibility_.corner, block, block_size));
  std::copy_n(memory.instance.begin(), wave.batch.count, wave.batch.instance.begin());
  std::copy_n(memory.reused.bits.begin(), children, reused_[block].begin());
}

void TileReuse::measure(const Wave& wave, const Recollection& memory) {
  const float exposure = snapshot_.effects.exposure;
  Float sum = 0.0f;
  for (int at = 0; at < block_pixels; at += lanes) {
    const Mask known = from_bits(memory.known.from(at));
    if (none(known)) continue;
    const Float3 exact = load(wave.radiance.rgb, at);
    Float3 guess = exact;
    if (job_.keeping.light != KeptLight::none)
      guess = Factors(job_.keeping, wave, memory, exposure, at).radiance_from(load(memory.light, at));
    if (job_.keeping.target_words() > 0) guess = guess * effect_of_targets(job_, memory, wave.gbuffer, at);
    const Float3 error = as_displayed(guess * exposure) - as_displayed(exact * exposure);
    sum += select(known, dot(error, error), 0.0f);
    measured_ += count(known);
  }
  squared_error_ += sum_lanes(sum) / 3;
}

// Gives the reused samples their radiance, and writes the pixels into the next frame.
void TileReuse::keep(int block, Wave& wave, const Recollection& memory) const {
  const Keeping keeping = job_.keeping;
  const float exposure = snapshot_.effects.exposure;
  Aligned<int, 2 * block_pixels> pairs;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Int instance = load(&memory.instance[at]);
    const Mask reused = from_bits(memory.reused.from(at)), active = instance != no_instance, fresh = active & ~reused;
    Float3 light = splat(0.0f);
    if (keeping.light != KeptLight::none) {
      const Factors factors(keeping, wave, memory, exposure, at);
      light = load(memory.light, at);
      Float3 radiance = select(reused, factors.radiance_from(light), splat(0.0f));
      if (any(fresh)) {
        radiance = select(fresh, load(wave.radiance.rgb, at), radiance);
        light = select(fresh, factors.light_of(radiance), light);
      }
      store(radiance, wave.radiance.rgb, at);
      store(~fresh, Int(0), &wave.radiance.unlit[at]);
    }
    if (at >= block_pixels) continue;
    const Mask kept = any(fresh) ? reused | (fresh & is_keepable(wave, light, at)) : reused;
    const Int key = key_of(load(&memory.depth[at]), instance, select(reused, load(&memory.age[at]), 0));
    store(select(kept, key, no_key), pack(light), &pairs[std::size_t{2} * at]);
  }
  put_block<2>(pairs.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
               job_.next->pairs.data());
}

void TileReuse::finish_empty(int block) const {
  Aligned<int, 2 * block_pixels> pairs;
  pairs.fill(no_key);
  put_block<2>(pairs.data(), child_corner(visibility_.corner, block, block_size), job_.next->stride,
               job_.next->pairs.data());
}

TESSERA_SIMD_END
