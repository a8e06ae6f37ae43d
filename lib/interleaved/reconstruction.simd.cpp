#include "interleaved/reconstruction.simd.h"

#include <utility>

#include "core/tile.simd.h"
#include "interleaved/edge_stopping.simd.h"
#include "interleaved/signal_filter.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A texel's fit is from 0 to 1. The search ends at a good one, and a sample that finds only poor ones traces rays of
// its own. Those cost time, but a poor fit lets light leak into grooves.
constexpr float good_fit = 0.7f, poor_fit = 0.2f;

// On the ground, the filter must have found the rays of this many pixels.
constexpr float min_ground_weight = 4;

// A pixel, and then its neighbours, the nearest first.
constexpr std::array<Point, 9> search_order{
    {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}};

TESSERA_INLINE Offsets texel_offsets(Int column, Int row) { return Offsets((row * tile_size + column) << 2); }

}  // namespace

const FilteredSignal* Reconstruction::filtered(Signal signal) {
  if (scratch_ == nullptr || buffer_.read(signal, corner_) == nullptr) return nullptr;
  const auto index = static_cast<std::size_t>(signal);
  std::unique_ptr<FilteredSignal>& texels = scratch_->filtered[index];
  if (!texels) texels = std::make_unique<FilteredSignal>();
  if (!std::exchange(is_filtered_[index], true)) filter_signal(snapshot_, buffer_, signal, corner_, *scratch_, *texels);
  return texels.get();
}

Reconstruction::Values Reconstruction::at_samples(Signal signal, const Wavefront& wavefront, int at,
                                                  const Float3& normal, Float min_weight, Mask active) {
  const FilteredSignal* texels = any(active) ? filtered(signal) : nullptr;
  if (texels == nullptr) return {first_lanes(0), splat(0.0f), splat(0.0f)};

  const Point block = child_corner({0, 0}, wavefront.block, block_size);
  const Int pixel = at < block_pixels ? lane_index() + at : load(&wavefront.sample_weights.pixel[at]);
  const Int own_column = pixel_columns(pixel) + block.x, own_row = pixel_rows(pixel) + block.y;
  const Float3 position = position_at(wavefront, at), face = load(wavefront.interactions.geometric_normal, at);
  const Float scale = inverse_footprint_at(snapshot_.view, load(&wavefront.gbuffer.depth[at]));

  Float best_fit = poor_fit;
  Int best_column = own_column, best_row = own_row;
  for (const auto [dx, dy] : search_order) {
    const Mask searching = active & (best_fit < good_fit);
    if (none(searching)) break;
    const Int column = min(max(own_column + dx, 0), tile_size - 1), row = min(max(own_row + dy, 0), tile_size - 1);
    const Offsets offsets = texel_offsets(column, row);
    const Float4 where = gather(&texels->position_and_weight, offsets);
    Float fit =
        in_plane(face, (xyz(where) - position) * scale) * same_orientation(face, xyz(gather(&texels->face, offsets)));
    if (is_lobe(signal)) {
      const Float4 lobe = gather(&texels->normal_and_sharpness, offsets);
      fit *= lobe_overlap(normal, xyz(lobe), lobe.w);
    }
    const Mask better = searching & (fit > best_fit) & (where.w > min_weight);
    best_fit = select(better, fit, best_fit);
    best_column = select(better, column, best_column);
    best_row = select(better, row, best_row);
  }
  const Offsets offsets = texel_offsets(best_column, best_row);
  return {best_fit > poor_fit, xyz(gather(&texels->first, offsets)), xyz(gather(&texels->second, offsets))};
}

Reconstruction::GroundShadow Reconstruction::on_ground(int block, int at) {
  const FilteredSignal* texels = filtered(Signal::ground);
  if (texels == nullptr) return {first_lanes(0), 0.0f};
  const Point corner = child_corner({0, 0}, block, block_size);
  const Offsets offsets =
      texel_offsets(pixel_columns(lane_index() + at) + corner.x, pixel_rows(lane_index() + at) + corner.y);
  return {gather(&texels->position_and_weight, offsets).w > min_ground_weight, gather(&texels->first, offsets).x};
}

TESSERA_SIMD_END
