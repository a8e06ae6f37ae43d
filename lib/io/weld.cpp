#include "io/weld.h"

#include <meshoptimizer.h>

#include <algorithm>

#include "core/buffer.h"
#include "core/threads.h"

namespace tessera {
namespace {

// A piece's hash table stays in a core's cache. Larger ones leave fewer vertices for the last step, whose table does
// not.
constexpr std::size_t piece_corners = 1 << 16;

std::vector<float> weld_at_once(std::span<const float> corners, std::uint32_t* indices) {
  constexpr std::size_t size = 3 * sizeof(float);
  const std::size_t count = corners.size() / 3;
  auto positions =
      large_vector<float>(3 * meshopt_generateVertexRemap(indices, nullptr, count, corners.data(), count, size));
  meshopt_remapVertexBuffer(positions.data(), corners.data(), count, size, indices);
  return positions;
}

}  // namespace

// Files list neighbouring triangles together, so most corners find their like within a piece.
Welded weld(std::span<const float> corners) {
  const std::size_t count = corners.size() / 3;
  auto indices = large_vector<std::uint32_t>(count);
  std::vector<std::vector<float>> pieces((count + piece_corners - 1) / piece_corners);
  const auto size_of = [&](std::size_t piece) { return std::min(piece_corners, count - piece * piece_corners); };
  parallel_for(pieces.size(), [&](std::size_t i) {
    pieces[i] = weld_at_once(corners.subspan(3 * i * piece_corners, 3 * size_of(i)), &indices[i * piece_corners]);
  });
  if (pieces.size() == 1) return {std::move(pieces[0]), std::move(indices)};

  std::vector<std::size_t> starts{0};
  for (const std::vector<float>& piece : pieces) starts.push_back(starts.back() + piece.size() / 3);
  auto left = room_for<float>(3 * starts.back());
  for (std::vector<float>& piece : pieces) {
    left.insert(left.end(), piece.begin(), piece.end());
    piece = std::vector<float>();
  }

  auto vertices = large_vector<std::uint32_t>(starts.back());
  std::vector<float> positions = weld_at_once(left, vertices.data());
  parallel_for(pieces.size(), [&](std::size_t i) {
    for (std::uint32_t& index : std::span(indices).subspan(i * piece_corners, size_of(i)))
      index = vertices[starts[i] + index];
  });
  return {std::move(positions), std::move(indices)};
}

}  // namespace tessera
