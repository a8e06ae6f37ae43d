#include "passes/interleaved_sampling.simd.h"

#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A set of a tile's cells, with a bit for each column of each row.
using CellSet = std::array<std::uint16_t, VisibilityBuffer::cells_across>;

struct CenterSample {
  Point pixel;  // In the frame.
  int instance, triangle;
};

// Calls `visit` for the pixels of one phase that lie in the frame and in `cells`. Each 16 of them form a square.
void for_each_pixel(const Snapshot& snapshot, const VisibilityBuffer& centers, const CellSet& cells, int phase,
                    const auto& visit) {
  const InterleavedPattern pattern = snapshot.effects.pattern;
  const Point first = pattern.position_of(phase);
  const int side = pattern.side(), square = 4 * side;
  for (int top = first.y; top < tile_size; top += square) {
    for (int left = first.x; left < tile_size; left += square) {
      for (int i = 0; i < 16; ++i) {
        const auto [x, y] = child_corner({left, top}, i, side);
        const Point pixel{centers.corner.x + x, centers.corner.y + y};
        const int block = y / block_size * 4 + x / block_size, lane = y % cell_size * cell_size + x % cell_size;
        if ((cells[y / cell_size] >> x / cell_size & 1) == 0 || pixel.x >= snapshot.view.size.width ||
            pixel.y >= snapshot.view.size.height)
          continue;
        const CellSamples& cell = *centers.cell<1>({x - x % cell_size, y - y % cell_size});
        visit(CenterSample{pixel, centers.is_drawn(block) ? cell.instance[lane] : no_instance, cell.triangle[lane]});
      }
    }
  }
}

void append(const CenterSample& sample, int stratum, InterleavedPixels& pixels) {
  const int i = pixels.count++;
  CellSamples& cell = pixels.cells[i / pixels_per_cell][0];
  cell.instance[i % pixels_per_cell] = sample.instance;
  cell.triangle[i % pixels_per_cell] = sample.triangle;
  pixels.x[i] = sample.pixel.x;
  pixels.y[i] = sample.pixel.y;
  pixels.stratum[i] = stratum;
}

void sample_surfaces(const InterleavedSamplingPass& pass, const VisibilityBuffer& centers, const CellSet& cells) {
  const Snapshot& snapshot = pass.context.snapshot;
  InterleavedPixels pixels;
  pixels.count = 0;
  const auto flush = [&] {
    while (pixels.count % pixels_per_cell != 0) append({centers.corner, no_instance, 0}, 0, pixels);
    collect_centers(snapshot.view, pixels, pass.wavefront);
    trace_surface_signals(pass.context, pixels, pass.wavefront, pass.scratch, pass.writer);
    pixels.count = 0;
  };
  for (int phase = 0; phase < snapshot.effects.pattern.phases(); ++phase) {
    const int stratum = snapshot.effects.pattern.stratum_of(phase);
    for_each_pixel(snapshot, centers, cells, phase, [&](const CenterSample& sample) {
      if (sample.instance != no_instance) append(sample, stratum, pixels);
      if (pixels.count == block_pixels) flush();
    });
  }
  if (pixels.count > 0) flush();
}

bool shows_ground(const DrawTable& draws, int instance) {
  return instance == no_instance || draws[instance].material->is_glass() || draws[instance].material->is_blended();
}

void sample_ground(const InterleavedSamplingPass& pass, const VisibilityBuffer& centers, const CellSet& cells) {
  const Snapshot& snapshot = pass.context.snapshot;
  for (int phase = 0; phase < snapshot.effects.pattern.phases(); ++phase) {
    const int stratum = snapshot.effects.pattern.stratum_of(phase);
    std::array<int, lanes> columns{}, rows{};
    int size = 0;
    const auto flush = [&] {
      trace_ground_signal(pass.context, load(columns.data()), load(rows.data()), stratum, first_lanes(size),
                          pass.writer);
      size = 0;
    };
    for_each_pixel(snapshot, centers, cells, phase, [&](const CenterSample& sample) {
      if (!shows_ground(pass.context.draws, sample.instance)) return;
      columns[size] = sample.pixel.x;
      rows[size] = sample.pixel.y;
      if (++size == lanes) flush();
    });
    if (size > 0) flush();
  }
}

// Returns the cells of a tile for whose corner `wanted` is true.
CellSet cells_where(Point tile, const auto& wanted) {
  CellSet cells{};
  for (int y = 0; y < VisibilityBuffer::cells_across; ++y) {
    for (int x = 0; x < VisibilityBuffer::cells_across; ++x)
      cells[y] |= (wanted(Point{tile.x + x * cell_size, tile.y + y * cell_size}) ? 1 : 0) << x;
  }
  return cells;
}

}  // namespace

void InterleavedSamplingPass::run(const VisibilityBuffer& centers, const Window& window) const {
  const auto timed = context.timer.scope(&Timings::trace);
  const auto is_read = [read = window.grown(filter_apron)](Point cell) {
    return cell.x < read.right && cell.x + cell_size > read.left && cell.y < read.bottom &&
           cell.y + cell_size > read.top;
  };
  // Reuse is an approximation, so its blocks get an apron of one cell, which has nine tenths of the filter's weight.
  const auto is_near_shaded = [&](Point cell) {
    const SignalBuffer& signals = writer.buffer;
    const int left = cell.x - cell_size, right = cell.x + cell_size, top = cell.y - cell_size,
              bottom = cell.y + cell_size;
    return is_read(cell) && (signals.is_shaded({left, top}) || signals.is_shaded({right, top}) ||
                             signals.is_shaded({left, bottom}) || signals.is_shaded({right, bottom}));
  };
  if (centers.drawn_blocks != 0 && context.snapshot.effects.has_surface_signals())
    sample_surfaces(*this, centers, cells_where(centers.corner, is_near_shaded));
  if (context.snapshot.background.has_ground_signal())
    sample_ground(*this, centers, cells_where(centers.corner, is_read));
}

TESSERA_SIMD_END
