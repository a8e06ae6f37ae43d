#pragma once

#include "core/tile.simd.h"
#include "integrators/path/states.simd.h"
#include "integrators/render_context.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/light_distribution.h"
#include "shade/random.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// The uses of each bounce's pairs of random numbers. Each kind of ray also has a seed for its alpha tests, which is its
// dimension plus `dimension_count`.
enum SampleDimension {
  for_pixel,
  for_lens,
  for_wavelength,
  for_alpha,
  for_direction,
  for_inner_reflection,
  for_environment,
  for_emitters,
  for_delta_lights,
  for_light_size,
  dimension_count
};

// What all stages know of the wave that is being traced.
struct Wave {
  // A path's slot has its pixel's number in the high bits, and its sample's place in the wave in these low bits.
  [[nodiscard]] int sample_bits() const { return std::bit_width(static_cast<unsigned>(task.count - 1)); }
  [[nodiscard]] int slot_count() const { return block_pixels << sample_bits(); }
  [[nodiscard]] TESSERA_INLINE Int slots_of(int first_pixel, int sample) const {
    return ((lane_index() + first_pixel) << sample_bits()) + sample;
  }

  [[nodiscard]] TESSERA_INLINE Int column_of(Int slot) const {
    return pixel_columns(slot >> sample_bits()) + task.corner.x;
  }
  [[nodiscard]] TESSERA_INLINE Int row_of(Int slot) const { return pixel_rows(slot >> sample_bits()) + task.corner.y; }
  [[nodiscard]] TESSERA_INLINE Int sample_of(Int slot) const {
    return (slot & ((1 << sample_bits()) - 1)) + task.first;
  }
  [[nodiscard]] TESSERA_INLINE Int seed_of(Int slot, int at_bounce) const {
    return hash(hash(static_cast<int>(options.seed), at_bounce), row_of(slot) * max_frame_size + column_of(slot));
  }
  [[nodiscard]] TESSERA_INLINE Sobol random_for(Int slot, int at_bounce) const {
    return {seed_of(slot, at_bounce), sample_of(slot)};
  }

  // Returns the any-hit filter for one ray of a path. Each run of 2^`run_bits` samples shares its per-triangle shifts,
  // so that the run's alpha tests at one surface are stratified.
  [[nodiscard]] TESSERA_INLINE StochasticAlphaFilter filter_for(Int slot, SampleDimension ray) const {
    constexpr int run_bits = 4;
    if (!context.snapshot.effects.blending) return {0.0f, 0, ray == for_delta_lights};
    const Int seed = hash(seed_of(slot, bounce), int{dimension_count} + ray);
    return {Sobol(seed, sample_of(slot)).pair(for_alpha).x, hash(seed, sample_of(slot) >> run_bits),
            ray == for_delta_lights};
  }

  // Applies the firefly clamp to light that has been scattered `events` times.
  [[nodiscard]] TESSERA_INLINE Float3 limited(const Float3& radiance, int events) const {
    const Float3 finite = clamp_radiance(radiance);
    if (!options.max_indirect || events < 2) return finite;
    const float most = *options.max_indirect / context.snapshot.effects.exposure;
    return finite * select(max_component(finite) > most, most / max_component(finite), 1.0f);
  }

  // Adds light that has been scattered `events` times, which is at least once.
  TESSERA_INLINE void add_scattered(const Float3& radiance, int events, Int slot, Mask where) const {
    scatter_add(with(limited(radiance, events), 0.0f), slot, where, samples.scattered);
  }

  const RenderContext& context;
  const PathOptions& options;
  const LightDistribution& lights;
  PathTask task;
  PathSamples& samples;
  int bounce = 0;
};

TESSERA_SIMD_END
