// Asynchronous execution of render tasks.
#pragma once

#include <tessera/renderer.h>

#include <future>
#include <optional>
#include <stop_token>

#include "frame_sequence.h"
#include "tasks.h"

namespace farm {

// Every rank finds the same damaged textures, so only one of them warns.
enum class Warnings { printed, dropped };

// Runs one task at a time on a background thread, so that the rank can handle messages meanwhile. Every rank has one
// runner.
class TaskRunner {
 public:
  // Loads the scene.
  TaskRunner(const cli::Options& options, Warnings warnings)
      : options_(options), warnings_(warnings), sequence_(options), renderer_(options.renderer) {}

  // Cancels the frame that is being rendered, if any.
  ~TaskRunner() { stop_.request_stop(); }

  [[nodiscard]] cli::FrameSequence& sequence() { return sequence_; }
  [[nodiscard]] bool is_idle() const { return !result_.valid(); }

  void start(const Task& task);

  // Waits briefly for the task. If the task is finished, returns a region's pixels, or an empty payload for a whole
  // frame, which the runner has already saved. Rethrows the task's exception.
  std::optional<Payload> poll();

 private:
  Payload execute(const Task& task);

  const cli::Options& options_;
  Warnings warnings_;
  cli::FrameSequence sequence_;
  tessera::Renderer renderer_;
  tessera::Frame frame_;
  std::stop_source stop_;
  std::future<Payload> result_;  // declared last, so that its thread ends before the other members are destroyed
};

}  // namespace farm
