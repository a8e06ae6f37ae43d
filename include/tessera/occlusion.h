// Stand-alone occlusion culling of bounding boxes.
#pragma once

#include <tessera/camera.h>
#include <tessera/export.h>
#include <tessera/geometry.h>
#include <tessera/image.h>
#include <tessera/renderer.h>

#include <memory>
#include <span>
#include <vector>

namespace tessera {

/// Occlusion culling by depth reprojection, for use with another renderer. `Renderer` does its own occlusion culling.
///
/// The result is a **prediction**: a box reported as hidden can be visible, after objects move or after a disocclusion.
/// For an exact result, use two phases. Draw the boxes reported as visible. Then test the other boxes against the new
/// depth buffer, passing the new camera as both cameras, and draw those that are now visible. When both cameras are the
/// same, the test is conservative: a box that covers a pixel's centre in front of that pixel's depth is never reported
/// as hidden.
///
/// The predictor reuses its working memory between calls. Calls from several threads are serialized.
class TESSERA_API OcclusionPredictor {
 public:
  /// `options.frames_in_flight` has no effect, since all calls are synchronous.
  explicit OcclusionPredictor(const RendererOptions& options = {});
  OcclusionPredictor(OcclusionPredictor&&) noexcept;
  OcclusionPredictor& operator=(OcclusionPredictor&&) noexcept;
  ~OcclusionPredictor();

  /// Returns, for each box, whether `camera` probably sees the box in an image of the same size as `depth`. `depth` is
  /// view-space depth as in `Frame::depth`, rendered from `depth_camera`. A pixel whose depth is not finite or not
  /// above 0 occludes nothing. An empty box is not visible. Throws `ArgumentError` if `depth` is empty or larger than
  /// the maximum frame size, or if a camera has lens distortion, or is a fisheye or equirectangular.
  [[nodiscard]] std::vector<bool> visible(ImageView<const float> depth, const Camera& depth_camera,
                                          const Camera& camera, std::span<const Bounds> boxes);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tessera
