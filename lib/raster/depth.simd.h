// Depth within a tile: the plane equation of each triangle, and a Hi-Z buffer with one value for each block.
#pragma once

#include <bit>
#include <limits>
#include <span>

#include "core/bits.h"
#include "core/lanes.simd.h"
#include "core/tile.h"
#include "raster/edges.simd.h"
#include "raster/packet.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The plane equations of reversed Z for the triangles of a packet, relative to the tile's corner.
struct alignas(64) PacketPlanes {
  // Only the `live` lanes are needed.
  TESSERA_INLINE PacketPlanes(const Triangles& t, Point tile, std::uint32_t live) {
    const Float area = signed_area(t), scale = static_cast<float>(subpixels) / area;
    const Float to_second = t.reversed_z[1] - t.reversed_z[0], to_third = t.reversed_z[2] - t.reversed_z[0];
    const Float along_x = (to_float(t.y[2] - t.y[0]) * to_second + to_float(t.y[0] - t.y[1]) * to_third) * scale;
    const Float along_y = (to_float(t.x[0] - t.x[2]) * to_second + to_float(t.x[1] - t.x[0]) * to_third) * scale;
    const Float dx = to_float(tile.x * subpixels - t.x[0]), dy = to_float(tile.y * subpixels - t.y[0]);
    store(t.reversed_z[0] + (along_x * dx + along_y * dy) * (1.0f / subpixels), at_corner.data());
    store(along_x, slope_x.data());
    store(along_y, slope_y.data());
    store(nearest_of(t), nearest.data());
    if (const std::uint32_t inexact = live & to_bits(needs_doubles(t, area)); inexact != 0) [[unlikely]]
      solve_in_doubles(Triangles(t), tile, inexact);
  }

  // The slope-scaled depth bias that lets a front face win over a coincident back face. It moves back faces away by a
  // little more than two triangles of one plane can differ, through snapping and rounding.
  TESSERA_INLINE void bias_back_faces(const Triangles& t, const ViewConstants& view) {
    constexpr float of_slope = 3.0f / subpixels, of_value = 1e-5f, of_range = 2e-7f;
    const Mask back = is_back_face(t), positive = farthest_of(t) > 0.0f;
    const Float along_x = load(slope_x.data()), along_y = load(slope_y.data()), range = nearest_of(t) - farthest_of(t);
    // The slope of a sliver says little, so its part stays within the triangle's own range.
    Float bias = min(of_slope * (abs(along_x) + abs(along_y)), 0.5f * range) + of_range * range +
                 select(positive, 0.0f, -of_value * farthest_of(t));
    if (view.lod_pixels > 0) bias += lod_bias(t, view, abs(along_x) + abs(along_y));
    const Float scale = select(positive, 1 - of_value, 1.0f);
    store(back, load(at_corner.data()) * scale - bias, at_corner.data());
    store(back, load(nearest.data()) * scale - bias, nearest.data());
    store(back, along_x * scale, slope_x.data());
    store(back, along_y * scale, slope_y.data());
  }

  PerLane<float> at_corner, slope_x, slope_y, nearest;

 private:
  // Back-to-back faces are often in different meshes, whose levels of detail can each leave the surface by the error.
  TESSERA_INLINE static Float lod_bias(const Triangles& t, const ViewConstants& view, Float slope) {
    constexpr float max_tangent =
        3;  // The bias grows with a face's slant up to here. More would show what lies behind.
    const Float unit = view.perspective ? farthest_of(t) : 1.0f, one_pixel = view.pixel_size() * unit;
    const Float bias = 2 * view.lod_pixels * (one_pixel + min(slope, max_tangent * one_pixel));
    return view.perspective ? min(bias, 0.5f * unit) : bias;
  }

  // The rounding error of a plane is about that of its range of reversed Z, times the triangle's length over its width.
  // A ground plane that reaches under the camera is clipped into slivers with a huge range.
  TESSERA_INLINE static Mask needs_doubles(const Triangles& t, Float area) {
    constexpr float max_error = 32;  // In units of the rounding error of the farthest reversed Z.
    const auto extent = [](const std::array<Int, 3>& v)
                            TESSERA_LAMBDA { return max(abs(to_float(v[1] - v[0])), abs(to_float(v[2] - v[0]))); };
    const Float length = max(extent(t.x), extent(t.y));
    return (nearest_of(t) - farthest_of(t)) * (length * length) > abs(farthest_of(t)) * (area * max_error);
  }

  [[gnu::noinline]] void solve_in_doubles(const Triangles& t, Point tile, std::uint32_t chosen) {
    const std::array x{spill(t.x[0]), spill(t.x[1]), spill(t.x[2])}, y{spill(t.y[0]), spill(t.y[1]), spill(t.y[2])};
    std::array<PerLane<float>, 3> z;
    for (int k = 0; k < 3; ++k) store(t.reversed_z[k], z[k].data());
    for (const int i : SetBits(chosen)) {
      const double x1 = x[1][i] - x[0][i], y1 = y[1][i] - y[0][i], z1 = double{z[1][i]} - z[0][i];
      const double x2 = x[2][i] - x[0][i], y2 = y[2][i] - y[0][i], z2 = double{z[2][i]} - z[0][i];
      const double scale = 1 / (x1 * y2 - y1 * x2);
      const double along_x = (y2 * z1 - y1 * z2) * scale, along_y = (x1 * z2 - x2 * z1) * scale;
      at_corner[i] = static_cast<float>(z[0][i] + along_x * (tile.x * subpixels - x[0][i]) +
                                        along_y * (tile.y * subpixels - y[0][i]));
      slope_x[i] = static_cast<float>(along_x * subpixels);
      slope_y[i] = static_cast<float>(along_y * subpixels);
    }
  }
};

// One triangle's depth plane. Every step of `at` is monotonic in spite of rounding, so no sample exceeds the bounds
// that Hi-Z rejection uses.
class DepthPlane {
 public:
  TESSERA_INLINE DepthPlane(const PacketPlanes& planes, int lane)
      : at_corner_(planes.at_corner[lane]),
        slope_x_(planes.slope_x[lane]),
        slope_y_(planes.slope_y[lane]),
        nearest_(planes.nearest[lane]) {}

  // A plane of constant depth.
  TESSERA_INLINE explicit DepthPlane(float reversed_z)
      : at_corner_(reversed_z), slope_x_(0.0f), slope_y_(0.0f), nearest_(reversed_z) {}

  // Returns the reversed Z at one sample position of a cell's pixels from `first` on.
  [[nodiscard]] TESSERA_INLINE Float at(Point cell, int first, Point sample) const {
    return at(to_float(cell.x) + (to_float(child_columns(first)) + static_cast<float>(sample.x) / 8),
              to_float(cell.y) + (to_float(child_rows(first)) + static_cast<float>(sample.y) / 8));
  }

  // Returns the plane's greatest reversed Z in each of the tile's blocks from `first` on.
  [[nodiscard]] TESSERA_INLINE Float nearest_in_blocks(int first) const {
    constexpr float size = block_size;
    return at(to_float(child_columns(first)) * size + select(slope_x_ > 0.0f, size, 0.0f),
              to_float(child_rows(first)) * size + select(slope_y_ > 0.0f, size, 0.0f));
  }

 private:
  [[nodiscard]] TESSERA_INLINE Float at(Float x, Float y) const {
    return min(nearest_, mul_add(slope_x_, x, mul_add(slope_y_, y, at_corner_)));
  }

  Float at_corner_, slope_x_, slope_y_, nearest_;
};

// Returns the mask of the blocks that each tile-relative box overlaps.
TESSERA_INLINE Int blocks_reached(const Boxes& box) {
  constexpr int bits = std::countr_zero(unsigned{block_size});
  return children_between((box.left >> bits) & 3, (box.top >> bits) & 3, (box.right >> bits) & 3,
                          (box.bottom >> bits) & 3);
}

// The Hi-Z buffer of one tile, which holds the farthest reversed Z of each block. The class also clears the visibility
// buffer lazily: a block is cleared when the first triangle reaches it.
template <int Samples>
class TileHiZ {
 public:
  TESSERA_INLINE TileHiZ(VisibilityBuffer& visibility, float background)
      : visibility_(visibility), background_(background) {
    visibility.drawn_blocks = 0;
    farthest_.fill(background);
  }

  // Keeps the current contents of the visibility buffer, instead of clearing its blocks.
  TESSERA_INLINE void keep_contents() { changed_ = visibility_.drawn_blocks = all_blocks; }

  // Returns a conservative bound for each block: none of the block's samples is farther.
  [[nodiscard]] const Aligned<float, blocks_per_tile>& farthest() const { return farthest_; }

  TESSERA_INLINE void will_draw(unsigned blocks) {
    if ((blocks & ~visibility_.drawn_blocks) != 0) [[unlikely]]
      clear(blocks & ~visibility_.drawn_blocks);
    changed_ |= blocks;
  }

  // Updates the bounds of changed blocks, and returns the blocks whose samples are all nearer than `reversed_z`.
  TESSERA_INLINE unsigned blocks_nearer_than(float reversed_z) {
    for (const int block : SetBits(changed_)) update_farthest(block);
    changed_ = 0;
    unsigned blocks = 0;
    for (int first = 0; first < blocks_per_tile; first += lanes)
      blocks |= to_bits(load(&farthest_[first]) > reversed_z) << first;
    return blocks;
  }

 private:
  // The number of `CellSamples` in one row of a block's cells.
  static constexpr int row_length = block_size / cell_size * Samples;
  TESSERA_INLINE CellSamples* row(int block, int y) {
    return visibility_.template cell<Samples>(child_corner({0, 0}, block, block_size)) +
           y / cell_size * VisibilityBuffer::cells_across * Samples;
  }

  [[gnu::noinline]] void clear(unsigned blocks) {
    visibility_.drawn_blocks |= blocks;
    for (const int block : SetBits(blocks)) {
      for (int y = 0; y < block_size; y += cell_size) {
        for (CellSamples& cell : std::span(row(block, y), row_length)) {
          for (int first = 0; first < pixels_per_cell; first += lanes) {
            store(Float(background_), &cell.reversed_z[first]);
            store(Int(no_instance), &cell.instance[first]);
          }
        }
      }
    }
  }

  TESSERA_INLINE void update_farthest(int block) {
    Float least = std::numeric_limits<float>::max();
    for (int y = 0; y < block_size; y += cell_size) {
      Float in_row = std::numeric_limits<float>::max();
      for (const CellSamples& cell : std::span(row(block, y), row_length)) {
        for (int first = 0; first < pixels_per_cell; first += lanes)
          in_row = min(in_row, load(&cell.reversed_z[first]));
      }
      least = min(least, in_row);
    }
    farthest_[block] = min_lane(least);
  }

  VisibilityBuffer& visibility_;
  float background_;
  Aligned<float, blocks_per_tile> farthest_;
  unsigned changed_ = 0;
};

TESSERA_SIMD_END
