#include "temporal/reprojection.simd.h"

#include <limits>

#include "scene/rays.simd.h"
#include "temporal/history_frame.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A sample is known if this much of the square around its past place shows its own surface.
constexpr float least_agreement = 0.3f;

// Older light is shaded anew, even if its block's turn has not come. Radiance holds textures, which blur sooner.
constexpr int longest_life = 12, longest_life_of_radiance = 7;
static_assert(longest_life < oldest_age);

void find_depths(const View& view, const VisibilityTile& visibility, int block, const Wave& wave,
                 PerSample<float>& depths) {
  for (int cell = 0; cell < children; ++cell)
    std::memcpy(&depths[cell * children], &visibility.cell(view.samples, block, cell)->nearness,
                sizeof(float) * children);
  for (int i = block_pixels; i < wave.shares.count; ++i) {
    const int pixel = wave.shares.pixel[i], lane = pixel % children;
    const CellSamples* sample = visibility.cell(view.samples, block, pixel / children);
    while (sample->triangle[lane] != wave.batch.triangle[i] || sample->instance[lane] != wave.batch.instance[i])
      ++sample;
    depths[i] = sample->nearness[lane];
  }
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float nearness = select(load(&wave.batch.instance[at]) != no_instance, load(&depths[at]), 1.0f);
    store(view.perspective ? 1.0f / nearness : -nearness, &depths[at]);
  }
}

TESSERA_INLINE Float3 point_at(const Wave& wave, const Recollection& memory, int at) {
  return load(wave.batch.origin, at) + load(wave.batch.direction, at) * load(&memory.depth[at]);
}

Sphere sphere_around(const Wave& wave, const Recollection& memory) {
  Float3 low = splat(std::numeric_limits<float>::max()), high = -low;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask active = load(&memory.instance[at]) != no_instance;
    low = select(active, min(low, point_at(wave, memory, at)), low);
    high = select(active, max(high, point_at(wave, memory, at)), high);
  }
  const Float3 first{min_lane(low.x), min_lane(low.y), min_lane(low.z)},
      last{max_lane(high.x), max_lane(high.y), max_lane(high.z)};
  const Float3 center = (first + last) * 0.5f;
  return {{max_lane(center.x), max_lane(center.y), max_lane(center.z)},
          max_lane(sqrt(dot(last - center, last - center)))};
}

// Where the samples of a wave were. The depth is not a number for those that were outside the frame.
struct PastPlaces {
  PerSample<int> word;  // the first of the top left pixel of the four around it
  PerSample<float> right, down, depth;
};

void reproject(const ReuseJob& job, const Wave& wave, const Recollection& memory, PastPlaces& places) {
  const KeptFrame& past = *job.past;
  const auto width = static_cast<float>(past.view.size.width), height = static_cast<float>(past.view.size.height);
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float3 point = point_at(wave, memory, at) + broadcast(job.shift);
    const Float2 place = project(past.view, point);
    const Mask inside = (load(&memory.instance[at]) != no_instance) & (abs(place.x - width / 2) <= width / 2) &
                        (abs(place.y - height / 2) <= height / 2);
    const Float x = clamp(place.x - 0.5f, 0.0f, std::max(width - 1.001f, 0.0f)),
                y = clamp(place.y - 0.5f, 0.0f, std::max(height - 1.001f, 0.0f));
    const Int column = truncate(x), row = truncate(y);
    store((row * past.stride + column) << 1, &places.word[at]);
    store(x - to_float(column), &places.right[at]);
    store(y - to_float(row), &places.down[at]);
    store(
        select(inside, row_times_point(past.view.to_clip[clip_depth], point), std::numeric_limits<float>::quiet_NaN()),
        &places.depth[at]);
    for (int lane = 0; lane < lanes; lane += cell_size)
      __builtin_prefetch(&past.pairs[places.word[at + lane]] + std::ptrdiff_t{2} * past.stride);
  }
}

// The bilinear mean of those past pixels that show the same surface.
struct PastMean {
  TESSERA_INLINE PastMean() : light(splat(0.0f)), total(0.0f), age(0) {}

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

void fetch(const ReuseJob& job, float exposure, int count, const PastPlaces& places, Recollection& memory) {
  const KeptFrame& past = *job.past;
  const float pixel_size = past.view.pixel_size(), gain = exposure / past.exposure;
  const int life = job.keeping.is_radiance() ? longest_life_of_radiance : longest_life;
  for (int at = 0; at < count; at += lanes) {
    const ExpectedKeys expected(past.view, pixel_size, load(&places.depth[at]), load(&memory.instance[at]));
    const Float right = load(&places.right[at]), down = load(&places.down[at]);
    const auto [upper, lower] = gather_rows(past.pairs.data(), std::ptrdiff_t{2} * past.stride, &places.word[at]);
    PastMean mean;
    mean.add(expected, upper.x, upper.y, (1.0f - right) * (1.0f - down));
    mean.add(expected, upper.z, upper.w, right * (1.0f - down));
    mean.add(expected, lower.x, lower.y, (1.0f - right) * down);
    mean.add(expected, lower.z, lower.w, right * down);
    Mask known = (mean.total > least_agreement) & (mean.age < life);
    store(mean.light * (gain / max(mean.total, least_agreement)), memory.light, at);
    store(mean.age + 1, &memory.age[at]);

    if (job.keeping.target_words() > 0) {
      const Int nearest = (load(&places.word[at]) >> 1) + select(right > 0.5f, Int(1), Int(0)) +
                          select(down > 0.5f, Int(past.stride), Int(0));
      known &= expected.agree(gather(past.pairs.data(), nearest << 1));
      store(nearest, &memory.nearest[at]);
    }
    memory.known.add(at, to_bits(known));
  }
}

}  // namespace

void recall(const ReuseJob& job, const Snapshot& snapshot, const VisibilityTile& visibility, int block, bool needs_past,
            const Wave& wave, Recollection& memory) {
  std::copy_n(wave.batch.instance.begin(), wave.batch.count, memory.instance.begin());
  find_depths(snapshot.view, visibility, block, wave, memory.depth);
  memory.known = {};
  memory.disturbance = 0;
  if (job.past == nullptr || !needs_past) return;

  // The sky is taken to be as good as unchanged while a change can hide no more of it than this.
  constexpr float faint_share = 0.002f;
  if (!job.touched.empty()) memory.disturbance = disturbance_at(sphere_around(wave, memory), job.touched, snapshot);
  if (memory.disturbance >= (snapshot.effects.sky_shadows ? faint_share : 1)) return;

  PastPlaces places;
  reproject(job, wave, memory, places);
  fetch(job, snapshot.effects.exposure, wave.batch.count, places, memory);
}

TESSERA_SIMD_END
