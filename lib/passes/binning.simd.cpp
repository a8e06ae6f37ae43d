#include "passes/binning.simd.h"

#include <bit>
#include <cstddef>

#include "core/bits.h"
#include "core/prefetch.h"
#include "raster/setup.simd.h"

TESSERA_SIMD_BEGIN

void bin_meshlets(const View& view, const Draw& draw, const MeshletRange& range, Bins& bins, Stats& stats) {
  const std::vector<Meshlet>& meshlets = draw.mesh->meshlets();
  const MeshletBounds& shapes = draw.mesh->meshlet_bounds();
  TriangleSetup setup(view, draw, range.instance, bins);
  for (int first = range.first; const unsigned chosen : range.chosen) {
    for (const int lane : SetBits(chosen)) {
      if (const unsigned later = chosen >> lane >> 1; later != 0) {
        const int next = first + lane + 1 + std::countr_zero(later);
        prefetch(&shapes.positions[next], sizeof(MeshletBounds::Positions));
        prefetch(&meshlets[next], offsetof(Meshlet, vertices));
      }
      setup.add(meshlets[first + lane], shapes.positions[first + lane]);
      stats.triangles_drawn += meshlets[first + lane].triangle_count;
    }
    first += MeshletRange::group_size;
  }
  stats.triangles_binned += setup.finish();
}

TESSERA_SIMD_END
