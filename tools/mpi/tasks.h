// Cutting a job into tasks, and putting frames together from their pieces.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <cstdint>
#include <span>
#include <vector>

#include "post.h"

namespace farm {

// A whole frame is saved by the rank that draws it. A piece goes to the dealer.
struct Task {
  [[nodiscard]] bool is_piece() const { return piece != tessera::Region{}; }

  std::uint64_t frame = 0;
  tessera::Region piece{};
};

// The part of the frame that the outputs hold.
tessera::Region output_region(const tessera::Settings& settings);

// Whole frames where there are enough to keep all ranks busy, and else pieces.
std::vector<Task> cut_into_tasks(std::span<const std::size_t> frames, const tessera::Settings& settings, int ranks);

Parcel pack(const tessera::Frame& piece);

// Copies a packed piece to its place in `whole`, which gets its pictures with the first.
void paste(Parcel& pixels, const tessera::Region& piece, const tessera::Settings& settings, tessera::Frame& whole);

}  // namespace farm
