#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "frame/pipeline.h"
#include "frame/sequence.h"

namespace tessera {

// Draws the views of one call, in sequence or in parallel, and remembers what the next call needs of them. Use it
// inside an arena, with validated settings.
class ViewBatch {
 public:
  ViewBatch(const FrameKernels& kernels, InstanceBvh& bvh, LazyTracer& tracer, int threads)
      : kernels_(kernels),
        instance_bvh_(bvh),
        tracer_(tracer),
        shared_(kernels, bvh, tracer, threads),
        reduced_(kernels, bvh, tracer, threads),
        thread_pipelines_(threads),
        sequence_(kernels.resample, shared_, reduced_) {}

  // `targets_of` is called once for each view, from any thread.
  std::vector<Stats> render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings,
                            const std::function<FrameView(std::size_t view)>& targets_of);

  Stats refine(int samples, Frame& frame);
  void forget_history();

 private:
  // A path-traced frame that `refine` can add samples to.
  struct Progressive {
    Scene scene;
    Camera camera;
    PreviousView previous;
    Settings settings;
    int paths;
  };

  [[nodiscard]] PreviousView previous_view_of(std::size_t view, std::span<const Camera> cameras,
                                              const Settings& settings) const;
  [[nodiscard]] bool can_draw_in_parallel(std::size_t views, const Settings& settings) const;
  Pipeline& thread_pipeline();

  const FrameKernels& kernels_;
  InstanceBvh& instance_bvh_;
  LazyTracer& tracer_;
  Pipeline shared_, reduced_;
  // One for each thread, for views that are drawn in parallel.
  std::vector<std::unique_ptr<Pipeline>> thread_pipelines_;
  Sequence sequence_;
  std::optional<Moment> last_;  // The cameras and the scene of the last call, if it wrote motion vectors.
  std::optional<Region> last_region_;
  std::optional<Progressive> progressive_;
};

}  // namespace tessera
