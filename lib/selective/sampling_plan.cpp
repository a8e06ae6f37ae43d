#include "selective/sampling_plan.h"

#include <tessera/settings.h>

#include <algorithm>
#include <cmath>

#include "core/check.h"

namespace tessera {
namespace {

using Line = std::vector<int>;  // Coordinates along a row or a column, in ascending order.

// Returns the coordinates that are known at a grid spacing. The block's last pixel is always included, so that a block
// needs nothing from its neighbours. That makes the last gap narrower.
Line known_at(int spacing) {
  Line known;
  for (int coordinate = 0; coordinate < block_size - 1; coordinate += spacing)
    known.push_back(spacing == 2 && coordinate == 14 ? 13 : coordinate);
  known.push_back(block_size - 1);
  return known;
}

// Adds a gap for each coordinate of `next` that `known` lacks. `pixel_at` maps a coordinate to its pixel.
void add_gaps(const Line& known, const Line& next, int spacing, const auto& pixel_at, std::vector<Gap>& gaps) {
  for (const int coordinate : next) {
    const auto second = std::ranges::lower_bound(known, coordinate), first = second - (*second == coordinate ? 0 : 1);
    if (first == second) continue;
    const auto width = static_cast<float>(*second - *first);
    const auto probe_at = [&](int at) { return DepthProbe{pixel_at(at), static_cast<float>(at - *first) / width}; };

    // If there is no pixel beyond an end, the probe compares the two ends, so that only a constant depth passes.
    const bool has_before = first != known.begin(), has_after = second + 1 != known.end();
    const DepthProbe level{pixel_at(*first), 1};
    const DepthProbe before = has_before ? probe_at(first[-1]) : level, after = has_after ? probe_at(second[1]) : level;
    gaps.push_back({pixel_at(coordinate),
                    pixel_at(*first),
                    pixel_at(*second),
                    probe_at(coordinate).position,
                    width,
                    static_cast<float>(spacing) / width,
                    {before, after}});
  }
}

}  // namespace

void SamplingPlan::check(const Selective& selective) {
  require_between(static_cast<double>(selective.thresholds.size()), 1, max_levels, "the number of thresholds");
  for (const float threshold : selective.thresholds) require_not_negative(threshold, "a threshold");
  require(selective.periphery >= 1 && std::isfinite(selective.periphery),
          "the periphery's factor must be finite and at least 1, but is ", selective.periphery);
  for (const float coordinate : selective.attention)
    require_between(coordinate, 0, 1, "each coordinate of the centre of attention");
}

SamplingPlan::SamplingPlan(const Selective& selective, Size frame)
    : center_x_(selective.attention[0] * static_cast<float>(frame.width)),
      center_y_(selective.attention[1] * static_cast<float>(frame.height)),
      rise_per_pixel_((selective.periphery - 1) / static_cast<float>(std::hypot(frame.width, frame.height) / 2)) {
  int spacing = 1 << selective.thresholds.size();
  Line known = known_at(spacing);
  for (const int y : known) {
    for (const int x : known) grid.push_back(pixel_number({x, y}));
  }

  for (const float threshold : selective.thresholds) {
    const Line next = known_at(spacing / 2);
    SamplingStep rows{threshold, {}}, columns{threshold, {}};
    for (const int y : known)
      add_gaps(
          known, next, spacing,
          [y](int x) {
            return pixel_number({x, y});
          },
          rows.gaps);
    for (const int x : next)
      add_gaps(
          known, next, spacing,
          [x](int y) {
            return pixel_number({x, y});
          },
          columns.gaps);
    steps.insert(steps.end(), {rows, columns});
    known = next;
    spacing /= 2;
  }
}

float SamplingPlan::threshold_scale(Point corner) const {
  constexpr float half = block_size / 2.0f;
  return 1 + rise_per_pixel_ * std::hypot(static_cast<float>(corner.x) + half - center_x_,
                                          static_cast<float>(corner.y) + half - center_y_);
}

}  // namespace tessera
