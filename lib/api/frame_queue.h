#pragma once

#include <tessera/future_frame.h>

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace tessera {

// Draws submitted frames in order on its own thread, which starts with the first frame. The class is thread-safe.
class FrameQueue {
 public:
  using Work = std::function<Frame(const std::atomic<bool>& cancelled)>;

  explicit FrameQueue(int capacity);
  ~FrameQueue();

  // Adds a frame. It blocks while the queue is full.
  FutureFrame push(Work work);

  // Waits for the frames that have been pushed so far.
  void drain();

 private:
  struct Entry {
    Work work;
    std::promise<Frame> frame;
    std::shared_ptr<std::atomic<bool>> cancelled;
  };

  void serve();

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;  // The first entry stays in the queue while it is drawn.
  std::size_t finished_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace tessera
