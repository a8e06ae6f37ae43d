#include "temporal/reprojection.simd.h"

#include <limits>

#include "scene/rays.simd.h"
#include "temporal/history_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A sample is known if this much of the square around its past place shows its own surface.
constexpr float min_agreement = 0.3f;

// Older light is shaded anew, even if its block's turn has not come. Radiance holds textures, which blur sooner.
constexpr int longest_life = 12, longest_life_of_radiance = 7;
static_assert(longest_life < oldest_age);

void find_depths(const View& view, const VisibilityBuffer& visibility, int block, const Wavefront& wavefront,
                 PerSample<float>& depths) {
  for (int cell = 0; cell < cells_per_block; ++cell)
    std::memcpy(&depths[cell * pixels_per_cell], &visibility.cell(view.samples, block, cell)->reversed_z,
                sizeof(float) * pixels_per_cell);
  for (int i = block_pixels; i < wavefront.shares.count; ++i) {
    const int pixel = wavefront.shares.pixel[i], lane = pixel % pixels_per_cell;
    const CellSamples* sample = visibility.cell(view.samples, block, pixel / pixels_per_cell);
    while (sample->triangle[lane] != wavefront.batch.triangle[i] ||
           sample->instance[lane] != wavefront.batch.instance[i])
      ++sample;
    depths[i] = sample->reversed_z[lane];
  }
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float reversed_z = select(load(&wavefront.batch.instance[at]) != no_instance, load(&depths[at]), 1.0f);
    store(view.perspective ? 1.0f / reversed_z : -reversed_z, &depths[at]);
  }
}

TESSERA_INLINE Float3 point_at(const Wavefront& wavefront, const ReprojectedSamples& samples, int at) {
  return load(wavefront.batch.origin, at) + load(wavefront.batch.direction, at) * load(&samples.depth[at]);
}

Sphere sphere_around(const Wavefront& wavefront, const ReprojectedSamples& samples) {
  Float3 low = splat(std::numeric_limits<float>::max()), high = -low;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask active = load(&samples.instance[at]) != no_instance;
    low = select(active, min(low, point_at(wavefront, samples, at)), low);
    high = select(active, max(high, point_at(wavefront, samples, at)), high);
  }
  const Float3 first{min_lane(low.x), min_lane(low.y), min_lane(low.z)},
      last{max_lane(high.x), max_lane(high.y), max_lane(high.z)};
  const Float3 center = (first + last) * 0.5f;
  return {{max_lane(center.x), max_lane(center.y), max_lane(center.z)},
          max_lane(sqrt(dot(last - center, last - center)))};
}

// Where the samples of a wave were. The depth is not a number for those that were outside the frame.
struct ReprojectedCoordinates {
  PerSample<int> word;  // the first of the top left pixel of the four around it
  PerSample<float> right, down, depth;
};

void find_previous_coordinates(const ReuseJob& job, const Wavefront& wavefront, const ReprojectedSamples& samples,
                               ReprojectedCoordinates& places) {
  const HistoryFrame& previous = *job.previous;
  const auto width = static_cast<float>(previous.view.size.width),
             height = static_cast<float>(previous.view.size.height);
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float3 point = point_at(wavefront, samples, at) + broadcast(job.shift);
    const Float2 place = project(previous.view, point);
    const Mask inside = (load(&samples.instance[at]) != no_instance) & (abs(place.x - width / 2) <= width / 2) &
                        (abs(place.y - height / 2) <= height / 2);
    const Float x = clamp(place.x - 0.5f, 0.0f, std::max(width - 1.001f, 0.0f)),
                y = clamp(place.y - 0.5f, 0.0f, std::max(height - 1.001f, 0.0f));
    const Int column = truncate(x), row = truncate(y);
    store((row * previous.stride + column) << 1, &places.word[at]);
    store(x - to_float(column), &places.right[at]);
    store(y - to_float(row), &places.down[at]);
    store(select(inside, row_times_point(previous.view.to_clip[clip_depth], point),
                 std::numeric_limits<float>::quiet_NaN()),
          &places.depth[at]);
    for (int lane = 0; lane < lanes; lane += cell_size)
      __builtin_prefetch(&previous.pairs[places.word[at + lane]] + std::ptrdiff_t{2} * previous.stride);
  }
}

// The bilinear mean of those past pixels that show the same surface.
struct HistoryMean {
  TESSERA_INLINE HistoryMean() : light(splat(0.0f)), total(0.0f), age(0) {}

  TESSERA_INLINE void add(const ExpectedKeys& expected, Float key, Float word, Float weight) {
    const Mask counts = expected.agree(bits_of(key)) & (weight > 0.01f);
    const Float share = select(counts, weight, 0.0f);
    total += share;
    light += unpack(bits_of(word), share);
    age = max(age, select(counts, bits_of(key) & oldest_age, 0));
  }

  Float3 light;
  Float total;
  Int age;
};

void fetch(const ReuseJob& job, float exposure, int count, const ReprojectedCoordinates& places,
           ReprojectedSamples& samples) {
  const HistoryFrame& previous = *job.previous;
  const float pixel_size = previous.view.pixel_size(), gain = exposure / previous.exposure;
  const int life = job.format.is_radiance() ? longest_life_of_radiance : longest_life;
  for (int at = 0; at < count; at += lanes) {
    const ExpectedKeys expected(previous.view, pixel_size, load(&places.depth[at]), load(&samples.instance[at]));
    const Float right = load(&places.right[at]), down = load(&places.down[at]);
    const auto [upper, lower] =
        gather_rows(previous.pairs.data(), std::ptrdiff_t{2} * previous.stride, &places.word[at]);
    HistoryMean mean;
    mean.add(expected, upper.x, upper.y, (1.0f - right) * (1.0f - down));
    mean.add(expected, upper.z, upper.w, right * (1.0f - down));
    mean.add(expected, lower.x, lower.y, (1.0f - right) * down);
    mean.add(expected, lower.z, lower.w, right * down);
    Mask known = (mean.total > min_agreement) & (mean.age < life);
    store(mean.light * (gain / max(mean.total, min_agreement)), samples.light, at);
    store(mean.age + 1, &samples.age[at]);

    if (job.format.target_words() > 0) {
      const Int nearest = (load(&places.word[at]) >> 1) + select(right > 0.5f, Int(1), Int(0)) +
                          select(down > 0.5f, Int(previous.stride), Int(0));
      known &= expected.agree(gather(previous.pairs.data(), nearest << 1));
      store(nearest, &samples.nearest[at]);
    }
    samples.known.add(at, to_bits(known));
  }
}

}  // namespace

void reproject(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility, int block,
               bool needs_history, const Wavefront& wavefront, ReprojectedSamples& samples) {
  std::copy_n(wavefront.batch.instance.begin(), wavefront.batch.count, samples.instance.begin());
  find_depths(snapshot.view, visibility, block, wavefront, samples.depth);
  samples.known = {};
  samples.disturbance = 0;
  if (job.previous == nullptr || !needs_history) return;

  // The sky is taken to be as good as unchanged while a change can hide no more of it than this.
  constexpr float faint_share = 0.002f;
  if (!job.touched.empty())
    samples.disturbance = disturbance_at(sphere_around(wavefront, samples), job.touched, snapshot);
  if (samples.disturbance >= (snapshot.effects.environment_shadows ? faint_share : 1)) return;

  ReprojectedCoordinates places;
  find_previous_coordinates(job, wavefront, samples, places);
  fetch(job, snapshot.effects.exposure, wavefront.batch.count, places, samples);
}

TESSERA_SIMD_END
