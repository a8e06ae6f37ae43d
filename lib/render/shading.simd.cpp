#include "render/shading.simd.h"

#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "render/backdrop.simd.h"
#include "render/blending.simd.h"
#include "render/traced_light.simd.h"
#include "shade/attributes.simd.h"
#include "shade/collect.simd.h"
#include "shade/light.simd.h"
#include "shade/resolve.simd.h"
#include "shade/see_through.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void shade_without_rays(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  resolve(job.snapshot, wave);
  worker.stats.ms.resolve += watch.lap();
  light(job.snapshot, wave, worker.lamps);
  if (job.behind_glass != nullptr) see_through(job.snapshot.view, *job.behind_glass, wave);
  worker.stats.ms.light += watch.lap();
}

void run_shader(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  if (job.shader == nullptr) return;
  describe(job.snapshot, wave.batch, {.motion = false, .material = true}, worker.attributes);
  worker.shader_input->run(*job.shader, job.snapshot, worker.attributes, wave);
  worker.stats.ms.light += watch.lap();
}

// Gives false, and an empty wave, for a block in which nothing is drawn.
bool collect_block(const View& view, int block, Wave& wave, Worker& worker) {
  wave.batch.count = 0;
  if ((worker.visibility.drawn_blocks >> block & 1) == 0) return false;
  worker.stats.samples_shaded += collect(view, worker.visibility, block, wave);
  return true;
}

// Puts a block's opaque surfaces between its blended ones and the backdrop.
void compose_block(const FrameJob& job, int block, bool blended, Wave& wave, Worker& worker, Stopwatch& watch) {
  const Point corner = child_corner(worker.visibility.corner, block, block_size);
  BlockSums own;
  BlockSums& sums = blended ? worker.blended->sums[block] : own;
  if (!blended) clear(sums);
  if (wave.batch.count > 0)
    blended ? add_layer(job, worker.visibility, block, wave, *worker.blended) : add_samples(wave, job.film, sums);
  if (job.snapshot.backdrop.any()) {
    worker.stats.ms.encode += watch.lap();
    add_backdrop(job, worker.visibility, block, sums, worker.stats);
    (job.snapshot.backdrop.ground ? worker.stats.ms.trace : worker.stats.ms.light) += watch.lap();
  }
  job.canvas != nullptr ? job.canvas->put(sums, corner, plane::lit, plane::glow) : encode(sums, job.film, corner);
}

void write_pixels(const FrameJob& job, int block, Wave& wave, Worker& worker, Stopwatch& watch) {
  const Point corner = child_corner(worker.visibility.corner, block, block_size);
  if (corner.x >= job.snapshot.view.size.width || corner.y >= job.snapshot.view.size.height) return;
  const bool blended = job.snapshot.effects.blending && (worker.blended->blocks >> block & 1) != 0;
  if (blended || job.composes()) {
    compose_block(job, block, blended, wave, worker, watch);
  } else if (wave.batch.count == 0) {
    fill_background(job.film, corner, block_size);
  } else {
    encode(wave.radiance, wave.shares, job.film, corner);
  }
  worker.stats.ms.encode += watch.lap();
}

}  // namespace

void shade(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  shade_without_rays(job, wave, worker, watch);
  if (job.snapshot.effects.traced()) {
    add_traced_light(job, {&wave, 1}, nullptr, worker);
    worker.stats.ms.trace += watch.lap();
  }
  run_shader(job, wave, worker, watch);
}

void shade_tile(const FrameJob& job, Worker& worker, Stopwatch& watch) {
  Wave& wave = worker.waves[0];
  for (int block = 0; block < children; ++block) {
    if (collect_block(job.snapshot.view, block, wave, worker)) shade(job, wave, worker, watch);
    write_pixels(job, block, wave, worker, watch);
  }
}

void shade_tile_with_sparse_light(const FrameJob& job, Worker& worker, Stopwatch& watch) {
  for (int block = 0; block < children; ++block) {
    Wave& wave = worker.waves[block];
    if (collect_block(job.snapshot.view, block, wave, worker)) shade_without_rays(job, wave, worker, watch);
  }
  SparseLight sparse(*job.plan, job.snapshot, worker.visibility, worker.waves, *worker.sparse, worker.interpolated);
  add_traced_light(job, worker.waves, &sparse, worker);
  worker.stats.ms.trace += watch.lap();
  for (int block = 0; block < children; ++block) {
    run_shader(job, worker.waves[block], worker, watch);
    write_pixels(job, block, worker.waves[block], worker, watch);
  }
}

TESSERA_SIMD_END
