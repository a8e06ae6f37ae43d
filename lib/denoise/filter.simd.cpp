#include "denoise/filter.simd.h"

#include <cmath>
#include <utility>

#include "core/platform/flush_to_zero.h"
#include "core/threads.h"
#include "post/atrous.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The constants were fitted together to the PSNR of seven scenes, at 2 to 128 samples.
constexpr int denoise_iterations = 5;

// A neighbour's weight halves for each unit of these times the squared difference of a guide. A higher factor keeps
// finer detail, and leaves more noise in it. The factor of the distance is for its relative difference.
constexpr float normal_stopping = 30, albedo_stopping = 10, distance_stopping = 60;

// A guide's difference does not count up to this many times its variance.
constexpr float guide_tolerance = 4;

// A neighbour's weight also halves if the squared difference of the colours is this many times their variance. The
// tolerance falls with each iteration.
constexpr float color_tolerance = 2, tolerance_decay = 0.85f;

// A firefly is like none of its neighbours. It is blurred all the same, until it has this weight for each pixel of the
// filter's step.
constexpr float outlier_weight = 0.25f;

// This is added to the albedo, so that the light on a black surface stays finite.
constexpr float albedo_floor = 0.015f;

// The planes that the filter works on. They are homogeneous: see `atrous_iteration`.
namespace work {
enum Plane { weight, color, variance = 4, count };
}

// A pixel that has seen no surface has the distance 0, which is like any other.
TESSERA_INLINE Float relative_difference(Float distance, Float other) {
  return select(min(distance, other) > 0.0f, abs(distance - other) / (distance + other), 0.0f);
}

// The edge-stopping function.
class GuidedEdges {
 public:
  GuidedEdges(const Planes& frame, const Planes& values, float tolerance)
      : frame_(frame), values_(values), tolerance_(tolerance) {}

  [[nodiscard]] TESSERA_INLINE Mask covers(int at) const { return load(values_[work::weight] + at) > 0.0f; }

  [[nodiscard]] TESSERA_INLINE Float least_weight(int at) const {
    const Noisy color = pixels_at(at).color;
    return outlier_weight * color.variance / (color.variance + 3.0f * square(mean(color.value)) + 1e-12f);
  }

  [[nodiscard]] TESSERA_INLINE auto around(int at, int step) const {
    const float per_distance = distance_stopping / std::sqrt(static_cast<float>(step));
    return [this, own = pixels_at(at), per_distance](int other_at) TESSERA_LAMBDA {
      const Pixels other = pixels_at(other_at);
      const Float geometry = normal_stopping * own.normal.beyond_noise_from(other.normal) +
                             albedo_stopping * own.albedo.beyond_noise_from(other.albedo) +
                             per_distance * relative_difference(own.distance, other.distance);
      const Float light = own.color.squared_distance_to(other.color) /
                          (tolerance_ * (own.color.variance + other.color.variance) + 1e-14f);
      return Affinity{fast_exp2(-geometry - light), fast_exp2(-geometry)};
    };
  }

 private:
  // An estimate, with the sum of its components' variances.
  struct Noisy {
    [[nodiscard]] TESSERA_INLINE Float squared_distance_to(const Noisy& other) const {
      return dot(value - other.value, value - other.value);
    }
    [[nodiscard]] TESSERA_INLINE Float beyond_noise_from(const Noisy& other) const {
      return max(squared_distance_to(other) - guide_tolerance * (variance + other.variance), 0.0f);
    }

    Float3 value;
    Float variance;
  };

  struct Pixels {
    Noisy color, normal, albedo;
    Float distance;
  };

  // The variance of the filtered colour falls with the weight that it has gathered. The samples' normals have unit
  // length, so the length of their mean tells their variance.
  [[nodiscard]] TESSERA_INLINE Pixels pixels_at(int at) const {
    const Float inverse = 1.0f / (load(values_[work::weight] + at) + 1e-12f);
    const Float3 normal = load(frame_, NoisyFrame::normal, at);
    return {{load(values_, work::color, at) * inverse, 3.0f * load(values_[work::variance] + at) * inverse * inverse},
            {normal, (1.0f - dot(normal, normal)) / (load(frame_[NoisyFrame::samples] + at) + 1e-3f)},
            {load(frame_, NoisyFrame::albedo, at), 3.0f * load(frame_[NoisyFrame::albedo + 3] + at)},
            load(frame_[NoisyFrame::distance] + at)};
  }

  Planes frame_, values_;
  float tolerance_;
};

class GuidedFilter {
 public:
  GuidedFilter(NoisyFrame& frame, NoisyFrame::Plane color, Buffer<float>& memory)
      : size_(frame.size()),
        frame_(frame.planes()),
        signal_(frame_.from(color)),
        from_(frame.more_planes(2 * work::count, memory)),
        to_(from_.from(work::count)),
        demodulates_(color == NoisyFrame::radiance) {}

  void run() {
    for_each_vector([&](int at) TESSERA_LAMBDA { demodulate(at); });
    for_each_vector([&](int at) TESSERA_LAMBDA { estimate_variance(at); });
    float tolerance = color_tolerance;
    for (int i = 0; i < denoise_iterations; ++i, std::swap(from_, to_), tolerance *= tolerance_decay) {
      for_each_band([&](const Window& band) TESSERA_LAMBDA {
        atrous_iteration<work::count>(GuidedEdges(frame_, from_, tolerance), 1 << i, band, from_, to_);
      });
    }
    for_each_vector([&](int at) TESSERA_LAMBDA { remodulate(at); });
  }

 private:
  void for_each_band(const auto& visit) const {
    constexpr std::size_t rows_per_task = 8;
    parallel_for(size_.height, rows_per_task, [&](std::size_t top, std::size_t bottom) HWY_ATTR {
      const FlushToZero flush;
      visit(Window{0, static_cast<int>(top), size_.width, static_cast<int>(bottom)});
    });
  }

  void for_each_vector(const auto& visit) const {
    for_each_band([&](const Window& band) TESSERA_LAMBDA {
      for (int y = band.top; y < band.bottom; ++y) {
        for (int x = 0; x < band.right; x += lanes) visit(y * frame_.row_stride + x);
      }
    });
  }

  [[nodiscard]] TESSERA_INLINE Float3 albedo_at(int at) const {
    return demodulates_ ? load(frame_, NoisyFrame::albedo, at) + splat(albedo_floor) : splat(1.0f);
  }

  TESSERA_INLINE void demodulate(int at) const {
    const Float3 color = load(signal_, 0, at), albedo = albedo_at(at);
    const Float3 light{color.x / albedo.x, color.y / albedo.y, color.z / albedo.z};
    const Float weight = min(load(frame_[NoisyFrame::samples] + at), 1.0f);
    const Float gain = demodulates_ ? mean(light) / (mean(color) + 1e-20f) : 1.0f;
    store(weight, from_[work::weight] + at);
    store(light * weight, from_, work::color, at);
    store(load(signal_[3] + at) * square(gain) * weight, from_[work::variance] + at);
  }

  // One or two samples say too little of their variance, so the differences between neighbours take its place.
  TESSERA_INLINE void estimate_variance(int at) const {
    const Float samples = load(frame_[NoisyFrame::samples] + at);
    const Mask is_scarce = (samples > 0.0f) & (samples < 3.0f);
    if (none(is_scarce)) return;
    const Float own = mean(load(from_, work::color, at));
    Float weights = 0.0f, differences = 0.0f;
    for (int i = 0; i < 9; ++i) {
      const int other = at + (i / 3 - 1) * frame_.row_stride + i % 3 - 1;
      const Float weight = load(from_[work::weight] + other);
      weights += weight;
      differences += weight * square(mean(load(from_, work::color, other)) - own);
    }
    float* variance = from_[work::variance] + at;
    store(is_scarce, mix(load(variance), differences / weights, 1.0f / samples), variance);
  }

  TESSERA_INLINE void remodulate(int at) const {
    store(load(from_, work::color, at) * albedo_at(at) * (1.0f / (load(from_[work::weight] + at) + 1e-20f)), signal_, 0,
          at);
  }

  Size size_;
  Planes frame_, signal_, from_, to_;
  bool demodulates_;
};

}  // namespace

void filter_noise(NoisyFrame& frame, NoisyFrame::Plane color, Buffer<float>& memory) {
  GuidedFilter(frame, color, memory).run();
}

TESSERA_SIMD_END
