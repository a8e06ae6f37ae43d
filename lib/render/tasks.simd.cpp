#include "render/tasks.h"

#include "core/bits.h"
#include "core/stopwatch.h"
#include "cull/clusters.simd.h"
#include "post/encode.simd.h"
#include "raster/rasterize.simd.h"
#include "raster/setup.simd.h"
#include "shade/alpha.simd.h"
#include "shade/collect.simd.h"
#include "shade/light.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void bin_clusters(const Snapshot& snapshot, const ClusterRange& range, Worker& worker) {
  const Draw& draw = snapshot.draws[range.instance];
  const std::vector<Cluster>& clusters = draw.mesh->clusters();
  const ClusterShapes& shapes = draw.mesh->shapes();
  const Frustum frustum(snapshot.view, draw.to_clip);
  TriangleSetup setup(snapshot, range.instance, worker.bins);

  for (int first = range.begin; first < range.end; first += lanes) {
    const Mask in_view = first_lanes(range.end - first) & clusters_in_view(shapes, first, frustum, draw.eye);
    for (const int lane : SetBits(to_bits(in_view))) {
      setup.add(clusters[first + lane], shapes.positions[first + lane]);
      worker.stats.triangles_drawn += clusters[first + lane].triangle_count;
    }
  }
  worker.stats.triangles_binned += setup.finish();
}

void shade_blocks(const Snapshot& snapshot, const Film& film, Worker& worker, Stopwatch& watch) {
  Timings& ms = worker.stats.ms;
  for (int block = 0; block < children; ++block) {
    const Point corner = child_corner(worker.visibility.corner, block, block_size);
    if ((worker.visibility.drawn_blocks >> block & 1) == 0) {
      fill_background(film, corner, block_size);
    } else {
      worker.stats.samples_shaded += collect(snapshot.view, worker.visibility, block, worker.batch, worker.shares);
      resolve(snapshot, worker.batch, worker.gbuffer);
      ms.resolve += watch.lap();
      light(snapshot.lighting, worker.batch, worker.gbuffer, worker.lamps, worker.radiance);
      ms.light += watch.lap();
      encode(worker.radiance, worker.shares, film, corner);
    }
    ms.encode += watch.lap();
  }
}

void write_depth(const View& view, const VisibilityTile& visibility, const Film& film) {
  for (int block = 0; block < children; ++block) {
    if ((visibility.drawn_blocks >> block & 1) == 0) {
      fill_no_depth(film, child_corner(visibility.corner, block, block_size), block_size);
    } else {
      encode_depth(view, visibility, block, film);
    }
  }
}

void draw_tile(const Snapshot& snapshot, std::span<const Bins* const> bins, const Film& film, const TileTask& task,
               Worker& worker) {
  Timings& ms = worker.stats.ms;
  Stopwatch watch(task.timed);
  const auto entries = worker.order.sort(bins, task.index);
  if (entries.empty()) {
    fill_background(film, task.corner, tile_size);
    fill_no_depth(film, task.corner, tile_size);
    ms.encode += watch.lap();
    return;
  }

  worker.visibility.corner = task.corner;
  rasterize(snapshot, entries, snapshot.view.samples, solid_pixels, worker.visibility);
  ms.raster += watch.lap();
  if (film.wants_color()) shade_blocks(snapshot, film, worker, watch);

  if (film.targets.depth.empty()) return;
  // Depth is taken at the pixel's centre, where MSAA has no sample.
  if (snapshot.view.samples > 1) rasterize(snapshot, entries, 1, solid_pixels, worker.visibility);
  ms.raster += watch.lap();
  write_depth(snapshot.view, worker.visibility, film);
  ms.encode += watch.lap();
}

}  // namespace

extern const Tasks tasks;
const Tasks tasks{bin_clusters, draw_tile};

TESSERA_SIMD_END
