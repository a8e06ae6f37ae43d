#pragma once

#include <tessera/renderer.h>

#include <atomic>
#include <future>
#include <optional>

#include "frame_sequence.h"
#include "tasks.h"

namespace farm {

// Does one task at a time on another thread, so that its rank can answer letters meanwhile. Every rank has one.
class TaskRunner {
 public:
  // It loads the scene.
  explicit TaskRunner(const cli::Options& options)
      : options_(options), sequence_(options), renderer_(options.renderer) {}

  // It cancels a frame that is still being drawn.
  ~TaskRunner() { cancelling_ = true; }

  [[nodiscard]] const cli::FrameSequence& sequence() const { return sequence_; }
  [[nodiscard]] bool is_idle() const { return !result_.valid(); }

  void start(const Task& task);

  // Waits for a moment. If the task is done by then, it gives the pixels of a piece, or an empty parcel for a frame
  // that it has saved. It throws what the task did.
  std::optional<Payload> poll();

 private:
  Payload execute(const Task& task);

  const cli::Options& options_;
  cli::FrameSequence sequence_;
  tessera::Renderer renderer_;
  tessera::Frame frame_;
  std::atomic<bool> cancelling_ = false;
  std::future<Payload> result_;  // the last, so that its thread ends first
};

}  // namespace farm
