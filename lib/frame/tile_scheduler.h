#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "frame/kernels.h"
#include "temporal/forwarder.h"

namespace tessera {

// Runs the tasks of a frame on the threads of an arena, and owns each thread's scratch memory. Every pass goes through
// it, so it is the one place that sums the threads' counters.
class TileScheduler {
 public:
  using Tiles = std::vector<int>;

  explicit TileScheduler(int threads) : slots_(threads) {}

  [[nodiscard]] int threads() const { return static_cast<int>(slots_.size()); }

  // The context must outlive the frame.
  void begin_frame(const FrameContext& frame);

  // These return the tiles of a window, or of the window that is drawn, row by row.
  [[nodiscard]] Tiles tiles_in(const Window& window) const;
  [[nodiscard]] Tiles all_tiles() const { return tiles_in(plan_->window); }

  // Runs `kernel` for each tile, and returns the tiles that are incomplete.
  Tiles run(FrameKernels::TileKernel kernel, const TileJob& job, Tiles tiles);

  // Like the overload above, but tiles start in the given order until the forwarder has delivered its intermediate
  // image.
  Tiles run(FrameKernels::TileKernel kernel, const TileJob& job, Tiles tiles, Forwarder& forwarder);

  // Runs `task` for each block of a window.
  void for_each_block(const Window& window, const std::function<void(Point corner, ThreadScratch& scratch)>& task);

  // Runs `task` for each index below `count`, in groups that are large enough to outweigh their start.
  void for_each_index(std::size_t count, const std::function<void(std::size_t index, ThreadScratch& scratch)>& task);

  // Returns the bins of the threads that have worked on this frame.
  [[nodiscard]] std::vector<const Bins*> bins() const;

  // Replaces each thread's bins by its `kept_bins`, which starts a new round of binning.
  void start_next_round();

  // Adds the threads' counts. The `tile_ms` that the tile passes took is divided as the timed tiles divided theirs.
  void add_thread_stats(double tile_ms, Stats& stats) const;

 private:
  // A thread makes its own scratch memory when it gets its first task, so that the memory is local to it.
  struct alignas(64) WorkerSlot {
    std::unique_ptr<ThreadScratch> scratch;
    bool joined = false;  // True if the thread has worked on this frame.
  };

  // Returns the calling thread's scratch memory.
  ThreadScratch& begin_task();
  void start_round(ThreadScratch& scratch) const;
  TileStatus run_tile(FrameKernels::TileKernel kernel, const TileJob& job, int tile);

  std::vector<WorkerSlot> slots_;
  const FramePlan* plan_ = nullptr;
  Size grid_;            // The frame's size in tiles.
  int timing_step_ = 1;  // One tile in this many is timed.
};

}  // namespace tessera
