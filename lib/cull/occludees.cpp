#include "cull/occludees.h"

#include <algorithm>
#include <atomic>
#include <limits>

namespace tessera {
namespace {

Rect overlap(const Rect& a, const Rect& b) {
  return {std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right), std::min(a.bottom, b.bottom)};
}

float farthest_in(const Rect& patches, const HiZBuffer& grid) {
  float least = std::numeric_limits<float>::max();
  for (int y = patches.top; y <= patches.bottom; ++y) {
    for (int x = patches.left; x <= patches.right; ++x)
      least = std::min(least, grid.reversed_z[y * grid.size.width + x]);
  }
  return least;
}

}  // namespace

void Occludees::assign(std::vector<Occludee> occludees, Size frame) {
  occludees_ = std::move(occludees);
  shows_.assign(occludees_.size(), 0);
  frame_ = frame;
  const int across = divide_up(frame.width, tile_size);
  by_tile_.resize(static_cast<std::size_t>(across) * divide_up(frame.height, tile_size));
  for (std::vector<int>& list : by_tile_) list.clear();
  for (int i = 0; i < std::ssize(occludees_); ++i) {
    const Rect& pixels = occludees_[i].box.pixels;
    if (pixels.empty()) continue;
    for (int y = pixels.top / tile_size; y <= pixels.bottom / tile_size; ++y) {
      for (int x = pixels.left / tile_size; x <= pixels.right / tile_size; ++x) by_tile_[y * across + x].push_back(i);
    }
  }
}

bool Occludees::show_in(Point tile, const HiZBuffer& grid) {
  const std::vector<int>& list = by_tile_[tile.y / tile_size * divide_up(frame_.width, tile_size) + tile.x / tile_size];
  if (list.empty()) return false;
  const Rect patches = hiz_texels_under({tile.x, tile.y, tile.x + tile_size - 1, tile.y + tile_size - 1}, 0, frame_);
  const float farthest = farthest_in(patches, grid);
  bool any = false;
  for (const int i : list) {
    const ScreenBox& box = occludees_[i].box;
    if (box.nearest < farthest ||
        box.nearest < farthest_in(overlap(patches, hiz_texels_under(box.pixels, 0, frame_)), grid))
      continue;
    std::atomic_ref(shows_[i]).store(1, std::memory_order_relaxed);
    any = true;
  }
  return any;
}

std::vector<BvhItem> Occludees::showing() const {
  std::vector<BvhItem> parts;
  for (std::size_t i = 0; i < occludees_.size(); ++i) {
    if (shows_[i] != 0) parts.push_back(occludees_[i].part);
  }
  std::ranges::sort(parts);
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  return parts;
}

}  // namespace tessera
