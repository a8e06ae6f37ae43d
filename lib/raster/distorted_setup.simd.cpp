#include "raster/distorted_setup.simd.h"

#include <algorithm>

#include "core/interrupt.h"
#include "raster/clip.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A piece of a line spans at most this many radians. Its depth is then right to 3 parts in 100,000, and it is too short
// to bend both ways, which a test of its middle would miss.
constexpr float max_piece_angle = 1.0f / 64;

// The middle of a piece is at most this many pixels from its true place. A smaller bound makes more pieces.
constexpr float max_piece_error = 1.0f / 16;

// A piece that crosses the edge of the valid area, the near plane or a panorama's seam is never straight. It is halved
// until it spans this many pixels, or this many times, and is then dropped.
constexpr float min_piece_pixels = 1.0f / 8;
constexpr int max_halvings = 18;

// Pieces are lengthened by this fraction of the line's width, which closes the gaps on the outer side of a bend.
constexpr float piece_overlap = 1.0f / 32;

struct LensVertices {
  Float3 position;
  Float2 pixel;
  Float reversed_z;
  Mask valid;  // The vertex is in the valid area and in the guard band, and not before the near plane.
};

LensVertices through_lens(const ViewConstants& view, const Float3& position) {
  const Float2 pixel = project(view, position);
  const Float depth = depth_of(view, position);
  return {position, pixel, 1.0f / depth,
          (depth >= view.near_depth) & (abs(pixel.x - 0.5f * static_cast<float>(view.size.width)) < guard_band) &
              (abs(pixel.y - 0.5f * static_cast<float>(view.size.height)) < guard_band)};
}

// Returns the world-space position of one corner of each primitive.
Float3 primitive_corner(const Draw& draw, Int primitives, int corner) {
  const Vertices& vertices = draw.mesh->vertices();
  const Float4 indices = gather(draw.mesh->indices().data(), Offsets(primitives * 3));
  const Offsets offsets(bits_of(corner == 0 ? indices.x : indices.y) * vertices.layout().stride);
  return transform_point(draw.to_world, xyz(gather(vertices.data(), offsets)));
}

TESSERA_INLINE Int snap_to_subpixels(Float pixels, Mask live) {
  return truncate(floor(select(live, pixels, 0.0f) * static_cast<float>(subpixels) + 0.5f));
}

// Draws one primitive in each lane.
struct DistortedPrimitives {
  // Adds a straight line, which is lengthened by `overlap` pixels at each end, or a point if the ends are equal.
  void add_straight(const LensVertices& from, const LensVertices& to, float overlap, Mask live) const {
    if (none(live)) return;
    const Float dx = to.pixel.x - from.pixel.x, dy = to.pixel.y - from.pixel.y;
    const Float more = overlap * inverse_sqrt(dx * dx + dy * dy + min_length2);
    const Int x = snap_to_subpixels(to.pixel.x + dx * more, live), y = snap_to_subpixels(to.pixel.y + dy * more, live);
    setup.add_points_and_lines({{snap_to_subpixels(from.pixel.x - dx * more, live), x, x},
                                {snap_to_subpixels(from.pixel.y - dy * more, live), y, y},
                                {from.reversed_z, to.reversed_z, to.reversed_z},
                                primitives},
                               live);
  }

  // Adds a line by adaptive subdivision. Each step halves the angle that the line spans at the eye.
  void add_curved(const LensVertices& from, const LensVertices& to, Mask live, int halvings = 0) const {
    check_interrupt();
    const Float from_weight = inverse_length(from.position), to_weight = inverse_length(to.position);
    const Float3 from_unit = from.position * from_weight, to_unit = to.position * to_weight;
    const LensVertices halfway = through_lens(view, (from_unit + to_unit) * (1.0f / (from_weight + to_weight)));
    const Float angle = sqrt(dot(to_unit - from_unit, to_unit - from_unit));
    const Float error = abs(halfway.pixel.x - 0.5f * (from.pixel.x + to.pixel.x)) +
                        abs(halfway.pixel.y - 0.5f * (from.pixel.y + to.pixel.y));

    const Mask is_short = angle < max_piece_angle;
    const Mask straight = is_short & from.valid & halfway.valid & to.valid & (error < max_piece_error);
    add_straight(from, to, halvings > 0 ? piece_overlap * view.point_line_sizes.line : 0, live & straight);

    const Mask unseen = is_short & ~(from.valid | halfway.valid | to.valid);
    live &= ~(straight | unseen) & (angle > std::min(min_piece_pixels * view.pixel_size(), max_piece_angle / 2));
    if (none(live) || halvings == max_halvings) return;
    add_curved(from, halfway, live, halvings + 1);
    add_curved(halfway, to, live, halvings + 1);
  }

  const ViewConstants& view;
  TriangleSetup& setup;
  Int primitives;
};

}  // namespace

void add_distorted_meshlet(const ViewConstants& view, const Draw& draw, const Meshlet& meshlet, TriangleSetup& setup) {
  for (int i = 0; i < meshlet.triangle_count; i += lanes) {
    const Mask live = first_lanes(meshlet.triangle_count - i);
    const Int primitives = live & load(draw.mesh->meshlets().triangles(meshlet) + i);
    const DistortedPrimitives batch{view, setup, primitives};
    const LensVertices first = through_lens(view, primitive_corner(draw, primitives, 0));
    if (draw.mesh->topology() == Topology::points) {
      batch.add_straight(first, first, 0, live & first.valid);
    } else {
      batch.add_curved(first, through_lens(view, primitive_corner(draw, primitives, 1)), live);
    }
  }
}

TESSERA_SIMD_END
