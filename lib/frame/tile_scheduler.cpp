#include "frame/tile_scheduler.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/threads.h"

namespace tessera {
namespace {

// Small tasks are grouped into about this many for each thread. More groups balance the threads better.
constexpr std::size_t tasks_per_thread = 64;
constexpr std::size_t indices_between_checks = 16;  // A group can be long, so it checks for an interrupt as it goes.

// Reading the clock at every stage of every block would slow a frame by several per cent, so a large frame times
// only about this many of its tiles.
constexpr int timed_tiles = 48;

// The memory that one round of binning may fill: a fixed part and a part for each sample, which the threads share, and
// the least that one thread gets. More memory saves rounds, each of which rasterizes the visible triangles once more.
constexpr std::size_t round_bytes = std::size_t{48} << 20, round_bytes_per_sample = 32;
constexpr std::size_t min_round_bytes_per_thread = std::size_t{8} << 20;

constexpr int finished_tile = -1;

}  // namespace

void TileScheduler::begin_frame(const FrameContext& frame) {
  const Size size = frame.snapshot.view.size;
  plan_ = &frame.plan;
  grid_ = {divide_up(size.width, tile_size), divide_up(size.height, tile_size)};
  timing_step_ = static_cast<int>(area_of(plan_->window.size()) / (tile_size * tile_size * timed_tiles)) | 1;
  for (WorkerSlot& slot : slots_) slot.joined = false;
}

TileScheduler::Tiles TileScheduler::tiles_in(const Window& window) const {
  Tiles tiles;
  for (int y = window.top; y < window.bottom; y += tile_size) {
    for (int x = window.left; x < window.right; x += tile_size)
      tiles.push_back(y / tile_size * grid_.width + x / tile_size);
  }
  return tiles;
}

ThreadScratch& TileScheduler::begin_task() {
  WorkerSlot& slot = slots_[thread_index()];
  if (!slot.joined) {
    if (!slot.scratch) slot.scratch = std::make_unique<ThreadScratch>();
    slot.scratch->reserve(*plan_);
    slot.scratch->bins.reset(grid_.width, grid_.height);
    start_round(*slot.scratch);
    slot.scratch->stats = {};
    slot.joined = true;
  }
  return *slot.scratch;
}

// A round also takes at least half as much as the last one kept, so that the time stays linear in the triangles.
void TileScheduler::start_round(ThreadScratch& scratch) const {
  const auto samples = static_cast<std::size_t>(area_of(plan_->window.size())) * plan_->msaa;
  const std::size_t share = (round_bytes + round_bytes_per_sample * samples) / slots_.size(),
                    kept = scratch.bins.bytes();
  scratch.bin_capacity = kept + std::max({share, min_round_bytes_per_thread, kept / 2});
  scratch.kept_bins.reset(grid_.width, grid_.height);
}

void TileScheduler::start_next_round() {
  parallel_for(slots_.size(), [&](std::size_t i) {
    if (!slots_[i].joined) return;
    ThreadScratch& scratch = *slots_[i].scratch;
    scratch.bins.assign(scratch.kept_bins);
    start_round(scratch);
  });
}

TileStatus TileScheduler::run_tile(FrameKernels::TileKernel kernel, const TileJob& job, int tile) {
  const int x = tile % grid_.width, y = tile / grid_.width;
  return kernel(job, {tile, {x * tile_size, y * tile_size}, (x + 2 * y) % timing_step_ == 0}, begin_task());
}

TileScheduler::Tiles TileScheduler::run(FrameKernels::TileKernel kernel, const TileJob& job, Tiles tiles) {
  parallel_for(tiles.size(), [&](std::size_t i) {
    if (run_tile(kernel, job, tiles[i]) == TileStatus::finished) tiles[i] = finished_tile;
  });
  std::erase(tiles, finished_tile);
  return tiles;
}

TileScheduler::Tiles TileScheduler::run(FrameKernels::TileKernel kernel, const TileJob& job, Tiles tiles,
                                        Forwarder& forwarder) {
  std::size_t begun = 0;
  while (forwarder.missing() > 0 && begun < tiles.size()) {
    begun += parallel_while(std::min(forwarder.missing(), tiles.size() - begun), [&, first = begun](std::size_t i) {
      int& tile = tiles[first + i];
      if (run_tile(kernel, job, tile) == TileStatus::finished)
        forwarder.mark_finished(std::exchange(tile, finished_tile));
      return !forwarder.is_late();
    });
    forwarder.forward_if_due();
  }
  const Tiles rest = run(kernel, job, {tiles.begin() + static_cast<std::ptrdiff_t>(begun), tiles.end()});
  tiles.resize(begun);
  std::erase(tiles, finished_tile);
  tiles.insert(tiles.end(), rest.begin(), rest.end());
  return tiles;
}

void TileScheduler::for_each_block(const Window& window, const std::function<void(Point, ThreadScratch&)>& task) {
  const std::size_t across = divide_up(window.size().width, block_size);
  parallel_for(across * divide_up(window.size().height, block_size), [&](std::size_t i) {
    task({window.left + static_cast<int>(i % across) * block_size,
          window.top + static_cast<int>(i / across) * block_size},
         begin_task());
  });
}

void TileScheduler::for_each_index(std::size_t count, const std::function<void(std::size_t, ThreadScratch&)>& task) {
  parallel_for(count, count / (tasks_per_thread * slots_.size()) + 1, [&](std::size_t begin, std::size_t end) {
    ThreadScratch& scratch = begin_task();
    for (std::size_t i = begin; i < end; ++i) {
      if ((i - begin) % indices_between_checks == indices_between_checks - 1) check_interrupt();
      task(i, scratch);
    }
  });
}

std::vector<const Bins*> TileScheduler::bins() const {
  std::vector<const Bins*> all;
  for (const WorkerSlot& slot : slots_) {
    if (slot.joined) all.push_back(&slot.scratch->bins);
  }
  return all;
}

void TileScheduler::add_thread_stats(double tile_ms, Stats& stats) const {
  constexpr std::array counters{&Stats::triangles_drawn,     &Stats::triangles_binned,
                                &Stats::samples_shaded,      &Stats::rays,
                                &Stats::pixels_interpolated, &Stats::pixels_reused};
  constexpr std::array tile_stages{&Timings::cull,  &Timings::raster, &Timings::resolve, &Timings::light,
                                   &Timings::trace, &Timings::reuse,  &Timings::encode};
  Timings timed;
  for (const WorkerSlot& slot : slots_) {
    if (!slot.joined) continue;
    const Stats& part = slot.scratch->stats;
    for (const auto counter : counters) stats.*counter += part.*counter;
    for (const auto stage : tile_stages) {
      timed.*stage += part.ms.*stage;
      timed.total += part.ms.*stage;
    }
  }
  for (const auto stage : tile_stages) stats.ms.*stage += timed.total > 0 ? timed.*stage * tile_ms / timed.total : 0;
}

}  // namespace tessera
