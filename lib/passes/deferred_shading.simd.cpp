#include "passes/deferred_shading.simd.h"

#include <optional>

#include "core/bits.h"
#include "integrators/shadow_catcher.simd.h"
#include "integrators/whitted.simd.h"
#include "passes/transmission.simd.h"
#include "passes/transparency.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "shade/geometry/attributes.simd.h"
#include "shade/geometry/collect.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"
#include "temporal/reuse.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void find_surfaces(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  resolve(job.snapshot, wave);
  worker.stats.ms.resolve += watch.lap();
}

void add_untraced_light(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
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

// Takes the blocks of a tile through the shader. Each has a wave to itself if their traced light is sampled together.
class TileShader {
 public:
  TileShader(const FrameJob& job, Worker& worker, Stopwatch& watch) : job_(job), worker_(worker), watch_(watch) {
    if (job.reuse != nullptr) reuse_.emplace(*job.reuse, job.snapshot, worker.visibility, worker.reused);
  }

  void shade_all() {
    constexpr unsigned all_blocks = (1u << children) - 1;
    if (!reuse_) return shade_blocks(all_blocks);
    shade_blocks(reuse_->probes());
    reuse_->judge();
    shade_blocks(all_blocks & ~reuse_->probes());
  }

 private:
  void shade_blocks(unsigned blocks) {
    if (job_.plan == nullptr) {
      for (const int block : SetBits(blocks)) {
        if (start(block, 0)) trace({worker_.waves.data(), 1}, nullptr);
        finish(block, 0);
      }
      return;
    }
    bool needs_rays = false;
    for (Wave& wave : worker_.waves) wave.batch.count = 0;
    for (const int block : SetBits(blocks)) needs_rays |= start(block, block);
    if (needs_rays) {
      SparseLight sparse(*job_.plan, job_.snapshot, worker_.visibility, worker_.waves, *worker_.sparse,
                         worker_.interpolated);
      trace(worker_.waves, &sparse);
    }
    for (const int block : SetBits(blocks)) finish(block, block);
  }

  // All that comes before rays. Says whether any sample needs them.
  bool start(int block, int seat) {
    Wave& wave = worker_.waves[seat];
    wave.batch.count = 0;
    job_.film.prefetch(job_.film.targets.color, child_corner(worker_.visibility.corner, block, block_size), block_size);
    if ((worker_.visibility.drawn_blocks >> block & 1) == 0) return false;
    worker_.stats.samples_shaded += collect(job_.snapshot.view, worker_.visibility, block, wave);
    if (!reuse_) {
      find_surfaces(job_, wave, worker_, watch_);
      add_untraced_light(job_, wave, worker_, watch_);
      return job_.snapshot.effects.traced();
    }
    Recollection& memory = worker_.recollections[seat];
    worker_.stats.ms.resolve += watch_.lap();
    const bool needs_surfaces = reuse_->before_resolve(block, wave, memory);
    worker_.stats.ms.reuse += watch_.lap();
    if (needs_surfaces) find_surfaces(job_, wave, worker_, watch_);
    if (reuse_->before_light(wave, memory)) add_untraced_light(job_, wave, worker_, watch_);
    return job_.snapshot.effects.traced() && reuse_->before_rays(wave, memory);
  }

  void trace(std::span<Wave> waves, SparseLight* sparse) {
    add_traced_light(job_, waves, sparse, worker_);
    worker_.stats.ms.trace += watch_.lap();
  }

  void finish(int block, int seat) {
    Wave& wave = worker_.waves[seat];
    if (reuse_) {
      wave.batch.count > 0 ? reuse_->finish(block, wave, worker_.recollections[seat]) : reuse_->finish_empty(block);
      worker_.stats.ms.reuse += watch_.lap();
    }
    if (wave.batch.count > 0) run_shader(job_, wave, worker_, watch_);
    write_pixels(job_, block, wave, worker_, watch_);
  }

  const FrameJob& job_;
  Worker& worker_;
  Stopwatch& watch_;
  std::optional<TileReuse> reuse_;
};

}  // namespace

void shade(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch) {
  find_surfaces(job, wave, worker, watch);
  add_untraced_light(job, wave, worker, watch);
  if (job.snapshot.effects.traced()) {
    add_traced_light(job, {&wave, 1}, nullptr, worker);
    worker.stats.ms.trace += watch.lap();
  }
  run_shader(job, wave, worker, watch);
}

void shade_tile(const FrameJob& job, Worker& worker, Stopwatch& watch) { TileShader(job, worker, watch).shade_all(); }

TESSERA_SIMD_END
