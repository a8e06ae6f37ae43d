#include "temporal/tile_priority.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace tessera {
namespace {

// Thresholds on the luma difference between two adjacent samples.
constexpr int faint_edge = 12, hard_edge = 96;

// A tile is plain if less than `plain_fraction` of its samples have an edge. It is text if more than `text_fraction` of
// them have a hard edge, both horizontally and vertically.
constexpr float plain_fraction = 0.02f, text_fraction = 0.15f;

// Motion spreads over this many tiles, and its priority is multiplied by the falloff at each tile.
constexpr int motion_reach = 2;
constexpr float motion_falloff = 0.6f;

// Among static tiles, those with more detail come first. The index is a `TileKind`.
constexpr std::array<float, 3> kind_priority{0, 0.001f, 0.002f};

// Returns the fraction of a tile's edges that are vertical, and so show horizontal motion.
float vertical_edge_fraction(const TileEdges& edges) {
  const auto vertical = static_cast<float>(std::reduce(edges.vertical.begin(), edges.vertical.end(), 1));
  return vertical / (vertical + static_cast<float>(std::reduce(edges.horizontal.begin(), edges.horizontal.end(), 1)));
}

void spread_motion(const TileState& tile, Point position, Size grid, std::vector<float>& priorities) {
  const float sideways = vertical_edge_fraction(tile.edges);
  for (const auto [dx, dy] : {Point{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
    float priority = tile.motion * (dx != 0 ? sideways : 1 - sideways);
    for (int step = 1; step <= motion_reach; ++step) {
      const int x = position.x + step * dx, y = position.y + step * dy;
      priority *= motion_falloff;
      if (x >= 0 && x < grid.width && y >= 0 && y < grid.height) priorities[y * grid.width + x] += priority / 2;
    }
  }
}

// Gives each connected region of text tiles its highest priority, by a flood fill.
void join_text_regions(const std::vector<TileState>& tiles, Size grid, std::vector<float>& priorities) {
  std::vector<bool> visited(tiles.size());
  std::vector<int> region;
  const auto visit = [&](int tile) {
    if (!visited[tile] && tiles[tile].edges.kind == TileKind::text) region.push_back(tile);
    visited[tile] = true;
  };
  for (int start = 0; start < std::ssize(tiles); ++start) {
    region.clear();
    visit(start);
    float highest = 0;
    for (std::size_t next = 0; next < region.size();) {
      const int tile = region[next++], x = tile % grid.width, y = tile / grid.width;
      highest = std::max(highest, priorities[tile]);
      if (x > 0) visit(tile - 1);
      if (x + 1 < grid.width) visit(tile + 1);
      if (y > 0) visit(tile - grid.width);
      if (y + 1 < grid.height) visit(tile + grid.width);
    }
    for (const int tile : region) priorities[tile] = highest;
  }
}

}  // namespace

TileEdges::TileEdges(ImageView<const Rgba8> image, Point corner) {
  std::array<std::array<int, side + 1>, side + 1> luma;
  for (int y = 0; y <= side; ++y) {
    const Rgba8* row = image.row(std::min(corner.y + std::min(y * step, tile_size - 1), image.size().height - 1));
    for (int x = 0; x <= side; ++x) {
      const Rgba8 pixel = row[std::min(corner.x + std::min(x * step, tile_size - 1), image.size().width - 1)];
      luma[y][x] = (pixel.r + 2 * pixel.g + pixel.b) / 4;
    }
  }

  int sum = 0, faint = 0, hard_across = 0, hard_down = 0;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const int across = std::abs(luma[y][x + 1] - luma[y][x]), down = std::abs(luma[y + 1][x] - luma[y][x]);
      vertical[x] += across;
      horizontal[y] += down;
      sum += luma[y][x];
      faint += across + down > faint_edge ? 1 : 0;
      hard_across += across > hard_edge ? 1 : 0;
      hard_down += down > hard_edge ? 1 : 0;
    }
  }
  const auto per_sample = [](int count) { return static_cast<float>(count) / (side * side); };
  brightness = per_sample(sum);
  kind = per_sample(faint) < plain_fraction                             ? TileKind::plain
         : per_sample(std::min(hard_across, hard_down)) > text_fraction ? TileKind::text
                                                                        : TileKind::complex;
}

float TileEdges::motion_since(const TileEdges& before) const {
  int sum = 0;
  for (int i = 0; i < side; ++i)
    sum += std::abs(vertical[i] - before.vertical[i]) + std::abs(horizontal[i] - before.horizontal[i]);
  return static_cast<float>(sum) / (side * side) + std::abs(brightness - before.brightness);
}

std::vector<float> tile_priorities(const std::vector<TileState>& tiles, Size grid) {
  std::vector<float> priorities(tiles.size());
  for (int i = 0; i < std::ssize(tiles); ++i) {
    priorities[i] += tiles[i].motion + kind_priority[static_cast<int>(tiles[i].edges.kind)];
    spread_motion(tiles[i], {i % grid.width, i / grid.width}, grid, priorities);
  }
  join_text_regions(tiles, grid, priorities);
  return priorities;
}

}  // namespace tessera
