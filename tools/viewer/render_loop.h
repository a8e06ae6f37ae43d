#pragma once

#include <tessera/tessera.h>

#include <mutex>
#include <optional>
#include <string>

#include "render_options.h"

namespace viewer {

// Keeps a picture up to date with a scene and a camera, one frame in flight at a time. When they rest, it draws the
// exact picture, and then refines that of `path`.
class RenderLoop {
 public:
  // Gives up the frame in flight.
  void configure(const RenderOptions& options, tessera::Size size);

  // The scene or the camera has changed.
  void invalidate() { is_stale_ = true; }

  // Takes a step, and says whether the picture has changed. Throws `tessera::Error` for a frame that failed.
  bool update(const tessera::Scene& scene, const tessera::Camera& camera);

  [[nodiscard]] bool is_idle() const { return !is_stale_ && is_exact_ && !future_.valid() && !can_refine(); }
  [[nodiscard]] const tessera::Image<tessera::Rgba8>& image() const { return image_; }

  // The time and the savings of the last frame.
  [[nodiscard]] std::string status() const;

 private:
  [[nodiscard]] bool can_refine() const;
  void submit(const tessera::Scene& scene, const tessera::Camera& camera);
  bool take_forwarded();

  RenderOptions options_;
  tessera::Settings best_;
  std::optional<tessera::Balancer> balancer_;
  bool is_stale_ = true, is_exact_ = false;
  tessera::Frame frame_;
  tessera::Stats stats_;
  tessera::Image<tessera::Rgba8> image_;

  std::mutex mutex_;
  tessera::Image<tessera::Rgba8> forwarded_;  // from the thread that draws
  tessera::FutureFrame future_;
  tessera::Renderer renderer_;  // the last, so that its thread ends first
};

}  // namespace viewer
