// Detects what has changed from one frame of a sequence to the next.
#pragma once

#include <tessera/settings.h>

#include <optional>
#include <vector>

#include "scene/cut_detector.h"
#include "scene/scene_data.h"
#include "temporal/sparse_depth.h"

namespace tessera {

struct Change {
  bool cut = true;                       // A camera cut: nothing of the previous frame can be used.
  bool is_static = false;                // Nothing at all has changed.
  bool appearance_changed = false;       // A light or a material has changed, or an instance has another mesh.
  bool affects_all_surfaces = false;     // An unbounded light has changed, or the default lighting was switched.
  double amount = 1;                     // See `Stats::change`.
  std::vector<Bounds> changed_bounds{};  // The old and new bounds of changed instances and punctual lights.
};

// Returns the screen-space bounds of those corners of a box that lie in front of the camera, clipped to the frame.
Eigen::AlignedBox2d screen_bounds(const Bounds& box, const Camera& camera, Size size);

class ChangeDetector {
 public:
  // Compares a frame with the remembered one. The next call reports a cut, unless `remember` is called before it.
  Change compare(const Scene& scene, const Camera& camera, const Settings& settings);

  // Stores what the next `compare` needs of a finished frame. It swaps `depth` with the previously stored depth.
  void remember(const Scene& scene, const Camera& camera, const Settings& settings, SparseDepth& depth);
  void forget() { last_.reset(); }

 private:
  struct FrameInputs {
    Scene scene;
    Camera camera;
    Settings settings;
  };

  // Passes the previous frame's depth samples to `cuts`. Returns their largest displacement, or 1 if there are none.
  double reproject_sparse_depth(const FrameInputs& last, const SceneData& now, CutDetector& cuts) const;

  std::optional<FrameInputs> last_;
  SparseDepth sparse_depth_;
  SeenEdits instances_, meshes_, materials_, lights_;
};

}  // namespace tessera
