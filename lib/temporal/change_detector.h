// What has changed from one frame of a sequence to the next.
#pragma once

#include <tessera/settings.h>

#include <optional>
#include <vector>

#include "scene/cut_detector.h"
#include "scene/scene_data.h"
#include "temporal/sparse_depth.h"

namespace tessera {

struct Change {
  bool cut = true;                       // nothing of the last frame can be used
  bool is_static = false;                // nothing at all has changed
  bool appearance_changed = false;       // a light or a material has, or an instance has another mesh
  bool affects_all_surfaces = false;     // and it reaches all surfaces
  double amount = 1;                     // as `Stats::change`
  std::vector<Bounds> changed_bounds{};  // where changed instances and lamps were, and are
};

// The pixels around those corners of a box that lie before a camera, within the frame.
Eigen::AlignedBox2d screen_bounds(const Bounds& box, const Camera& camera, Size size);

class ChangeDetector {
 public:
  // The next frame is a cut, unless `remember` comes first.
  Change compare(const Scene& scene, const Camera& camera, const Settings& settings);

  // Keeps what the next `compare` needs of a finished frame. It takes the `depth`, and leaves its own earlier one
  // there.
  void remember(const Scene& scene, const Camera& camera, const Settings& settings, SparseDepth& depth);
  void forget() { last_.reset(); }

 private:
  struct FrameInputs {
    Scene scene;
    Camera camera;
    Settings settings;
  };

  // Gives `cuts` the depth samples of the last frame. Returns their greatest displacement, or 1 if there are none.
  double reproject_sparse_depth(const FrameInputs& last, const SceneData& now, CutDetector& cuts) const;

  std::optional<FrameInputs> last_;
  SparseDepth sparse_depth_;
  SeenEdits instances_, meshes_, materials_, lights_;
};

}  // namespace tessera
