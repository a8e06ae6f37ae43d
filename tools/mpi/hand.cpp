#include "hand.h"

#include <chrono>
#include <thread>
#include <utility>

namespace farm {
namespace {

// The longest that a letter lies unread. Less takes more time from drawing.
constexpr std::chrono::microseconds moment{500};

}  // namespace

void Hand::start(const Task& task) {
  result_ = std::async(std::launch::async, [this, task] { return work(task); });
}

std::optional<Parcel> Hand::wait() {
  if (is_free()) std::this_thread::sleep_for(moment);
  if (is_free() || result_.wait_for(moment) != std::future_status::ready) return std::nullopt;
  return result_.get();
}

Parcel Hand::work(const Task& task) {
  constexpr int patience_ms = 50;
  tessera::Settings settings = shots_.settings();
  if (task.is_piece()) settings.region = task.piece;
  tessera::FutureFrame drawing = shots_.submit(task.frame, settings, renderer_, std::move(frame_));
  while (!drawing.ready(patience_ms)) {
    if (giving_up_) drawing.cancel();
  }
  frame_ = drawing.get();
  if (task.is_piece()) return pack(frame_);
  cli::save_frame(frame_, task.frame, options_.files);
  return {};
}

}  // namespace farm
