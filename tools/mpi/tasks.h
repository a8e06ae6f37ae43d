// Cutting a job into tasks, and putting frames together from their pieces.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <cstdint>
#include <span>
#include <vector>

#include "communicator.h"

namespace farm {

// A whole frame is saved by the rank that draws it. A piece goes to the dealer.
struct Task {
  [[nodiscard]] bool is_region() const { return region != tessera::Region{}; }

  std::uint64_t frame = 0;
  tessera::Region region{};
};

// The part of the frame that the outputs hold.
tessera::Region output_region(const tessera::Settings& settings);

// Whole frames where there are enough to keep all ranks busy, and else pieces.
std::vector<Task> split_into_tasks(std::span<const std::size_t> frames, const tessera::Settings& settings, int ranks);

Payload pack(const tessera::Frame& frame);

// Copies a packed piece to its place in `whole`, which gets its pictures with the first.
void unpack(Payload& pixels, const tessera::Region& region, const tessera::Settings& settings, tessera::Frame& whole);

}  // namespace farm
