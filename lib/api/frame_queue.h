#pragma once

#include <tessera/future_frame.h>

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace tessera {

// Draws frames in their order on a thread of its own, which starts with the first. Any thread may use it.
class FrameQueue {
 public:
  using Work = std::function<Frame(const std::atomic<bool>& cancelled)>;

  explicit FrameQueue(int capacity);
  ~FrameQueue();

  // Waits for room.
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
  std::deque<Entry> entries_;  // the first stays while it is drawn
  std::size_t finished_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace tessera
