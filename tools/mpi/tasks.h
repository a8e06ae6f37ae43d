// Splits a job into tasks, and assembles frames from their regions.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "communicator.h"
#include "pending_frames.h"

namespace farm {

// A whole frame, which the rank that renders it also saves, or a region of a frame, which is sent to the coordinator.
struct Task {
  [[nodiscard]] bool is_region() const { return region != tessera::Region{}; }

  std::uint64_t frame = 0;
  tessera::Region region{};
};

// The tasks of a job: one for each frame if there are enough frames to keep all ranks busy, and otherwise one for each
// region of each frame.
class TaskQueue {
 public:
  TaskQueue(cli::PendingFrames frames, const tessera::Scene& scene, const tessera::Settings& settings, int ranks);

  [[nodiscard]] std::size_t tasks_per_frame() const { return regions_.size(); }
  [[nodiscard]] std::size_t total() const { return frames_.size() * tasks_per_frame(); }

  // Returns the next task, or nothing once all have been taken.
  std::optional<Task> take();

 private:
  cli::PendingFrames frames_;
  std::vector<tessera::Region> regions_;
  std::optional<std::size_t> frame_;  // the frame and the region of the next task
  std::size_t region_ = 0;
};

Payload pack(const tessera::Frame& frame);

// Copies a packed region into `whole`. The first call allocates the images of `whole`.
void unpack(Payload& pixels, const tessera::Region& region, const tessera::Settings& settings, tessera::Frame& whole);

}  // namespace farm
