#include "passes/binning.simd.h"

#include <bit>
#include <cstddef>

#include "core/bits.h"
#include "core/prefetch.h"
#include "raster/distorted_setup.simd.h"
#include "raster/setup.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void prefetch_meshlet(const MeshData& mesh, const Meshlet& meshlet) {
  prefetch(mesh.meshlet_geometry().positions(meshlet)[0], 3 * sizeof(float) * meshlet.vertex_count);
  prefetch(mesh.meshlets().corners(meshlet, 0), std::size_t{3} * meshlet.triangle_count);
  prefetch(mesh.meshlets().triangles(meshlet), sizeof(int) * meshlet.triangle_count);
}

}  // namespace

void bin_meshlets(const ViewConstants& view, const Draw& draw, const MeshletRange& range, Bins& bins, Stats& stats) {
  const Meshlets& meshlets = draw.mesh->meshlets();
  TriangleSetup setup(view, draw, range.instance, bins);
  for (int first = range.first; const unsigned chosen : range.chosen) {
    for (const int lane : SetBits(chosen)) {
      if (const unsigned later = chosen >> lane >> 1; later != 0)
        prefetch_meshlet(*draw.mesh, meshlets[first + lane + 1 + std::countr_zero(later)]);
      if (view.distortion) [[unlikely]] {
        add_distorted_meshlet(view, draw, meshlets[first + lane], setup);
      } else {
        setup.add(meshlets[first + lane]);
      }
      stats.triangles_drawn += meshlets[first + lane].triangle_count;
    }
    first += MeshletRange::group_size;
  }
  stats.triangles_binned += setup.finish();
}

TESSERA_SIMD_END
