#include "cull/occludees.h"

#include <algorithm>
#include <atomic>
#include <limits>

namespace tessera {
namespace {

Rect overlap(const Rect& a, const Rect& b) {
  return {std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right), std::min(a.bottom, b.bottom)};
}

float farthest_in(const Rect& texels, const HiZBuffer& hiz) {
  float farthest = std::numeric_limits<float>::max();
  for (int y = texels.top; y <= texels.bottom; ++y) {
    for (int x = texels.left; x <= texels.right; ++x)
      farthest = std::min(farthest, hiz.reversed_z[y * hiz.size.width + x]);
  }
  return farthest;
}

}  // namespace

std::size_t Occludees::bytes_for(std::span<const Occludee> occludees) {
  std::size_t bytes = occludees.size_bytes();
  for (const Occludee& occludee : occludees) {
    const Rect& pixels = occludee.box.pixels;
    if (pixels.empty()) continue;
    bytes += sizeof(int) * (pixels.right / tile_size - pixels.left / tile_size + 1) *
             (pixels.bottom / tile_size - pixels.top / tile_size + 1);
  }
  return bytes;
}

void Occludees::assign(std::vector<Occludee> occludees, Size frame) {
  occludees_ = std::move(occludees);
  visible_.assign(occludees_.size(), 0);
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

bool Occludees::any_visible_in(Point tile, const HiZBuffer& hiz) {
  const std::vector<int>& list = by_tile_[tile.y / tile_size * divide_up(frame_.width, tile_size) + tile.x / tile_size];
  if (list.empty()) return false;
  const Rect texels = hiz_texels_under({tile.x, tile.y, tile.x + tile_size - 1, tile.y + tile_size - 1}, 0, frame_);
  const float farthest = farthest_in(texels, hiz);
  bool any = false;
  for (const int i : list) {
    const ScreenBox& box = occludees_[i].box;
    if (box.nearest < farthest ||
        box.nearest < farthest_in(overlap(texels, hiz_texels_under(box.pixels, 0, frame_)), hiz))
      continue;
    std::atomic_ref(visible_[i]).store(1, std::memory_order_relaxed);
    any = true;
  }
  return any;
}

std::vector<BvhItem> Occludees::visible_items() const {
  std::vector<BvhItem> items;
  for (std::size_t i = 0; i < occludees_.size(); ++i) {
    if (visible_[i] != 0) items.push_back(occludees_[i].item);
  }
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

}  // namespace tessera
