// The result of asynchronous rendering.
#pragma once

#include <tessera/export.h>
#include <tessera/frame.h>

#include <atomic>
#include <future>
#include <memory>

namespace tessera {

/// A future for a frame from `Renderer::submit`. The frame is rendered even if its future is destroyed.
class TESSERA_API FutureFrame {
 public:
  FutureFrame() = default;

  /// True if this future refers to a frame that `get` has not yet returned.
  [[nodiscard]] bool valid() const { return frame_.valid(); }

  /// Waits up to `wait_ms` milliseconds, and returns true if the future is valid and `get` would not block. Any value
  /// is allowed; infinity waits until the frame ends.
  [[nodiscard]] bool ready(double wait_ms = 0) const;

  /// Waits for the frame and moves it out. Throws the exception that `render` would have thrown, or `Cancelled`.
  [[nodiscard]] Frame get();

  /// Requests cancellation, and returns at once. A frame that is nearly finished may still complete.
  void cancel();

 private:
  friend class FrameQueue;
  [[nodiscard]] bool is_orphan() const;

  std::future<Frame> frame_;
  std::shared_ptr<std::atomic<bool>> cancelled_;
  double waited_ms_ = 0;
  int fork_depth_ = 0;
};

}  // namespace tessera
