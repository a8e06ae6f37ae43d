// Layered depth of field. The image is cut into depth slices, each with one circle of confusion (CoC), and the slices
// are composited from back to front. A slice's blur is normalized over the pixels that nothing nearer occludes. So a
// sharp object does not bleed into the blur behind it, while a blurred object spreads over what is sharp.
#include "post/depth_of_field.h"

#include <tessera/choices.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/threads.h"

namespace tessera {
namespace {

// The maximum number of slices on each side of the focal plane. A pixel is divided between two slices, so fewer slices
// only soften the rims of bokeh discs.
constexpr int max_slices = 6;

// In the spare buffer, the blurred colour planes come first, and three scratch planes follow.
constexpr int color_plane_count = accum::depth;
constexpr int total_alpha_plane = color_plane_count, opacity_plane = total_alpha_plane + 1,
              scale_plane = total_alpha_plane + 2;

struct DepthSlice {
  Stencil disc;
  float coc;  // The squared radius of the CoC, in pixels. It is negative behind the focal plane.
};

constexpr Window empty_window{max_frame_size, max_frame_size, 0, 0};

void extend(Window& window, const Window& more) {
  window = {std::min(window.left, more.left), std::min(window.top, more.top), std::max(window.right, more.right),
            std::max(window.bottom, more.bottom)};
}

void for_each_row(const AccumulationBuffer& accumulation, const auto& body) {
  parallel_for(accumulation.size().height, block_size, [&](std::size_t begin, std::size_t end) {
    for (std::size_t y = begin; y < end; ++y) body(static_cast<int>(y));
  });
}

// Replaces each depth with its signed, squared CoC radius. Returns the range of those values, extended to include 0.
std::pair<float, float> compute_coc(const ViewConstants& view, const Lens& lens, AccumulationBuffer& accumulation) {
  const float pixels = lens.radius / view.pixel_size(), max_radius = 0.25f * static_cast<float>(view.size.height);
  std::vector<float> min_coc(view.size.height), max_coc(view.size.height);
  for_each_row(accumulation, [&](int y) {
    for (float& value : std::span(accumulation.row(accum::depth, y), view.size.width)) {
      const float radius = pixels * (view.perspective ? 1 / value - 1 / lens.focus : 1 - value / lens.focus);
      value = std::copysign(std::fmin(radius * radius, max_radius * max_radius), radius);
      min_coc[y] = std::min(min_coc[y], value);
      max_coc[y] = std::max(max_coc[y], value);
    }
  });
  return {std::ranges::min(min_coc), std::ranges::max(max_coc)};
}

// Returns the slices on one side of the focal plane, outwards, up to a slice that blurs as much as `coc`.
std::vector<DepthSlice> slices_up_to(float coc) {
  constexpr float min_radius = 1.1f;  // The smallest radius whose disc covers more than one pixel.
  std::vector<DepthSlice> slices;
  if (std::abs(coc) < 0.01f) return slices;
  float radius = std::max(std::sqrt(std::abs(coc)), min_radius);
  while (Stencil::disc(radius).squared_radius() < std::abs(coc)) radius += 0.1f;
  const int count = std::min(static_cast<int>(std::log2(radius)) + 1, max_slices);
  for (int i = 1; i <= count; ++i) {
    const float fraction = count == 1 ? 1 : static_cast<float>(i - 1) / static_cast<float>(count - 1);
    const Stencil disc = Stencil::disc(i == count ? radius : min_radius * std::pow(radius / min_radius, fraction));
    slices.push_back({disc, std::copysign(disc.squared_radius(), coc)});
  }
  return slices;
}

// Replaces each CoC with its fractional slice index. Returns the bounding rectangle of each slice's pixels.
std::vector<Window> assign_slices(const std::vector<DepthSlice>& slices, AccumulationBuffer& accumulation) {
  const std::size_t count = slices.size();
  std::vector<Window> regions(count * accumulation.size().height, empty_window);
  for_each_row(accumulation, [&](int y) {
    float* row = accumulation.row(accum::depth, y);
    std::size_t i = 0;
    for (int x = 0; x < accumulation.size().width; ++x) {
      while (i > 0 && row[x] < slices[i].coc) --i;
      while (i + 2 < count && row[x] >= slices[i + 1].coc) ++i;
      row[x] = static_cast<float>(i) +
               std::clamp((row[x] - slices[i].coc) / (slices[i + 1].coc - slices[i].coc), 0.0f, 1.0f);
      for (const std::size_t k : {i, i + 1}) extend(regions[count * y + k], {x, y, x + 1, y + 1});
    }
  });
  for (std::size_t i = count; i < regions.size(); ++i) extend(regions[i % count], regions[i]);
  regions.resize(count);
  return regions;
}

class SliceCompositor {
 public:
  SliceCompositor(SummedArea& table, AccumulationBuffer& accumulation, AccumulationBuffer& result)
      : table_(table), accumulation_(accumulation), result_(result) {
    result.resize(accumulation.size());
    for_each_row(accumulation, [&](int y) {
      for (int c = 0; c <= total_alpha_plane; ++c) std::fill_n(result.row(c, y), accumulation.size().width, 0);
    });
  }

  // Blurs the slices from `first` to `last` with `disc`, and composites them over the result. `wider` is the disc of
  // the next slice, if that slice is nearer and more blurred. It limits how far these slices fill in behind that slice.
  void composite(int first, int last, const Stencil& disc, const Stencil* wider, const Window& around) {
    constexpr float min_weight = 1e-3f;  // A smaller sum of weights is treated as rounding noise.
    const int margin = disc.reach().x + (wider != nullptr ? *wider : disc).reach().x;
    const Size size = accumulation_.size();
    const int left = std::max(around.left - margin, 0), top = std::max(around.top - margin, 0);
    const Size extent{std::min(around.right + margin, size.width) - left,
                      std::min(around.bottom + margin, size.height) - top};
    if (around.left >= around.right) return;
    const auto in = [&](AccumulationBuffer& accumulation, int c, int y) { return accumulation.row(c, top + y) + left; };
    const auto sum_weights = [&](int from, const auto& weigh) {
      table_.build(extent,
                   [&, low = static_cast<float>(from - 1), high = static_cast<float>(last + 1)](int y, float* values) {
                     const float* position = in(accumulation_, accum::depth, y);
                     for (int x = 0; x < extent.width; ++x)
                       values[x] = std::max(std::min(std::min(position[x] - low, high - position[x]), 1.0f), 0.0f);
                     weigh(y, values);
                   });
    };

    sum_weights(0, [](int /*y*/, float* /*values*/) {});
    table_.query(disc, [&](int y, const float* unoccluded) {
      std::copy_n(unoccluded, extent.width, in(result_, scale_plane, y));
    });
    if (wider != nullptr) {
      table_.query(*wider, [&, ratio = disc.area() / wider->area()](int y, const float* unoccluded) {
        float* divisor = in(result_, scale_plane, y);
        for (int x = 0; x < extent.width; ++x) divisor[x] = std::max(divisor[x], unoccluded[x] * ratio);
      });
    }
    sum_weights(first, [](int /*y*/, float* /*values*/) {});
    table_.query(disc, [&](int y, const float* own) {
      float *factor = in(result_, scale_plane, y), *alpha = in(result_, opacity_plane, y),
            *total = in(result_, total_alpha_plane, y);
      for (int x = 0; x < extent.width; ++x) {
        factor[x] = own[x] > min_weight ? 1 / std::max(factor[x], own[x]) : 0;
        alpha[x] = own[x] * factor[x];
        total[x] += alpha[x] * (1 - total[x]);
      }
    });
    for (int c = 0; c < color_plane_count; ++c) {
      sum_weights(first, [&](int y, float* values) {
        const float* source = in(accumulation_, c, y);
        for (int x = 0; x < extent.width; ++x) values[x] *= source[x];
      });
      table_.query(disc, [&](int y, const float* sums) {
        const float *factor = in(result_, scale_plane, y), *alpha = in(result_, opacity_plane, y);
        float* value = in(result_, c, y);
        for (int x = 0; x < extent.width; ++x)
          value[x] = std::max(sums[x], 0.0f) * factor[x] + value[x] * (1 - alpha[x]);
      });
    }
  }

  // Normalizes the result by its total alpha, and copies it back into the accumulation buffer.
  void finish() {
    for_each_row(accumulation_, [&](int y) {
      const float* total = result_.row(total_alpha_plane, y);
      for (int c = 0; c < color_plane_count; ++c) {
        const float* from = result_.row(c, y);
        float* to = accumulation_.row(c, y);
        for (int x = 0; x < accumulation_.size().width; ++x) to[x] = from[x] / std::max(total[x], 1e-12f);
      }
    });
  }

 private:
  SummedArea& table_;
  AccumulationBuffer &accumulation_, &result_;
};

}  // namespace

void apply_depth_of_field(const ViewConstants& view, const Lens& lens, SummedArea& table,
                          AccumulationBuffer& accumulation, AccumulationBuffer& spare) {
  const auto [min_coc, max_coc] = compute_coc(view, lens, accumulation);
  std::vector<DepthSlice> slices = slices_up_to(min_coc);
  std::ranges::reverse(slices);
  const int focus = static_cast<int>(slices.size());
  slices.push_back({Stencil::disc(0), 0});
  for (const DepthSlice& slice : slices_up_to(max_coc)) slices.push_back(slice);
  if (slices.size() == 1) return;
  const std::vector<Window> regions = assign_slices(slices, accumulation);

  // The blurred edge of a near object is translucent, so the pixels around the object must first fill in behind it.
  SliceCompositor compositor(table, accumulation, spare);
  Window near = empty_window;
  for (std::size_t i = focus + 1; i < slices.size(); ++i) extend(near, regions[i]);
  compositor.composite(0, focus, slices.back().disc, nullptr, near);
  for (int i = 0; i < std::ssize(slices); ++i)
    compositor.composite(i, i, slices[i].disc, i >= focus && i + 1 < std::ssize(slices) ? &slices[i + 1].disc : nullptr,
                         regions[i]);
  compositor.finish();
}

}  // namespace tessera
