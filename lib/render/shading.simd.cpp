#include "render/shading.simd.h"

#include "post/encode.simd.h"
#include "render/traced_light.simd.h"
#include "shade/collect.simd.h"
#include "shade/light.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void shade_without_rays(const Snapshot& snapshot, Wave& wave, Worker& worker, Stopwatch& watch) {
  resolve(snapshot, wave);
  worker.stats.ms.resolve += watch.lap();
  light(snapshot, wave, worker.lamps);
  worker.stats.ms.light += watch.lap();
}

// Gives false, and an empty wave, for a block in which nothing is drawn.
bool collect_block(const View& view, int block, Wave& wave, Worker& worker) {
  wave.batch.count = 0;
  if ((worker.visibility.drawn_blocks >> block & 1) == 0) return false;
  worker.stats.samples_shaded += collect(view, worker.visibility, block, wave);
  return true;
}

void write_pixels(const Film& film, int block, const Wave& wave, Worker& worker, Stopwatch& watch) {
  const Point corner = child_corner(worker.visibility.corner, block, block_size);
  if (wave.batch.count == 0) {
    fill_background(film, corner, block_size);
  } else {
    encode(wave.radiance, wave.shares, film, corner);
  }
  worker.stats.ms.encode += watch.lap();
}

}  // namespace

void shade(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  shade_without_rays(job.snapshot, wave, worker, watch);
  if (!job.snapshot.effects.any()) return;
  add_traced_light(job, {&wave, 1}, nullptr, worker);
  worker.stats.ms.trace += watch.lap();
}

void shade_tile(const FrameJob& job, Worker& worker, Stopwatch& watch) {
  Wave& wave = worker.waves[0];
  for (int block = 0; block < children; ++block) {
    if (collect_block(job.snapshot.view, block, wave, worker)) shade(job, wave, worker, watch);
    write_pixels(job.film, block, wave, worker, watch);
  }
}

void shade_tile_with_sparse_light(const FrameJob& job, Worker& worker, Stopwatch& watch) {
  for (int block = 0; block < children; ++block) {
    Wave& wave = worker.waves[block];
    if (collect_block(job.snapshot.view, block, wave, worker)) shade_without_rays(job.snapshot, wave, worker, watch);
  }
  SparseLight sparse(*job.plan, job.snapshot, worker.visibility, worker.waves, *worker.sparse, worker.interpolated);
  add_traced_light(job, worker.waves, &sparse, worker);
  worker.stats.ms.trace += watch.lap();
  for (int block = 0; block < children; ++block) write_pixels(job.film, block, worker.waves[block], worker, watch);
}

TESSERA_SIMD_END
