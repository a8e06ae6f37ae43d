#pragma once

#include <tessera/camera.h>
#include <tessera/frame.h>
#include <tessera/scene.h>
#include <tessera/settings.h>

#include <atomic>
#include <memory>
#include <vector>

#include "cull/culler.h"
#include "frame/kernels.h"
#include "scene/previous_frame.h"
#include "temporal/forwarder.h"
#include "temporal/history.h"
#include "trace/lazy_tracer.h"

namespace tessera {

// What ties a frame to the others of its sequence.
struct TemporalContext {
  const Change& change;
  SparseDepth& sparse_depth;
  History& history;
  float reuse_error;  // see `ReuseJob::max_error`
  Size full_size;     // to which the frame will be scaled
  Forwarder* forwarder = nullptr;
};

// One frame, with valid settings.
struct Request {
  const Scene& scene;
  const Camera& camera;
  const Settings& settings;
  const FrameView& targets;
  const PreviousView& previous;
  const std::atomic<bool>* cancelled = nullptr;  // once it is set, the frame may end with `Cancelled`
  int earlier_paths = 0;                         // to keep, if the last frame was the same one
  const TemporalContext* temporal = nullptr;
};

// Runs the stages of a frame in order, and owns the memory that they use.
class Pipeline {
 public:
  Pipeline(const KernelTable& tasks, InstanceBvh& bvh, LazyTracer& tracer, int threads)
      : tasks_(tasks),
        bvh_(bvh),
        tracer_(tracer),
        culler_(tasks.cull, bvh),
        workers_(threads),
        table_(tasks.summed_area) {}

  // Call it inside an arena of that many threads.
  Stats render(const Request& request);

  SceneFeatures features_of(const Scene& scene);

  void forget_history() { culler_.forget(); }

 private:
  // Each is made by its own thread, when that first gets a task. Only those that joined the frame are read.
  struct alignas(64) WorkerSlot {
    std::unique_ptr<ThreadScratch> scratch;
    bool joined = false;
  };

  // Fills the snapshot, and builds what has changed. Gives what rays need, if there are any.
  TracedScene prepare(const Request& request, const Viewpoint& viewpoint, const FrameOutput& output);

  // Gives the time that its tiles took.
  double draw_tiles(const Request& request, const Viewpoint& viewpoint, FrameJob& job, Stats& stats);

  void start_tiles();
  void queue_all_tiles();
  ThreadScratch& this_worker();
  void bin_triangles(std::span<const MeshletRange> ranges);

  // Leaves in `pending_` the tiles that must wait for late clusters.
  void draw_pending_tiles(const FrameJob& job, const Request& request);
  void draw_glass(FrameJob job, const Request& request);

  void trace_paths(const FrameJob& job, const Request& request, Stats& stats);

  // From the canvas to the film, through the effects of the lens.
  void develop(const Settings& settings, const FrameOutput& output, Stats& stats);

  void add_worker_stats(double tiles_ms, Stats& stats) const;

  const KernelTable& tasks_;
  InstanceBvh& bvh_;
  LazyTracer& tracer_;
  Culler culler_;
  std::vector<WorkerSlot> workers_;
  Snapshot snapshot_;
  Size tiles_;
  std::vector<int> pending_;
  double redrawn_ = 0;  // the share of the tiles that waited for late clusters
  std::vector<const Bins*> bins_;

  // For the frames that need their whole picture at once.
  AccumulationBuffer accumulation_, spare_accumulation_;
  Pyramid behind_glass_;
  SummedArea table_;
};

}  // namespace tessera
