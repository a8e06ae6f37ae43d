#pragma once

#include <tessera/export.h>
#include <tessera/frame.h>

#include <atomic>
#include <future>
#include <memory>

namespace tessera {

/// A frame from `Renderer::submit`. It is drawn even if its future is dropped.
class TESSERA_API FutureFrame {
 public:
  FutureFrame() = default;

  /// Whether it stands for a frame that has not been taken yet.
  [[nodiscard]] bool valid() const { return frame_.valid(); }

  /// Whether it is valid and `get` would not wait, after waiting up to `wait_ms` milliseconds for that. Any value is
  /// allowed, and infinity waits to the end.
  [[nodiscard]] bool ready(double wait_ms = 0) const;

  /// Waits for the frame, and takes it. Throws what `render` would have, or `Cancelled`.
  [[nodiscard]] Frame get();

  /// Asks for the frame to be given up, and returns at once. One that is nearly done may still arrive.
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
