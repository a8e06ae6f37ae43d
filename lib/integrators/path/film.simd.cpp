#include "integrators/path/film.simd.h"

#include <algorithm>

#include "post/tone_mapping.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The sums of a group of a wave's samples, in a vector of pixels.
class WaveSums {
 public:
  TESSERA_INLINE explicit WaveSums(const Wave& wave) : wave_(wave), plane_count_(Film::plane_count(wave.options)) {
    for (int plane = 0; plane < plane_count_; ++plane) sums_[plane] = 0.0f;
  }

  TESSERA_INLINE void add_sample(const Offsets& slots) {
    const PathSamples& samples = wave_.samples;
    const Snapshot& snapshot = wave_.context.snapshot;
    const Float4 surface = gather(samples.emitted.data(), slots), unlit = gather(samples.unlit.data(), slots),
                 background = gather(samples.background.data(), slots);
    Float3 scattered = xyz(gather(samples.scattered.data(), slots)), emitted = xyz(surface);
    Float3 transmittance = xyz(background);
    Float coverage = surface.w;
    if (snapshot.background.shows_environment) {
      emitted += xyz(background) * background.w;
      scattered += xyz(background) * (1.0f - background.w);
      coverage += background.w;
      transmittance = splat(0.0f);
    }
    add(film::radiance, scattered + emitted);
    sums_[film::lit_coverage] += coverage;
    add(film::unlit, xyz(unlit));
    add(film::transmittance, transmittance);
    if (plane_count_ == film::transmittance_moment) return;

    const auto squared = [](Float value) TESSERA_LAMBDA { return square(min(value, 1e15f)); };
    const float exposure = snapshot.effects.exposure;
    sums_[film::transmittance_moment] += squared(mean(transmittance));
    sums_[film::exposed_moment] += squared(mean(scattered + emitted) * exposure + mean(xyz(unlit)));
    if (plane_count_ == film::emitted) return;

    // Out of focus, emitters and outlines are noisy too.
    const bool is_sharp = snapshot.lens.radius == 0;
    const Float uncovered = is_sharp && !snapshot.background.shows_environment ? background.w : 0.0f;
    const Float3 albedo = xyz(gather(samples.albedo.data(), slots));
    if (is_sharp) add(film::emitted, emitted);
    sums_[film::uncovered] += uncovered;
    sums_[film::passed_moment] += squared(mean(transmittance) - uncovered);
    sums_[film::unlit_moment] += squared(mean(xyz(unlit)));
    sums_[film::albedo_moment] += squared(mean(albedo));
    sums_[film::scattered_moment] += squared(mean(is_sharp ? scattered : scattered + emitted) * exposure);
    add(film::albedo, albedo);
    add(film::normal, xyz(gather(samples.normal.data(), slots)));
    sums_[film::distance] += unlit.w;
  }

  // The film holds means, since a sum of a million floats would lose its last samples.
  TESSERA_INLINE void blend_into(const FilmBlock& block, int at, float added, float total) const {
    for (int plane = 0; plane < plane_count_; ++plane) {
      const Float before = load(block, plane, at);
      store(before + (sums_[plane] - before * added) / total, &block.planes[plane][at]);
    }
  }

 private:
  TESSERA_INLINE void add(int first, const Float3& color) {
    sums_[first] += color.x;
    sums_[first + 1] += color.y;
    sums_[first + 2] += color.z;
  }

  const Wave& wave_;
  int plane_count_;
  std::array<Float, film::count> sums_;
};

// Returns the square of the standard error of a vector of pixels, in encoded values from 0 to 1.
TESSERA_INLINE Float squared_error(const FilmBlock& block, const FrameOutput& output, int at) {
  const int samples = block.cells.samples[at / pixels_per_cell];
  const Float value =
      mean(load_color(block, film::radiance, at)) * output.exposure + mean(load_color(block, film::unlit, at));
  const Float deviation = sqrt(variance_of_mean(value, load(block, film::exposed_moment, at), samples));
  // The square root stands in for the sRGB curve.
  const auto shown = [&](Float exposed) TESSERA_LAMBDA {
    return sqrt(saturate(apply_tone_map(splat(max(exposed, 0.0f)), output.tone_map).x));
  };
  return square(0.5f * (shown(value + deviation) - shown(value - deviation))) +
         variance_of_mean(mean(load_color(block, film::transmittance, at)), load(block, film::transmittance_moment, at),
                          samples);
}

}  // namespace

void clear(const FilmBlock& block, const PathOptions& options) {
  std::fill_n(block.planes, Film::plane_count(options), Aligned<float, block_pixels>{});
  block.cells = {{}, (1u << cells_per_block) - 1};
}

void add_wave(const Wave& wave, const FilmBlock& block) {
  for (const int cell : SetBits(block.cells.unfinished)) {
    for (int at = cell * pixels_per_cell; at < (cell + 1) * pixels_per_cell; at += lanes) {
      for (int first = 0; first < wave.task.count; first += samples_per_group) {
        const int end = std::min(first + samples_per_group, wave.task.count);
        WaveSums sums(wave);
        for (int sample = first; sample < end; ++sample) sums.add_sample(Offsets(wave.slots_of(at, sample) << 2));
        sums.blend_into(block, at, static_cast<float>(end - first), static_cast<float>(wave.task.first + end));
      }
    }
    block.cells.samples[cell] += wave.task.count;
  }
}

// A cell may not have seen a rare, bright path yet. So it also goes on while the cells beside it are much too noisy.
void finish_converged_cells(const FilmBlock& block, const FrameOutput& output, float target) {
  constexpr float neighbor_weight = 0.5f;
  std::array<float, cells_per_block> errors{};
  for (int at = 0; at < block_pixels; at += lanes)
    errors[at / pixels_per_cell] += sum_lanes(squared_error(block, output, at)) / pixels_per_cell;
  for (const int cell : SetBits(block.cells.unfinished)) {
    const Point own = child_corner({0, 0}, cell, 1);
    float worst = errors[cell];
    for (const int other : SetBits(block.cells.unfinished)) {
      const Point at = child_corner({0, 0}, other, 1);
      if (std::abs(at.x - own.x) + std::abs(at.y - own.y) == 1)
        worst = std::max(worst, neighbor_weight * errors[other]);
    }
    if (worst <= target * target) block.cells.unfinished &= ~(1u << cell);
  }
}

TESSERA_SIMD_END
