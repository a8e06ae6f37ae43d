#include "raster/rasterize.simd.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <variant>

#include "core/bits.h"
#include "core/interrupt.h"
#include "core/prefetch.h"
#include "raster/alpha_test.simd.h"
#include "raster/coverage.simd.h"
#include "raster/depth.simd.h"
#include "raster/squares.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// An entry takes at most about a millisecond, so this many keep deadlines and cancellation prompt.
constexpr std::size_t entries_between_checks = 32;

// The state that all triangles of a packet share.
struct PacketTarget {
  const ViewConstants& view;
  const RasterPass& pass;
  VisibilityBuffer& visibility;
  const Aligned<float, blocks_per_tile>& farthest;
  const Draw& draw;
  int instance;
  bool keeps_unbiased_z;
};

// Writes one triangle into the visibility buffer, at the covered samples that pass the depth test and any alpha test.
template <int Samples, bool AlphaTested>
class DepthPainter {
 public:
  // If `plane` may have a depth bias, lane `lane` of `unbiased` is the plane without it.
  TESSERA_INLINE DepthPainter(const PacketTarget& target, const DepthPlane& plane, int triangle,
                              const PacketPlanes* unbiased = nullptr, int lane = 0)
      : target_(target), plane_(plane), triangle_(triangle), unbiased_(unbiased), lane_(lane) {}

  [[nodiscard]] TESSERA_INLINE unsigned visible_blocks(unsigned blocks) const {
    unsigned hidden = 0;
    for (int first = 0; first < blocks_per_tile; first += lanes) {
      hidden |= to_bits(plane_.nearest_in_blocks(first) < load(&target_.farthest[first])) << first;
    }
    return blocks & ~hidden;
  }

  TESSERA_INLINE void paint(Point corner, const auto& coverage) {
    CellSamples* const cell = target_.visibility.template cell<Samples>(corner);
    if constexpr (AlphaTested) {
      std::uint64_t covered = as_bits<Samples>(coverage);
      if (target_.pass.previous_layer != nullptr)
        covered = samples_behind(*target_.pass.previous_layer, corner, covered);
      if (const unsigned pixels = pixels_passing_depth(corner, cell, covered); pixels != 0)
        alpha_tests_.add(corner, pixels, covered);
      if (alpha_tests_.is_full()) flush_alpha_tests();
    } else {
      write(corner, cell, coverage);
    }
  }

  // Runs the alpha tests that are still queued. Call it after the last cell.
  TESSERA_INLINE void finish() {
    if constexpr (AlphaTested) {
      if (!alpha_tests_.is_empty()) flush_alpha_tests();
    }
  }

 private:
  [[gnu::noinline]] void flush_alpha_tests() {
    const Point tile = target_.visibility.corner;
    alpha_tests_.flush(
        [&](Int column, Int row, Mask active) TESSERA_LAMBDA {
          return target_.pass.alpha_test(target_.view, target_.draw, triangle_, target_.pass.alpha_options,
                                         column + tile.x, row + tile.y, active);
        },
        [&](Point corner, std::uint64_t covered) TESSERA_LAMBDA {
          write(corner, target_.visibility.template cell<Samples>(corner), CoverageBits{covered});
        });
  }

  TESSERA_INLINE void write(Point corner, CellSamples* cell, const auto& coverage) {
    for (int s = 0; s < Samples; ++s) {
      for (int first = 0; first < pixels_per_cell; first += lanes) {
        const Float reversed_z = plane_.at(corner, first, sample_pattern<Samples>[s]);
        const Mask passed = depth_test(coverage.at(s, first), reversed_z, cell[s], first);
        store(passed, reversed_z, &cell[s].reversed_z[first]);
        store(passed, Int(target_.instance), &cell[s].instance[first]);
        store(passed, Int(triangle_), &cell[s].triangle[first]);
        if (Samples == 1 && target_.keeps_unbiased_z) {
          store(
              passed,
              unbiased_ != nullptr ? DepthPlane(*unbiased_, lane_).at(corner, first, sample_pattern<1>[0]) : reversed_z,
              &target_.visibility.unbiased_z_of(*cell)[first]);
        }
      }
    }
  }

  // Ties go to the higher instance and then to the higher triangle, so that the draw order does not matter.
  [[nodiscard]] TESSERA_INLINE Mask depth_test(Mask covered, Float reversed_z, const CellSamples& stored,
                                               int first) const {
    const Float stored_z = load(&stored.reversed_z[first]);
    const Mask passed = covered & (reversed_z > stored_z), tied = covered & (reversed_z == stored_z);
    if (none(tied)) [[likely]]
      return passed;
    const Int instance = load(&stored.instance[first]), triangle = load(&stored.triangle[first]);
    return passed |
           (tied & ((instance < target_.instance) | ((instance == target_.instance) & (triangle < triangle_))));
  }

  // The test of depth peeling. Returns the `covered` samples at which this triangle comes after `layer`, in the order
  // of `depth_test`.
  [[nodiscard]] TESSERA_INLINE std::uint64_t samples_behind(const VisibilityBuffer& layer, Point corner,
                                                            std::uint64_t covered) const {
    const CellSamples* cell = layer.cell<Samples>(corner);
    for (int s = 0; s < Samples; ++s) {
      for (int first = 0; first < pixels_per_cell; first += lanes) {
        const Mask same =
            (load(&cell[s].instance[first]) == target_.instance) & (load(&cell[s].triangle[first]) == triangle_);
        const Mask before =
            depth_test(first_lanes(lanes), plane_.at(corner, first, sample_pattern<Samples>[s]), cell[s], first);
        covered &= ~(std::uint64_t{to_bits(same | before)} << (pixels_per_cell * s + first));
      }
    }
    return covered;
  }

  // Early depth test: alpha is looked up once for each pixel, and only where a sample passes the depth test.
  [[nodiscard]] TESSERA_INLINE unsigned pixels_passing_depth(Point corner, const CellSamples* cell,
                                                             std::uint64_t covered) const {
    unsigned pixels = 0;
    for (int s = 0; s < Samples; ++s) {
      for (int first = 0; first < pixels_per_cell; first += lanes) {
        const Float reversed_z = plane_.at(corner, first, sample_pattern<Samples>[s]);
        pixels |= to_bits(depth_test(CoverageBits{covered}.at(s, first), reversed_z, cell[s], first)) << first;
      }
    }
    return pixels;
  }

  const PacketTarget target_;
  const DepthPlane plane_;
  int triangle_;
  const PacketPlanes* unbiased_;
  int lane_;
  std::conditional_t<AlphaTested, AlphaTestQueue, std::monostate> alpha_tests_;
};

template <int Samples, bool AlphaTested, bool Points>
void draw_packet(const BinEntry& entry, const PacketTarget& target, TileHiZ<Samples>& hiz) {
  const Point tile = target.visibility.corner;
  Triangles t = load_triangles(entry.packet, entry.size, Points);
  if (Points) t = as_squares(t, target.view.point_line_sizes.point);
  const Boxes box = within_tile(pixel_boxes(t, Samples, target.view.size), tile);
  const Int blocks = blocks_reached(box);

  const unsigned hidden = hiz.blocks_nearer_than(entry.nearest);
  const std::uint32_t live = entry.lanes & to_bits(~is_empty(box) & ((blocks & static_cast<int>(~hidden)) != 0));
  if (live == 0) return;

  const auto triangles = spill(t.triangle & ~back_face_bit), reached = spill(blocks);
  if constexpr (Points) {
    const PacketSquares<Samples> squares(t, box, tile);
    const auto reversed_z = spill(bits_of(t.reversed_z[0]));
    for (const int lane : SetBits(live)) {
      hiz.will_draw(reached[lane]);
      DepthPainter<Samples, AlphaTested> painter(target, DepthPlane(std::bit_cast<float>(reversed_z[lane])),
                                                 triangles[lane]);
      squares.cover(lane, painter);
      painter.finish();
    }
  } else {
    const PacketEdges<Samples> edges(t, box, tile);
    PacketPlanes planes(t, tile, live & ~edges.miss_tile);
    std::optional<PacketPlanes> unbiased;
    if ((entry.traits & trait::back_faces) != 0) {
      if (Samples == 1 && target.keeps_unbiased_z) unbiased = planes;
      planes.bias_back_faces(t, target.view);
    }
    for (const int lane : SetBits(live & ~edges.miss_tile)) {
      hiz.will_draw(reached[lane]);
      DepthPainter<Samples, AlphaTested> painter(target, DepthPlane(planes, lane), triangles[lane],
                                                 unbiased ? &*unbiased : nullptr, lane);
      cover(Edges<Samples>(edges, lane), painter);
      painter.finish();
    }
  }
}

template <int Samples>
void draw_entries(const ViewConstants& view, const DrawTable& draws, std::span<const DrawOrder::Item> entries,
                  const RasterPass& pass, VisibilityBuffer& visibility) {
  TileHiZ<Samples> hiz(visibility, view.reversed_z(view.far_depth));
  if (pass.previous_layer != nullptr) hiz.keep_contents();
  for (std::size_t i = 0, drawn = 0; i < entries.size(); ++i) {
    // Packets are seldom in the cache, since they were written long before, and often by another core.
    if (i + 2 < entries.size()) prefetch(entries[i + 2].entry->packet, sizeof(Int) * field::count + 60);
    const BinEntry& entry = *entries[i].entry;
    if (!pass.accepts(entry)) continue;
    if (++drawn % entries_between_checks == 0) check_interrupt();
    const PacketTarget target{
        view, pass, visibility, hiz.farthest(), draws[entry.instance], entry.instance, visibility.has_unbiased_z};
    const bool alpha_tested = (entry.traits & trait::alpha) != 0;
    if ((entry.traits & trait::points) != 0) {
      (alpha_tested ? draw_packet<Samples, true, true> : draw_packet<Samples, false, true>)(entry, target, hiz);
    } else if (alpha_tested) {
      draw_packet<Samples, true, false>(entry, target, hiz);
    } else {
      draw_packet<Samples, false, false>(entry, target, hiz);
    }
  }
}

}  // namespace

void rasterize(const ViewConstants& view, const DrawTable& draws, std::span<const DrawOrder::Item> entries,
               const RasterPass& pass, VisibilityBuffer& visibility) {
  visibility.has_unbiased_z = pass.for_depth_output && std::ranges::any_of(entries, [](const DrawOrder::Item& item) {
                                return (item.entry->traits & trait::back_faces) != 0;
                              });
  (pass.samples == 1 ? draw_entries<1> : draw_entries<max_samples>)(view, draws, entries, pass, visibility);
}

TESSERA_SIMD_END
