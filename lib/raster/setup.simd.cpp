#include "raster/setup.simd.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "core/bits.h"
#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "raster/clip.h"

TESSERA_SIMD_BEGIN
namespace {

// A vertex's outcode has a bit for each frustum plane that the vertex is outside, and this bit if it needs clipping.
constexpr int needs_clipping_bit = 1 << 6;

// Projected vertices. Each is a `Float4` of fixed-point x, fixed-point y, reversed Z and the outcode.
template <int Count>
using Projected = Aligned<float, 4 * Count>;

TESSERA_INLINE Int bit_if(Mask mask, int bit) { return mask & Int(bit); }

TESSERA_INLINE Float4 project(const ViewConstants& view, Float x, Float y, Float w, Float depth) {
  const Float across = w * (0.5f * static_cast<float>(view.size.width) + view.point_line_sizes.reach()),
              down = w * (0.5f * static_cast<float>(view.size.height) + view.point_line_sizes.reach());
  // It is false for NaN and infinity.
  const Mask in_guard_band = (abs(x) < w * guard_band) & (abs(y) < w * guard_band);
  const Int outcode = bit_if(x < -across, 1) | bit_if(x > across, 2) | bit_if(y < -down, 4) | bit_if(y > down, 8) |
                      bit_if(depth < view.near_depth, 16) | bit_if(depth > view.far_depth, 32) |
                      bit_if(~(in_guard_band & (depth >= view.near_depth)), needs_clipping_bit);

  constexpr float limit = (guard_band + 1) * subpixels;
  const Float inverse_w = 1.0f / w, scale = inverse_w * static_cast<float>(subpixels);
  return {float_of_bits(nearest_int(clamp(x * scale, -limit, limit)) + view.size.width * (subpixels / 2)),
          float_of_bits(nearest_int(clamp(y * scale, -limit, limit)) + view.size.height * (subpixels / 2)),
          view.perspective ? inverse_w : -depth, float_of_bits(outcode)};
}

TESSERA_INLINE Triangles assemble(const std::array<Float4, 3>& corners, Int triangle) {
  Triangles t;
  for (int k = 0; k < 3; ++k) {
    t.x[k] = bits_of(corners[k].x);
    t.y[k] = bits_of(corners[k].y);
    t.reversed_z[k] = corners[k].z;
  }
  t.triangle = triangle;
  return t;
}

template <class Value>
TESSERA_INLINE void swap_last_two(Mask where, std::array<Value, 3>& corners) {
  const Value second = corners[1];
  corners[1] = select(where, corners[2], second);
  corners[2] = select(where, second, corners[2]);
}

// Small-triangle culling. Returns the clockwise triangles that surely cover no sample. For each position of the sample
// pattern, it tests the one sample that a small bounding box can hold. Most triangles of a small view end here.
template <int Samples>
TESSERA_INLINE Mask miss_all_samples(const Triangles& t, Mask live) {
  const Int left = min(min(t.x[0], t.x[1]), t.x[2]), top = min(min(t.y[0], t.y[1]), t.y[2]);
  const Int right = max(max(t.x[0], t.x[1]), t.x[2]), bottom = max(max(t.y[0], t.y[1]), t.y[2]);
  Mask missed = live & (max(right - left, bottom - top) < 2 * subpixels);
  for (const Point sample : sample_pattern<Samples>) {
    if (none(missed)) break;
    // These are the coordinates of the first such sample in the box, or beyond it.
    const Int column = left + ((sample.x * (subpixels / 8) - left) & (subpixels - 1)),
              row = top + ((sample.y * (subpixels / 8) - top) & (subpixels - 1));
    const std::array x{t.x[0] - column, t.x[1] - column, t.x[2] - column}, y{t.y[0] - row, t.y[1] - row, t.y[2] - row};
    const Int sides = (x[0] * y[1] - y[0] * x[1]) | (x[1] * y[2] - y[1] * x[2]) | (x[2] * y[0] - y[2] * x[0]);
    const Int room_x = right - column, room_y = bottom - row;
    missed &= ((room_x | room_y) < 0) | ((max(room_x, room_y) < subpixels) & (sides < 0));
  }
  return missed;
}

// A line from vertex 0 to vertex 1 is drawn as a rectangle. Returns triangle `half` (0 or 1) of that rectangle.
TESSERA_INLINE Triangles line_triangle(const Triangles& line, float width, int half) {
  const Float dx = to_float(line.x[1] - line.x[0]), dy = to_float(line.y[1] - line.y[0]);
  const Float scale = (half == 0 ? 0.5f : -0.5f) * width * subpixels * inverse_sqrt(dx * dx + dy * dy + min_length2);
  const Int offset_x = nearest_int(-dy * scale), offset_y = nearest_int(dx * scale);
  const int from = half, to = 1 - half;
  return {{line.x[from] + offset_x, line.x[from] - offset_x, line.x[to] + offset_x},
          {line.y[from] + offset_y, line.y[from] - offset_y, line.y[to] + offset_y},
          {line.reversed_z[from], line.reversed_z[from], line.reversed_z[to]},
          line.triangle};
}

}  // namespace

TriangleSetup::TriangleSetup(const ViewConstants& view, const Draw& draw, int instance, Bins& bins)
    : view_(view),
      draw_(draw),
      instance_(instance),
      bins_(bins),
      two_sided_(draw_.material->material.double_sided || !draw_.mesh->is_surface()) {}

TESSERA_INLINE void TriangleSetup::enqueue(const Triangles& t, Mask live, int corners) {
  const Compactor compact(live);
  const auto row = [end = &queue_[queued_]](std::ptrdiff_t number) { return end + number * queue_capacity; };
  for (int k = 0; k < corners; ++k) {
    compact(t.x[k], row(field::x + k * field::per_corner));
    compact(t.y[k], row(field::y + k * field::per_corner));
    compact(bits_of(t.reversed_z[k]), row(field::reversed_z + k * field::per_corner));
  }
  compact(t.triangle, row(field::triangle));
  queued_ += count(live);
  if (queued_ > queue_capacity - lanes) bin_queue();
}

// Keeps the triangles that face the camera and may cover a sample.
TESSERA_INLINE void TriangleSetup::add_triangles(Triangles t, Mask live) {
  // With y pointing down, a front face has a negative area, unless its instance is mirrored.
  const Float area = signed_area(t);
  const Mask clockwise = area > 0.0f, anticlockwise = area < 0.0f;
  live &= two_sided_ ? clockwise | anticlockwise : draw_.mirrored ? clockwise : anticlockwise;
  const Boxes box = pixel_boxes(t, view_.samples, view_.size);
  live &= ~is_empty(box);
  if (none(live)) return;
  if (two_sided_ && draw_.mesh->is_surface())
    t.triangle = t.triangle | bit_if(draw_.mirrored ? anticlockwise : clockwise, back_face_bit);

  swap_last_two(anticlockwise, t.x);
  swap_last_two(anticlockwise, t.y);
  swap_last_two(anticlockwise, t.reversed_z);
  Mask missed = view_.samples == 1 ? miss_all_samples<1>(t, live) : miss_all_samples<max_samples>(t, live);
  if (view_.samples != 1 && view_.has_center_samples) missed = miss_all_samples<1>(t, missed);
  live &= ~missed;

  enqueue(t, live, 3);
}

// This function is not inlined, so that it does not slow down the path for triangles.
[[gnu::noinline]] void TriangleSetup::add_points_and_lines(const Triangles& t, Mask live) {
  if (draw_.mesh->topology() == Topology::points)
    return enqueue(
        t, live & ~is_empty(pixel_boxes(as_squares(t, view_.point_line_sizes.point), view_.samples, view_.size)), 1);
  for (int half = 0; half < 2; ++half) add_triangles(line_triangle(t, view_.point_line_sizes.line, half), live);
}

TESSERA_INLINE void TriangleSetup::add_projected(const Triangles& t, Mask live) {
  if (draw_.mesh->is_surface()) [[likely]]
    return add_triangles(t, live);
  add_points_and_lines(Triangles(t), live);  // Without the copy, `t` could not stay in registers.
}

void TriangleSetup::add(const Meshlet& meshlet) {
  const Meshlets& meshlets = draw_.mesh->meshlets();
  const MeshletGeometry::Rows positions = draw_.mesh->meshlet_geometry().positions(meshlet);
  Projected<meshlet_vertices> projected;
  for (int i = 0; i < meshlet.vertex_count; i += lanes) {
    const Float3 position = load(positions, i);
    std::array<Float, 4> rows;
    for (int row = 0; row < 4; ++row) {
      rows[row] = row_times_point(draw_.to_clip[row], position);
      store(rows[row], &in_clip_space_[row][i]);
    }
    store(project(view_, rows[clip_x], rows[clip_y], rows[clip_w], rows[clip_depth]), &projected[std::size_t{4} * i]);
  }

  for (int i = 0; i < meshlet.triangle_count; i += lanes) {
    // A loop over the corners would pass them through memory.
    const auto corner = [&](int k)
                            TESSERA_LAMBDA { return gather(projected.data(), meshlets.corners(meshlet, k) + i); };
    const std::array corners{corner(0), corner(1), corner(2)};
    const Int a = bits_of(corners[0].w), b = bits_of(corners[1].w), c = bits_of(corners[2].w);
    const Mask live = first_lanes(meshlet.triangle_count - i) & ((a & b & c & (needs_clipping_bit - 1)) == 0);
    const Mask clipped = (a | b | c) >= needs_clipping_bit;
    add_projected(assemble(corners, load(meshlets.triangles(meshlet) + i)), live & ~clipped);
    for (const int lane : SetBits(to_bits(live & clipped))) add_clipped(meshlet, i + lane);
  }
}

// The clipped polygon is drawn as a triangle fan. Every triangle of the fan keeps the index of the original triangle.
[[gnu::noinline]] void TriangleSetup::add_clipped(const Meshlet& meshlet, int index) {
  const Meshlets& meshlets = draw_.mesh->meshlets();
  std::array<Xyzw, 3> whole;
  for (int k = 0; k < 3; ++k) {
    for (int row = 0; row < 4; ++row) whole[k][row] = in_clip_space_[row][meshlets.corners(meshlet, k)[index] / 4];
  }
  const Polygon polygon = clip(whole, view_.near_depth);

  Projected<max_lanes> projected;
  for (int i = 0; i < polygon.count; i += lanes) {
    const auto& rows = polygon.rows;
    store(project(view_, load(&rows[clip_x][i]), load(&rows[clip_y][i]), load(&rows[clip_w][i]),
                  load(&rows[clip_depth][i])),
          &projected[std::size_t{4} * i]);
  }
  for (int i = 2; i < polygon.count; i += lanes) {
    const Int last = min(lane_index() + i, polygon.count - 1) << 2;
    const std::array<Float4, 3> corners{broadcast(projected.data()), gather(projected.data(), Offsets(last - 4)),
                                        gather(projected.data(), Offsets(last))};
    add_projected(assemble(corners, meshlets.triangles(meshlet)[index]), first_lanes(polygon.count - i));
  }
}

std::uint64_t TriangleSetup::finish() {
  bin_queue();
  return binned_;
}

void TriangleSetup::bin_queue() {
  for (int first = 0; first < queued_; first += lanes) bin_packet(&queue_[first], std::min(lanes, queued_ - first));
  binned_ += queued_;
  queued_ = 0;
}

void TriangleSetup::bin_packet(const int* words, int size) {
  const bool points = draw_.mesh->topology() == Topology::points;
  const int fields = points ? field::point_count : field::count;
  int* const packet = bins_.allocate(fields * size);
  for (std::ptrdiff_t i = 0; i < fields; ++i) store(load(words + i * queue_capacity), packet + i * size);

  constexpr int tile_bits = std::countr_zero(unsigned{tile_size});
  const Triangles t = points ? as_squares(load_triangles(words, queue_capacity, true), view_.point_line_sizes.point)
                             : load_triangles(words, queue_capacity);
  const Boxes pixels = pixel_boxes(t, view_.samples, view_.size);
  const Boxes tiles{pixels.left >> tile_bits, pixels.top >> tile_bits, pixels.right >> tile_bits,
                    pixels.bottom >> tile_bits};
  const Mask live = first_lanes(size), in_one_tile = (tiles.left == tiles.right) & (tiles.top == tiles.bottom);
  const auto left = spill(tiles.left), top = spill(tiles.top), right = spill(tiles.right), bottom = spill(tiles.bottom);
  const MaterialData& material = *draw_.material;
  const auto traits = static_cast<std::uint8_t>(
      (points ? trait::points : 0) | (any(live & is_back_face(t)) ? trait::back_faces : 0) |
      (material.has_alpha() ? trait::alpha : 0) | (material.is_blended() ? trait::blended : 0) |
      (material.is_glass() ? trait::glass : 0));

  // Each tile gets one entry for all the triangles that touch it. The lowest of their lanes creates the entry.
  for (std::uint32_t pending = to_bits(live); pending != 0;) {
    const int lane = std::countr_zero(pending);
    pending &= pending - 1;
    for (int y = top[lane]; y <= bottom[lane]; ++y) {
      for (int x = left[lane]; x <= right[lane]; ++x) {
        const Mask touching = live & (tiles.left <= x) & (tiles.right >= x) & (tiles.top <= y) & (tiles.bottom >= y);
        if (std::countr_zero(to_bits(touching)) != lane) continue;
        pending &= ~to_bits(touching & in_one_tile);
        const float nearest = max_lane(select(touching, nearest_of(t), std::numeric_limits<float>::lowest()));
        bins_.add(x, y,
                  {packet, nearest, instance_, static_cast<std::uint16_t>(to_bits(touching)),
                   static_cast<std::uint8_t>(size), traits});
      }
    }
  }
}

TESSERA_SIMD_END
