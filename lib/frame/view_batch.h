#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "frame/pipeline.h"
#include "frame/sequence.h"
#include "frame/view_workers.h"

namespace tessera {

// The scene and the camera of one view. Both must outlive the call that draws the view.
struct ViewSource {
  const Scene& scene;
  const Camera& camera;
};

// Draws the views of one call, in sequence or in parallel, and remembers what the next call needs of them. Use it
// inside an arena, with validated settings.
class ViewBatch {
 public:
  ViewBatch(const FrameKernels& kernels, SceneCache& scenes, ViewWorkers& workers, int threads)
      : scenes_(scenes),
        workers_(workers),
        shared_(kernels, threads),
        reduced_(kernels, threads),
        sequence_(kernels.resample, shared_, reduced_) {}

  // Returns each view's output images. It may be called more than once for a view, and from any thread.
  using TargetsOf = std::function<FrameView(std::size_t view)>;

  std::vector<Stats> render(std::span<const ViewSource> views, const Settings& settings, const TargetsOf& targets_of);

  Stats refine(int samples, Frame& frame);
  void forget_history();

 private:
  // One call of `render`.
  struct Call {
    std::span<const ViewSource> views;
    const Settings& settings;
    const TargetsOf& targets_of;
    std::vector<Stats> stats;
    std::vector<Outputs> outputs;
  };

  // A path-traced frame that `refine` can add samples to.
  struct Progressive {
    Scene scene;
    Camera camera;
    PreviousView previous;
    Settings settings;
    int paths;
  };

  void draw(Call& call, std::size_t view, Pipeline& pipeline, SceneStructures& structures);
  void draw_in_turn(Call& call);
  void draw_in_parallel(Call& call);
  void remember(const Call& call);
  [[nodiscard]] PreviousView previous_view_of(const Call& call, std::size_t view) const;

  SceneCache& scenes_;
  ViewWorkers& workers_;
  Pipeline shared_, reduced_;
  Sequence sequence_;
  std::vector<PreviousView> last_;  // The views of the last call, if it wrote motion vectors.
  std::optional<Region> last_region_;
  std::optional<Progressive> progressive_;
};

}  // namespace tessera
