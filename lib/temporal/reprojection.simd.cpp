#include "temporal/reprojection.simd.h"

#include <limits>

#include "scene/rays.simd.h"
#include "temporal/history_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A sample's history is valid if the taps that show its own surface have more than this bilinear weight.
constexpr float min_valid_weight = 0.3f;

// Older light is shaded again, even if its block is not due for a refresh. Final radiance includes textures, which
// repeated resampling blurs sooner.
constexpr int max_history_age = 12, max_radiance_age = 7;
static_assert(max_history_age < age_mask);

void find_depths(const ViewConstants& view, const VisibilityBuffer& visibility, int block, const Wavefront& wavefront,
                 PerSample<float>& depths) {
  for (int cell = 0; cell < cells_per_block; ++cell)
    std::memcpy(&depths[cell * pixels_per_cell], &visibility.cell(view.samples, block, cell)->reversed_z,
                sizeof(float) * pixels_per_cell);
  for (int i = block_pixels; i < wavefront.sample_weights.count; ++i) {
    const int pixel = wavefront.sample_weights.pixel[i], lane = pixel % pixels_per_cell;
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

// The positions of a wavefront's samples in the previous frame. The depth is NaN for a sample outside that frame.
struct ReprojectedCoordinates {
  PerSample<int> word;  // The index of the first word of the top left bilinear tap.
  PerSample<float> right, down, depth;
};

void find_previous_coordinates(const ReuseJob& job, const Wavefront& wavefront, const ReprojectedSamples& samples,
                               ReprojectedCoordinates& coordinates) {
  const HistoryFrame& previous = *job.previous;
  const auto width = static_cast<float>(previous.view.size.width),
             height = static_cast<float>(previous.view.size.height);
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float3 point = point_at(wavefront, samples, at) + broadcast(job.to_previous_origin);
    const Float2 position = project(previous.view, point);
    const Mask inside = (load(&samples.instance[at]) != no_instance) & (abs(position.x - width / 2) <= width / 2) &
                        (abs(position.y - height / 2) <= height / 2);
    const Float x = clamp(position.x - 0.5f, 0.0f, std::max(width - 1.001f, 0.0f)),
                y = clamp(position.y - 0.5f, 0.0f, std::max(height - 1.001f, 0.0f));
    const Int column = truncate(x), row = truncate(y);
    store((row * previous.stride + column) << 1, &coordinates.word[at]);
    store(x - to_float(column), &coordinates.right[at]);
    store(y - to_float(row), &coordinates.down[at]);
    store(select(inside, depth_of(previous.view, point), std::numeric_limits<float>::quiet_NaN()),
          &coordinates.depth[at]);
    for (int lane = 0; lane < lanes; lane += cell_size)
      __builtin_prefetch(&previous.keys_and_light[coordinates.word[at + lane]] + std::ptrdiff_t{2} * previous.stride);
  }
}

// A bilinear filter over those pixels of the previous frame that pass the disocclusion test.
struct BilinearHistory {
  TESSERA_INLINE BilinearHistory() : light(splat(0.0f)), total(0.0f), age(0) {}

  TESSERA_INLINE void add(const KeyTest& expected, Float key, Float word, Float weight) {
    const Mask accepted = expected.matches(bits_of(key)) & (weight > 0.01f);
    const Float accepted_weight = select(accepted, weight, 0.0f);
    total += accepted_weight;
    light += unpack(bits_of(word), accepted_weight);
    age = max(age, select(accepted, bits_of(key) & age_mask, 0));
  }

  Float3 light;
  Float total;
  Int age;
};

void fetch_history(const ReuseJob& job, float exposure, int count, const ReprojectedCoordinates& coordinates,
                   ReprojectedSamples& samples) {
  const HistoryFrame& previous = *job.previous;
  const float pixel_size = previous.view.pixel_size(), gain = exposure / previous.exposure;
  const int max_age = job.format.is_radiance() ? max_radiance_age : max_history_age;
  for (int at = 0; at < count; at += lanes) {
    const KeyTest expected(previous.view, pixel_size, load(&coordinates.depth[at]), load(&samples.instance[at]));
    const Float right = load(&coordinates.right[at]), down = load(&coordinates.down[at]);
    const auto [upper, lower] =
        gather_rows(previous.keys_and_light.data(), std::ptrdiff_t{2} * previous.stride, &coordinates.word[at]);
    BilinearHistory mean;
    mean.add(expected, upper.x, upper.y, (1.0f - right) * (1.0f - down));
    mean.add(expected, upper.z, upper.w, right * (1.0f - down));
    mean.add(expected, lower.x, lower.y, (1.0f - right) * down);
    mean.add(expected, lower.z, lower.w, right * down);
    Mask valid = (mean.total > min_valid_weight) & (mean.age < max_age);
    store(mean.light * (gain / max(mean.total, min_valid_weight)), samples.light, at);
    store(mean.age + 1, &samples.age[at]);

    if (job.format.target_words() > 0) {
      const Int nearest = (load(&coordinates.word[at]) >> 1) + select(right > 0.5f, Int(1), Int(0)) +
                          select(down > 0.5f, Int(previous.stride), Int(0));
      valid &= expected.matches(gather(previous.keys_and_light.data(), nearest << 1));
      store(nearest, &samples.nearest[at]);
    }
    samples.valid.add(at, to_bits(valid));
  }
}

}  // namespace

void reproject(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility, int block,
               bool needs_history, const Wavefront& wavefront, ReprojectedSamples& samples) {
  std::copy_n(wavefront.batch.instance.begin(), wavefront.batch.count, samples.instance.begin());
  find_depths(snapshot.view, visibility, block, wavefront, samples.depth);
  samples.valid = {};
  samples.disturbance = 0;
  if (job.previous == nullptr || !needs_history) return;

  // The environment light counts as unchanged while a change can occlude less than this fraction of it.
  constexpr float max_environment_disturbance = 0.002f;
  if (!job.changed_bounds.empty())
    samples.disturbance = disturbance_at(sphere_around(wavefront, samples), job.changed_bounds, snapshot);
  if (samples.disturbance >= (snapshot.effects.environment_shadows ? max_environment_disturbance : 1)) return;

  ReprojectedCoordinates coordinates;
  find_previous_coordinates(job, wavefront, samples, coordinates);
  fetch_history(job, snapshot.effects.exposure, wavefront.batch.count, coordinates, samples);
}

TESSERA_SIMD_END
