// Splits a job into tasks, and assembles frames from their regions.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <cstdint>
#include <span>
#include <vector>

#include "communicator.h"

namespace farm {

// A whole frame, which the rank that renders it also saves, or a region of a frame, which is sent to the coordinator.
struct Task {
  [[nodiscard]] bool is_region() const { return region != tessera::Region{}; }

  std::uint64_t frame = 0;
  tessera::Region region{};
};

// Returns the part of the frame that the outputs cover.
tessera::Region output_region(const tessera::Settings& settings);

// Returns one task per frame if there are enough frames to keep all ranks busy, and otherwise splits frames into
// regions.
std::vector<Task> split_into_tasks(std::span<const std::size_t> frames, const tessera::Settings& settings, int ranks);

Payload pack(const tessera::Frame& frame);

// Copies a packed region into `whole`. The first call allocates the images of `whole`.
void unpack(Payload& pixels, const tessera::Region& region, const tessera::Settings& settings, tessera::Frame& whole);

}  // namespace farm
