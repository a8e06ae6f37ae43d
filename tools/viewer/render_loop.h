// The viewer's asynchronous render loop.
#pragma once

#include <tessera/tessera.h>

#include <mutex>
#include <optional>
#include <string>

#include "render_options.h"

namespace viewer {

// Keeps an image up to date with a scene and a camera, with one frame in flight at a time. When nothing moves, the loop
// renders a frame without approximations, and in `Mode::path` then refines it progressively.
class RenderLoop {
 public:
  // Applies new options and a new size, and cancels the frame in flight.
  void configure(const RenderOptions& options, tessera::Size size);

  // Call this when the scene or the camera has changed.
  void invalidate() { is_stale_ = true; }

  // Advances the loop by one step, and returns true if the image has changed. Throws `tessera::Error` if a frame
  // failed.
  bool update(const tessera::Scene& scene, const tessera::Camera& camera);

  [[nodiscard]] bool is_idle() const { return !is_stale_ && is_exact_ && !future_.valid() && !can_refine(); }
  [[nodiscard]] const tessera::Image<tessera::Rgba8>& image() const { return image_; }

  // Describes the latest frame: its time, its size and the approximations that it used.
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
  tessera::Image<tessera::Rgba8> forwarded_;  // written by the rendering thread, under `mutex_`
  tessera::FutureFrame future_;
  tessera::Renderer renderer_;  // declared last, so that its thread ends before the other members are destroyed
};

}  // namespace viewer
