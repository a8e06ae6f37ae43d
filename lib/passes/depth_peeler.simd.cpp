#include "passes/depth_peeler.simd.h"

#include <limits>

#include "core/interrupt.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr int max_layers = 128;

// Initializes a layer that lies in front of all surfaces, as the predecessor of the first peeled layer.
void open_all(int samples, VisibilityBuffer& layer) {
  for (CellSamples& cell : std::span(layer.cells).first(std::size_t{blocks_per_tile} * cells_per_block * samples)) {
    cell.reversed_z.fill(nearest_reversed_z);
    cell.instance.fill(std::numeric_limits<int>::max());
  }
}

// Clears a layer, and gives each sample the reversed Z that a triangle must reach there.
void set_limits(const ViewConstants& view, const VisibilityBuffer& opaque, const VisibilityBuffer& last,
                VisibilityBuffer& layer) {
  layer.corner = opaque.corner;
  const float background = view.reversed_z(view.far_depth);
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Mask drawn = first_lanes(opaque.is_drawn(block) ? lanes : 0);
    for (int cell = 0; cell < cells_per_block; ++cell) {
      const CellSamples *behind = opaque.cell(view.samples, block, cell),
                        *before = last.cell(view.samples, block, cell);
      CellSamples* own = layer.cell(view.samples, block, cell);
      for (int s = 0; s < view.samples; ++s) {
        for (int first = 0; first < pixels_per_cell; first += lanes) {
          const Float limit = select(drawn & (load(&behind[s].instance[first]) != no_instance),
                                     load(&behind[s].reversed_z[first]), background);
          store(select(load(&before[s].instance[first]) != no_instance, limit, nearest_reversed_z),
                &own[s].reversed_z[first]);
          store(Int(no_instance), &own[s].instance[first]);
        }
      }
    }
  }
}

unsigned blocks_with_triangles(int samples, const VisibilityBuffer& layer) {
  unsigned blocks = 0;
  for (int block = 0; block < blocks_per_tile; ++block) {
    Int found = no_instance;
    for (int cell = 0; cell < cells_per_block; ++cell) {
      for (const CellSamples& own : std::span(layer.cell(samples, block, cell), samples)) {
        for (int first = 0; first < pixels_per_cell; first += lanes) found = found | load(&own.instance[first]);
      }
    }
    blocks |= any(found != no_instance) ? 1u << block : 0;
  }
  return blocks;
}

}  // namespace

bool DepthPeeler::next() {
  if (++number_ == max_layers) return false;
  VisibilityBuffer& previous = layers_[1 - number_ % 2];
  if (number_ == 0) {
    if (!visibility_.may_show(trait::blended, skipped_)) return false;
    open_all(view_.samples, previous);
  }
  check_interrupt();
  set_limits(view_, opaque_, previous, layer());
  visibility_.find_next_layer(skipped_, previous, layer());
  layer().drawn_blocks = blocks_with_triangles(view_.samples, layer());
  return layer().drawn_blocks != 0;
}

TESSERA_SIMD_END
