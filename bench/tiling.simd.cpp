// Three kinds of tiling, from the same edge set-up, the same classification in lanes and the same sample masks.
// They differ only in which squares they test.
#include "tiling.h"

#include "raster/coverage.simd.h"

TESSERA_SIMD_BEGIN
namespace {

using bench::Tiling;

template <int Samples>
struct MaskPainter {
  [[nodiscard]] TESSERA_INLINE static unsigned open(unsigned blocks) { return blocks; }
  TESSERA_INLINE void paint(Point cell, const auto& covered) const {
    coverage[(cell.y * VisibilityBuffer::cells_across + cell.x) / unsigned{cell_size}] += as_bits<Samples>(covered);
  }

  bench::Coverage& coverage;
};

// Tests every cell of the triangle's bounds, 16 at a time.
template <int Samples>
TESSERA_INLINE void cover_flat(const Edges<Samples>& edges, const MaskPainter<Samples>& painter) {
  for (int y = edges.first_pixel().y & -cell_size; y <= edges.last_pixel().y; y += block_size) {
    for (int x = edges.first_pixel().x & -cell_size; x <= edges.last_pixel().x; x += block_size)
      cover_cells<Cases::two>(edges, {x, y}, painter);
  }
}

template <Tiling Kind, int Samples>
void cover_all(const bench::TileWork& tile, bench::Coverage& coverage) {
  const MaskPainter<Samples> painter{coverage};
  for (int first = 0; first < tile.count; first += lanes) {
    const Triangles t = load_triangles(&tile.words[first], tile.stride);
    const Boxes box = within_tile(pixel_boxes(t, Samples, bench::tiling_frame), tile.corner);
    const PacketEdges<Samples> packet(t, box, tile.corner);
    const std::uint32_t live = to_bits(first_lanes(tile.count - first) & ~is_empty(box));
    for (const int lane : SetBits(Kind == Tiling::flat ? live : live & ~packet.miss_tile)) {
      const Edges<Samples> edges(packet, lane);
      if constexpr (Kind == Tiling::flat) {
        cover_flat(edges, painter);
      } else {
        cover<Kind == Tiling::three_cases ? Cases::three : Cases::two>(edges, painter);
      }
    }
  }
}

template <int Samples>
constexpr std::array kinds{cover_all<Tiling::three_cases, Samples>, cover_all<Tiling::two_cases, Samples>,
                           cover_all<Tiling::flat, Samples>};

}  // namespace

void cover_tile(const bench::TileWork& tile, Tiling tiling, int samples, bench::Coverage& coverage) {
  (samples == 1 ? kinds<1> : kinds<max_samples>)[static_cast<int>(tiling)](tile, coverage);
}

TESSERA_SIMD_END
