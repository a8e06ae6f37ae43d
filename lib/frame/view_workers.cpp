#include "frame/view_workers.h"

#include <algorithm>
#include <atomic>

#include "core/threads.h"

namespace tessera {
namespace {

// Larger views keep all threads busy with their tiles, and each worker would need the buffers of a whole view.
constexpr double max_parallel_view_pixels = 640 * 480;

// With fewer views than threads, this many are drawn at a time, and all threads help with each. More would fill the
// threads better, but each worker has scratch memory for every thread that helps it.
constexpr std::size_t max_shared_views = 8;

}  // namespace

bool ViewWorkers::suit(Size size) const { return workers_.size() > 1 && area_of(size) <= max_parallel_view_pixels; }

void ViewWorkers::for_each(std::size_t count, Size size, const std::function<void(std::size_t, Worker&)>& draw) {
  const bool one_thread_each = suit(size) && count >= workers_.size();
  const std::size_t active = one_thread_each ? workers_.size() : std::min(count, suit(size) ? max_shared_views : 1);
  std::atomic<std::size_t> next = 0;
  parallel_for(active, [&](std::size_t index) {
    const auto draw_remaining = [&] {
      for (std::size_t view = next++; view < count; view = next++) {
        check_interrupt();
        // Otherwise the culling counts would depend on which view the worker happened to draw before.
        worker(index).pipeline.forget_history();
        draw(view, worker(index));
      }
    };
    one_thread_each ? run_serially(draw_remaining) : isolate(draw_remaining);
  });
}

void ViewWorkers::drop_expired_scenes() {
  for (const std::unique_ptr<Worker>& own : workers_) {
    if (own) own->scenes.drop_expired();
  }
}

ViewWorkers::Worker& ViewWorkers::worker(std::size_t index) {
  std::unique_ptr<Worker>& own = workers_[index];
  if (!own) own = std::make_unique<Worker>(kernels_, simd_, static_cast<int>(workers_.size()));
  return *own;
}

}  // namespace tessera
