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

/// Occlusion culling by depth warping, for use with another renderer. `Renderer` does this by itself.
///
/// Its answer is a **prediction**: a box that it calls hidden can show, where things have moved or a gap has opened.
/// To confirm it, draw what it calls visible. Then ask again about the rest, with that new depth and the new camera in
/// both places, and draw what is visible now. With one camera in both places, no box that covers a pixel's centre in
/// front of its depth is called hidden.
///
/// It keeps its working memory between calls. Calls from several threads take turns.
class TESSERA_API OcclusionPredictor {
 public:
  /// It has no frames in flight.
  explicit OcclusionPredictor(const RendererOptions& options = {});
  OcclusionPredictor(OcclusionPredictor&&) noexcept;
  OcclusionPredictor& operator=(OcclusionPredictor&&) noexcept;
  ~OcclusionPredictor();

  /// For each box, whether `camera` probably sees it in a picture of the same size as `depth`.
  /// `depth` is as `Frame::depth`, taken by `depth_camera`. Where it is not finite or not above 0, nothing occludes.
  /// An empty box is not visible. Throws `ArgumentError` if `depth` is empty, or larger than a frame can be, and
  /// for a lens with distortion.
  [[nodiscard]] std::vector<bool> visible(ImageView<const float> depth, const Camera& depth_camera,
                                          const Camera& camera, std::span<const Bounds> boxes);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tessera
