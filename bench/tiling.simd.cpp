// The library's three-case hierarchy and its two baselines. All three share the edge set-up, the rejection of whole
// tiles and the sample masks, and all classify 16 squares at a time. They differ only in which squares they test.
#include "tiling.h"

#include "raster/coverage.simd.h"

TESSERA_SIMD_BEGIN
namespace {

using bench::Tiling;

template <int Samples>
struct MaskPainter {
  [[nodiscard]] TESSERA_INLINE static unsigned visible_blocks(unsigned blocks) { return blocks; }
  TESSERA_INLINE void paint(Point cell, const auto& covered) const {
    coverage[(cell.y * VisibilityBuffer::cells_across + cell.x) / unsigned{cell_size}] += as_bits<Samples>(covered);
  }

  bench::Coverage& coverage;
};

// The baselines, which know only two cases: a square is outside the triangle, or it is not.
template <int Samples>
class TwoCaseTraversal {
 public:
  TESSERA_INLINE TwoCaseTraversal(const PacketEdges<Samples>& packet, int lane, const MaskPainter<Samples>& painter)
      : packet_(packet), lane_(lane), edges_(packet, lane), painter_(painter) {}

  // Tests blocks, and then the cells of the blocks that remain.
  TESSERA_INLINE void hierarchical() const {
    if (fits_one_block()) return paint_cells(first_cell());
    const unsigned blocks = edges_.template reached<block_size>({0, 0}) & ~outside<block_size>({0, 0});
    for (const int block : SetBits(blocks)) paint_cells(child_corner({0, 0}, block, block_size));
  }

  // Tests every cell of the triangle's bounding box within the tile.
  TESSERA_INLINE void flat() const {
    if (fits_one_block()) return paint_cells(first_cell());
    const Point first = first_cell(), last = edges_.last_pixel();
    for (int y = first.y; y <= last.y; y += block_size) {
      for (int x = first.x; x <= last.x; x += block_size) paint_cells({x, y});
    }
  }

 private:
  [[nodiscard]] TESSERA_INLINE Point first_cell() const {
    return {edges_.first_pixel().x & -cell_size, edges_.first_pixel().y & -cell_size};
  }

  // Both baselines get the fast path that `cover` has for small triangles.
  [[nodiscard]] TESSERA_INLINE bool fits_one_block() const {
    const Point first = first_cell(), last = edges_.last_pixel();
    return ((last.x - first.x) | (last.y - first.y)) < block_size;
  }

  // The trivial-reject half of `Edges::classify`. The baselines must not pay for the half that they do not use.
  template <int Size>
  [[nodiscard]] TESSERA_INLINE unsigned outside(Point corner) const {
    unsigned children = 0;
    for (int first = 0; first < child_count; first += lanes) {
      const Point origin = child_corner(corner, first, Size);
      Int highest = 0;
      for (int k = 0; k < 3; ++k) {
        const int a = packet_.a[k][lane_], b = packet_.b[k][lane_];
        const Int steps = (child_columns(0) * a + child_rows(0) * b) << std::countr_zero(unsigned{Size});
        const int innermost = packet_.c_high[k][lane_] + (std::max(a, 0) + std::max(b, 0)) * (Size - 1);
        highest = highest | (steps + (a * origin.x + b * origin.y + innermost));
      }
      children |= to_bits(highest < 0) << first;
    }
    return children;
  }

  TESSERA_INLINE void paint_cells(Point corner) const {
    unsigned cells = edges_.template reached<cell_size>(corner);
    if (std::popcount(cells) > max_unclassified_cells) cells &= ~outside<cell_size>(corner);
    for (const int cell : SetBits(cells)) {
      const Point at = child_corner(corner, cell, cell_size);
      painter_.paint(at, edges_.coverage(at));
    }
  }

  const PacketEdges<Samples>& packet_;
  int lane_;
  Edges<Samples> edges_;
  MaskPainter<Samples> painter_;
};

template <Tiling Kind, int Samples>
void cover_all(const bench::TileWork& tile, bench::Coverage& coverage) {
  const MaskPainter<Samples> painter{coverage};
  for (int first = 0; first < tile.count; first += lanes) {
    const Triangles t = load_triangles(&tile.words[first], tile.stride);
    const Boxes box = within_tile(pixel_boxes(t, Samples, bench::tiling_frame), tile.corner);
    const PacketEdges<Samples> packet(t, box, tile.corner);
    const std::uint32_t live = to_bits(first_lanes(tile.count - first) & ~is_empty(box));
    for (const int lane : SetBits(live & ~packet.miss_tile)) {
      if constexpr (Kind == Tiling::three_cases) {
        cover(Edges<Samples>(packet, lane), painter);
      } else if constexpr (Kind == Tiling::two_cases) {
        TwoCaseTraversal<Samples>(packet, lane, painter).hierarchical();
      } else {
        TwoCaseTraversal<Samples>(packet, lane, painter).flat();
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
