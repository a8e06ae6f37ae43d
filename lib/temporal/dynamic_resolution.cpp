#include "temporal/dynamic_resolution.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>

#include "core/plain.h"
#include "core/threads.h"

namespace tessera {
namespace {

// From these values of `Change::amount` on, one or two reduced-resolution frames may lie between two full frames.
constexpr double slow_change = 0.002, fast_change = 0.006;

// From this `Change::amount` on, too much of the frame may be new for the last measurement to apply.
constexpr double max_predictable_change = 0.2;

// A frame with a shorter side is too cheap for scaling to save time.
constexpr int min_scaled_side = 48;

struct ReducedScale {
  double factor;
  double loss;  // The error, relative to the error at `min_resolution_scale`.
};
constexpr std::array<ReducedScale, 2> reduced_scales{{{min_resolution_scale, 1}, {0.8, 0.82}}};

// The model of the upscaling error at `min_resolution_scale`. The constants are an upper bound of measurements on
// textured, finely meshed and plain scenes, at 180 to 1080 rows.
//
// `loss_of_detail` is the error per unit of `DetailEnergy::all`, and `loss_of_steps` is added per unit of
// `DetailEnergy::steps`. `small_frame_loss` is the factor for the smallest frames, in which more detail is finer than a
// pixel; it falls to 1 at `large_height`. `msaa_loss` is the factor for turning MSAA off.
constexpr double loss_of_detail = 0.72, loss_of_steps = 0.3, small_frame_loss = 1.3, large_height = 1080,
                 msaa_loss = 1.2;

// Measures the detail that interpolation misses, as the sum of squared horizontal and vertical second differences.
// `steps` counts only those that lie beside a flat area. Any thread may add to the sums.
struct DetailEnergy {
  void add_row(ImageView<const Rgba8> image, int y) {
    // The squares of this many bytes fit in 32 bits, so that compilers can vectorize the sum.
    constexpr int run_length = 4096;
    const auto bytes = [&](int row) { return reinterpret_cast<const std::uint8_t*>(image.row(row)); };
    const std::uint8_t *above = bytes(y - 1), *row = bytes(y), *below = bytes(y + 1);
    const int end = 4 * (image.size().width - 1);
    for (int at = 4; at < end; at += run_length) {
      add(row + at - 4, row + at, row + at + 4, std::min(run_length, end - at));
      add(above + at, row + at, below + at, std::min(run_length, end - at));
    }
  }

  void add(const std::uint8_t* before, const std::uint8_t* values, const std::uint8_t* after, int count) {
    int sum = 0, sum_of_steps = 0;
    for (int i = 0; i < count; ++i) {
      const auto rise = static_cast<std::int16_t>(values[i] - before[i]);
      const auto fall = static_cast<std::int16_t>(values[i] - after[i]);
      const auto second_difference = static_cast<std::int16_t>(rise + fall);
      sum += second_difference * second_difference;
      sum_of_steps += second_difference * static_cast<std::int16_t>(second_difference & -(static_cast<int>(rise == 0) |
                                                                                          static_cast<int>(fall == 0)));
    }
    all += sum, steps += sum_of_steps;
  }

  std::atomic<std::int64_t> all = 0, steps = 0;
};

}  // namespace

Size DynamicResolution::choose(const Change& change, const Settings& settings, float max_error) {
  const Size full = settings.size;
  // Surfaces that are new, or newly lit, may have more detail than was measured.
  const bool is_measured = loss_ && change.amount < max_predictable_change && !change.appearance_changed;
  const int allowed = change.amount >= fast_change ? 2 : change.amount >= slow_change ? 1 : 0;
  if (!is_measured || reduced_frames_ >= allowed || std::min(full.width, full.height) < min_scaled_side) return full;
  for (const auto [factor, loss] : reduced_scales) {
    if (*loss_ * loss * (settings.msaa > 1 ? msaa_loss : 1) > max_error) continue;
    ++reduced_frames_;
    return {static_cast<int>(std::lround(full.width * factor)), static_cast<int>(std::lround(full.height * factor))};
  }
  return full;
}

void DynamicResolution::measure(ImageView<const Rgba8> image) {
  constexpr int measured_rows = 48;
  const int width = image.size().width, height = image.size().height, step = height / measured_rows | 1;
  const int rows = divide_up(std::max(height - 2, 0), step);
  DetailEnergy detail;
  parallel_for(rows, [&](std::size_t row) { detail.add_row(image, 1 + static_cast<int>(row) * step); });
  loss_ = (loss_of_detail * static_cast<double>(detail.all) + loss_of_steps * static_cast<double>(detail.steps)) /
          (8 * 3.0 * width * rows + 1) * std::lerp(small_frame_loss, 1.0, std::min(height / large_height, 1.0));
  reduced_frames_ = 0;
}

}  // namespace tessera
