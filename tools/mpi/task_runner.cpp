// Renders a rank's current task on a background thread.
#include "task_runner.h"

#include <chrono>
#include <thread>
#include <utility>

namespace farm {
namespace {

// The longest time for which a message stays unread. A shorter interval takes more CPU time from rendering.
constexpr std::chrono::microseconds poll_interval{500};

}  // namespace

void TaskRunner::start(const Task& task) {
  result_ = std::async(std::launch::async, [this, task] { return execute(task); });
}

std::optional<Payload> TaskRunner::poll() {
  if (is_idle()) std::this_thread::sleep_for(poll_interval);
  if (is_idle() || result_.wait_for(poll_interval) != std::future_status::ready) return std::nullopt;
  return result_.get();
}

Payload TaskRunner::execute(const Task& task) {
  tessera::Settings settings = sequence_.settings();
  if (task.is_region()) settings.region = task.region;
  if (warnings_ == Warnings::dropped) settings.on_warning = nullptr;
  settings.stop_token = stop_.get_token();
  frame_ = sequence_.submit(task.frame, settings, renderer_, std::move(frame_)).get();
  if (task.region.x == 0 && task.region.y == 0) sequence_.annotate(task.frame, settings, renderer_);
  if (task.is_region()) return pack(frame_);
  cli::save_frame(frame_, task.frame, options_.files);
  return {};
}

}  // namespace farm
