#include "api/frame_queue.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/check.h"
#include "core/platform/fork.h"
#include "core/stopwatch.h"

namespace tessera {

bool FutureFrame::is_orphan() const { return fork_depth_ != fork_depth(); }

bool FutureFrame::ready(double wait_ms) const {
  constexpr double longest_ms = 1e12;  // This is decades, but does not overflow the clock.
  const std::chrono::duration<double, std::milli> wait(wait_ms > 0 ? std::min(wait_ms, longest_ms) : 0);
  return valid() && (is_orphan() || frame_.wait_for(wait) == std::future_status::ready);
}

Frame FutureFrame::get() {
  require(valid(), "the future has no frame, or it has been taken");
  require(!is_orphan(), "the frame was submitted before a fork, so only the parent gets it");
  Stopwatch watch;
  Frame frame = frame_.get();
  frame.stats.ms.caller_waited = waited_ms_ + watch.lap();
  return frame;
}

void FutureFrame::cancel() {
  if (cancelled_) *cancelled_ = true;
}

FrameQueue::FrameQueue(int capacity) : capacity_(capacity) {
  require(capacity >= 1, "the number of frames in flight must be at least 1, but is ", capacity);
}

FrameQueue::~FrameQueue() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
    for (const Entry& entry : entries_) *entry.cancelled = true;
  }
  changed_.notify_all();
  thread_.join();
}

FutureFrame FrameQueue::push(Work work) {
  Stopwatch watch;
  Entry entry{std::move(work), {}, std::make_shared<std::atomic<bool>>(false)};
  FutureFrame future;
  future.frame_ = entry.frame.get_future();
  future.cancelled_ = entry.cancelled;
  future.fork_depth_ = fork_depth();

  std::unique_lock lock(mutex_);
  if (!thread_.joinable()) thread_ = std::thread([this] { serve(); });
  changed_.wait(lock, [&] { return entries_.size() < capacity_; });
  entries_.push_back(std::move(entry));
  changed_.notify_all();
  future.waited_ms_ = watch.lap();
  return future;
}

void FrameQueue::drain() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&, pushed = finished_ + entries_.size()] { return finished_ >= pushed; });
}

void FrameQueue::serve() {
  for (std::unique_lock lock(mutex_);;) {
    Stopwatch idle;
    changed_.wait(lock, [&] { return closing_ || !entries_.empty(); });
    if (entries_.empty()) return;
    Entry& entry = entries_.front();
    const double waited_ms = idle.lap();

    lock.unlock();
    try {
      if (*entry.cancelled) throw Cancelled();
      Frame frame = std::exchange(entry.work, nullptr)(*entry.cancelled);
      frame.stats.ms.renderer_waited = waited_ms;
      entry.frame.set_value(std::move(frame));
    } catch (...) {
      entry.work = nullptr;
      entry.frame.set_exception(std::current_exception());
    }
    lock.lock();

    entries_.pop_front();
    ++finished_;
    changed_.notify_all();
  }
}

}  // namespace tessera
