#include "temporal/forwarder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/threads.h"
#include "post/frame_output.h"

namespace tessera {
namespace {

// A finished tile fades into an unfinished neighbour over this many pixels.
constexpr int seam_width = 4;

// The brightness has jumped if its mean over the finished tiles changes by more than `jump_steps` 8-bit steps, plus
// `jump_fraction` of the mean.
constexpr float jump_steps = 6, jump_fraction = 0.15f;

// A changed object adds this much to the motion of the tiles that it covers.
constexpr float changed_object_motion = 4;

Rgba8 faded(Rgba8 from, Rgba8 to, int steps) {
  const auto mix = [&](int a, int b) { return static_cast<std::uint8_t>(a + (b - a) * steps / (seam_width + 1)); };
  return {mix(from.r, to.r), mix(from.g, to.g), mix(from.b, to.b), mix(from.a, to.a)};
}

}  // namespace

void Forwarder::begin(const Settings& settings, const Camera& camera, const Change& change,
                      ImageView<const Rgba8> target) {
  using Milliseconds = std::chrono::duration<double, std::milli>;
  constexpr double never_ms = 1e9;
  settings_ = &settings;
  target_ = target;
  deadline_.reset();
  if (const std::optional<double> ms = settings.forwarding->deadline_ms)
    deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(Milliseconds(std::min(*ms, never_ms)));

  has_previous_ = has_previous_ && !change.cut;
  if (image_.size() != target.size()) resize_previous_image(target.size());
  progress_.assign(tiles_.size(), Progress::waiting);
  missing_ = has_previous_ ? (tiles_.size() + 1) / 2 : 0;
  for (const Bounds& box : change.changed_bounds) add_object_motion(camera, box);
}

Point Forwarder::corner_of(std::size_t tile) const {
  return {static_cast<int>(tile) % grid_.width * tile_size, static_cast<int>(tile) / grid_.width * tile_size};
}

// With dynamic resolution, the size changes from frame to frame. Each new tile inherits the motion of the old tile at
// its position.
void Forwarder::resize_previous_image(Size size) {
  if (spare_.size() != size) spare_ = Image<Rgba8>(size);
  std::swap(image_, spare_);
  const Size old_grid = std::exchange(grid_, {divide_up(size.width, tile_size), divide_up(size.height, tile_size)});
  const std::vector old_tiles = std::exchange(tiles_, std::vector<TileState>(static_cast<std::size_t>(area_of(grid_))));
  if (!has_previous_) return;
  resample(kernels_, spare_, image_, is_opaque(settings_->background));
  parallel_for(tiles_.size(), grid_.width, [&](std::size_t begin, std::size_t end) {
    for (std::size_t tile = begin; tile < end; ++tile) {
      const Point corner = corner_of(tile);
      const int x = corner.x * old_grid.width / size.width, y = corner.y * old_grid.height / size.height;
      tiles_[tile] = {TileEdges(image_, corner), old_tiles[y * old_grid.width + x].motion};
    }
  });
}

void Forwarder::add_object_motion(const Camera& camera, const Bounds& box) {
  const Eigen::AlignedBox2d pixels = screen_bounds(box, camera, settings_->size);
  if (pixels.isEmpty()) return;
  const double scale = static_cast<double>(image_.size().width) / settings_->size.width / tile_size;
  const Eigen::Array2i first = (pixels.min() * scale).cast<int>(), last = (pixels.max() * scale).cast<int>();
  for (int y = first.y(); y <= std::min(last.y(), grid_.height - 1); ++y) {
    for (int x = first.x(); x <= std::min(last.x(), grid_.width - 1); ++x)
      tiles_[y * grid_.width + x].motion += changed_object_motion;
  }
}

// Neighbouring tiles share texels, so tiles stay in row order wherever their priority does not matter.
void Forwarder::order(std::vector<int>& tiles) const {
  if (missing_ == 0) return;
  const std::vector<float> priorities = tile_priorities(tiles_, grid_);
  std::ranges::stable_sort(tiles, std::greater(), [&](int tile) { return priorities[tile]; });
  if (deadline_) return;
  const auto half = tiles.begin() + static_cast<std::ptrdiff_t>(missing_);
  // These tiles stay in priority order, to replace tiles that must wait for the second phase of occlusion culling.
  const auto spare = half + (tiles.end() - half) / 4;
  std::sort(tiles.begin(), half);
  std::sort(spare, tiles.end());
}

void Forwarder::forward_if_due() {
  const std::size_t finished = std::ranges::count(progress_, Progress::finished), half = (tiles_.size() + 1) / 2;
  missing_ = finished >= half || (finished > 0 && is_late()) ? 0 : half - finished;
  if (missing_ > 0 || !composite_finished_tiles()) return;
  if (image_.size() == settings_->size) return settings_->forwarding->on_image(image_);
  if (spare_.size() != settings_->size) spare_ = Image<Rgba8>(settings_->size);
  resample(kernels_, image_, spare_, is_opaque(settings_->background));
  settings_->forwarding->on_image(spare_);
}

// Composites the finished tiles over the previous image. Returns false if their brightness has jumped.
bool Forwarder::composite_finished_tiles() {
  const std::vector<TileState> before = tiles_;
  std::vector<Progress> progress = progress_;
  parallel_for(tiles_.size(), grid_.width, [&](std::size_t begin, std::size_t end) {
    for (std::size_t tile = begin; tile < end; ++tile) {
      if (progress_[tile] != Progress::finished) continue;
      if (composite_tile(tile)) progress[tile] = Progress::copied;
      measure_edges(tile);
    }
  });

  float old_sum = 0, new_sum = 0, count = 0;
  for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
    if (progress_[tile] == Progress::waiting) continue;
    old_sum += before[tile].edges.brightness;
    new_sum += tiles_[tile].edges.brightness;
    ++count;
  }
  progress_ = std::move(progress);
  return std::abs(new_sum - old_sum) <= jump_steps * count + jump_fraction * std::min(old_sum, new_sum);
}

// Returns true if the tile was copied exactly, without a faded seam.
bool Forwarder::composite_tile(std::size_t tile) {
  const Point corner = corner_of(tile);
  const auto [frame_width, frame_height] = image_.size();
  const auto seam = [&](bool inside, std::ptrdiff_t step) {
    return inside && progress_[tile + step] == Progress::waiting ? seam_width : 0;
  };
  const int left = seam(corner.x > 0, -1), right = seam(corner.x + tile_size < frame_width, 1);
  const int top = seam(corner.y > 0, -grid_.width), bottom = seam(corner.y + tile_size < frame_height, grid_.width);
  const int width = std::min(tile_size, frame_width - corner.x), height = std::min(tile_size, frame_height - corner.y);
  for (int y = 0; y < height; ++y) {
    const Rgba8* from = &target_(corner.x, corner.y + y);
    Rgba8* to = &image_(corner.x, corner.y + y);
    const int old_in_row = std::max({top - y, bottom - (height - 1 - y), 0});
    const int first = old_in_row > 0 ? width : std::min(left, width), end = std::max(width - right, first);
    const auto fade = [&](int x) {
      to[x] = faded(from[x], to[x], std::max({old_in_row, left - x, right - (width - 1 - x)}));
    };
    for (int x = 0; x < first; ++x) fade(x);
    std::copy(from + first, from + end, to + first);
    for (int x = end; x < width; ++x) fade(x);
  }
  return left + right + top + bottom == 0;
}

void Forwarder::measure_edges(std::size_t tile) {
  const TileEdges edges(target_, corner_of(tile));
  tiles_[tile] = {edges, has_previous_ ? edges.motion_since(tiles_[tile].edges) : 0};
}

void Forwarder::finish() {
  const int width = image_.size().width, height = image_.size().height;
  parallel_for(grid_.height, [&](std::size_t row) {
    const std::size_t first = row * grid_.width, end = first + grid_.width;
    for (int y = corner_of(first).y; y < std::min(corner_of(first).y + tile_size, height); ++y) {
      for (std::size_t tile = first, x = 0; tile < end; ++tile, x += tile_size) {
        if (progress_[tile] != Progress::copied)
          std::copy_n(target_.row(y) + x, std::min<std::size_t>(tile_size, width - x), &image_(0, y) + x);
      }
    }
    for (std::size_t tile = first; tile < end; ++tile) {
      if (progress_[tile] == Progress::waiting) measure_edges(tile);
    }
  });
  has_previous_ = true;
}

}  // namespace tessera
