#pragma once

#include <tessera/choices.h>
#include <tessera/frame.h>

#include <algorithm>
#include <cstring>
#include <optional>

#include "core/prefetch.h"
#include "core/tile.h"

namespace tessera {

struct Background;
struct Settings;

// Returns true if the background is opaque, so that every output pixel is opaque too.
bool is_opaque(const Background& background);

// A background image, fitted to the frame. The point p of the frame shows the image's point `origin` + `scale` p.
struct BackgroundImage {
  const Image<Rgba8>* pixels;
  float scale;
  Xy origin;
};

// A frame's output images, and the parameters that turn radiance into their pixels.
struct FrameOutput {
  FrameOutput(const FrameView& images, const Settings& settings, float factor);

  // Returns whether an image takes the tone-mapped colour.
  [[nodiscard]] static bool wants_srgb(const FrameView& images) { return !images.color.empty() || !images.rgb.empty(); }
  [[nodiscard]] bool wants_srgb() const { return wants_srgb(targets); }

  [[nodiscard]] static bool wants_guides(const FrameView& images) {
    return !images.guide_albedo.empty() || !images.guide_normals.empty();
  }

  // Returns whether an image needs the colour pass.
  [[nodiscard]] static bool wants_color(const FrameView& images) {
    return wants_srgb(images) || !images.linear.empty() || !images.sampled.empty() || wants_guides(images);
  }
  [[nodiscard]] bool wants_color() const { return wants_color(targets); }

  // Returns whether an AOV reads the core maps of materials.
  [[nodiscard]] static bool wants_material(const FrameView& images) {
    return !images.base_color.empty() || !images.shading_normals.empty();
  }
  // Attributes are the AOVs that must be resolved from the mesh. `wants_aovs` asks about all AOVs.
  [[nodiscard]] static bool wants_attributes(const FrameView& images) {
    return wants_material(images) ||
           !(images.normals.empty() && images.positions.empty() && images.motion.empty() && images.uv.empty());
  }
  [[nodiscard]] static bool wants_aovs(const FrameView& images) {
    return wants_attributes(images) || !(images.depth.empty() && images.instance_ids.empty() &&
                                         images.triangle_ids.empty() && images.labels.empty());
  }

  // Writes the block whose corner in the frame is `corner`, clipped to the image. `cells` is indexed by `pixel_number`.
  template <class Pixel>
  void write(const void* cells, const ImageView<Pixel>& image, Point corner) const {
    const auto [first, end] = part_within(image.size(), corner, block_size);
    const auto* pixels = static_cast<const Pixel*>(cells);
    const ImageView<Pixel> to = image;  // The compiler knows that the writes cannot alias this copy.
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

  // Fills a square with one value, clipped to the image.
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

  // Prefetches a square that will soon be written. A store that misses the cache stalls all later stores.
  template <class Pixel>
  [[gnu::always_inline]] void prefetch(const ImageView<Pixel>& image, Point corner, int size) const {
    const auto [first, end] = part_within(image.size(), corner, size);
    for (int y = first.y; y < end.y; ++y) {
      for (int x = end.x - 1; x >= first.x; x -= int{cache_line / sizeof(Pixel)})
        __builtin_prefetch(&image(corner.x - origin.x + x, corner.y - origin.y + y), 1);
    }
  }

  [[gnu::always_inline]] void prefetch_srgb(Point corner, int size) const {
    prefetch(targets.color, corner, size);
    prefetch(targets.rgb, corner, size);
  }

  // Clips a square to an image. Returns the first and the end corner, relative to the square's corner. A result without
  // columns has no rows either.
  [[nodiscard]] std::array<Point, 2> part_within(Size image, Point corner, int size) const {
    const Point first{std::max(origin.x - corner.x, 0), std::max(origin.y - corner.y, 0)};
    const Point end{std::min(origin.x + image.width - corner.x, size),
                    std::min(origin.y + image.height - corner.y, size)};
    return {first, first.x < end.x ? end : first};
  }

  FrameView targets;
  Point origin;  // The position of the images' first pixel in the frame.
  ToneMap tone_map;
  float exposure;
  Rgba8 background;
  RgbaFloat linear_background;
  std::optional<BackgroundImage> background_image;
};

}  // namespace tessera
