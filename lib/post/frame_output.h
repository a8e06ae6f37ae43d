#pragma once

#include <tessera/choices.h>
#include <tessera/frame.h>

#include <algorithm>
#include <cstring>

#include "core/prefetch.h"
#include "core/tile.h"

namespace tessera {

struct Background;
struct Settings;

// Whether every pixel over it is.
bool is_opaque(const Background& background);

// Where a frame's pictures go, and how radiance becomes their pixels.
struct FrameOutput {
  FrameOutput(const FrameView& images, const Settings& settings, float factor);

  [[nodiscard]] static bool wants_color(const FrameView& images) {
    return !images.color.empty() || !images.linear.empty() || !images.sampled.empty();
  }
  [[nodiscard]] bool wants_color() const { return wants_color(targets); }

  // Data that must be worked out from the mesh, and any data.
  [[nodiscard]] static bool wants_attributes(const FrameView& images) {
    return !(images.normals.empty() && images.positions.empty() && images.motion.empty() && images.base_color.empty() &&
             images.uv.empty());
  }
  [[nodiscard]] static bool wants_aovs(const FrameView& images) {
    return wants_attributes(images) || !(images.depth.empty() && images.instance_ids.empty() &&
                                         images.triangle_ids.empty() && images.labels.empty());
  }

  // Each writes as much as a picture holds of a square whose corner in the frame is `corner`: a block in the order of
  // its cells, or one value.
  template <class Pixel>
  void write(const void* cells, const ImageView<Pixel>& image, Point corner) const {
    const auto [first, end] = part_within(image.size(), corner, block_size);
    const auto* pixels = static_cast<const Pixel*>(cells);
    const ImageView<Pixel> to = image;  // a copy, which the writes cannot change
    const int left = corner.x - origin.x, top = corner.y - origin.y;
    if (end.x - first.x == block_size && end.y - first.y == block_size) {
#pragma GCC unroll 16
      for (int y = 0; y < block_size; ++y) {
        for (int x = 0; x < block_size; x += cell_size)
          std::memcpy(&to(left, top + y) + x, pixels + pixel_number({x, y}), cell_size * sizeof(Pixel));
      }
      return;
    }
    for (int y = first.y; y < end.y; ++y) {
      for (int x = first.x; x < end.x; ++x)
        std::memcpy(&to(left + x, top + y), pixels + pixel_number({x, y}), sizeof(Pixel));
    }
  }

  template <class Pixel>
  void fill(const ImageView<Pixel>& image, Point corner, int size, Pixel value = {}) const {
    const auto [first, end] = part_within(image.size(), corner, size);
    if (first.y >= end.y) return;
    std::array<Pixel, tile_size> values;
    values.fill(value);
    for (int y = first.y; y < end.y; ++y)
      std::memcpy(&image(corner.x - origin.x + first.x, corner.y - origin.y + y), values.data(),
                  (end.x - first.x) * sizeof(Pixel));
  }

  // Asks for the memory of a square that will soon be written. Stores that must wait for it hold up all later ones.
  template <class Pixel>
  [[gnu::always_inline]] void prefetch(const ImageView<Pixel>& image, Point corner, int size) const {
    const auto [first, end] = part_within(image.size(), corner, size);
    for (int y = first.y; y < end.y; ++y) {
      for (int x = end.x - 1; x >= first.x; x -= int{cache_line / sizeof(Pixel)})
        __builtin_prefetch(&image(corner.x - origin.x + x, corner.y - origin.y + y), 1);
    }
  }

  // Counted from the square's own corner. It has no rows if it has no columns.
  [[nodiscard]] std::array<Point, 2> part_within(Size image, Point corner, int size) const {
    const Point first{std::max(origin.x - corner.x, 0), std::max(origin.y - corner.y, 0)};
    const Point end{std::min(origin.x + image.width - corner.x, size),
                    std::min(origin.y + image.height - corner.y, size)};
    return {first, first.x < end.x ? end : first};
  }

  FrameView targets;
  Point origin;  // of the pictures, in the frame
  ToneMap tone_map;
  float exposure;
  Rgba8 background;
  RgbaFloat linear_background;
};

}  // namespace tessera
