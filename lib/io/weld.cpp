// Welds vertices in two stages: in parallel within batches, and then across the batches.
#include "io/weld.h"

#include <meshoptimizer.h>

#include <algorithm>

#include "core/buffer.h"
#include "core/threads.h"

namespace tessera {
namespace {

// A batch's hash table should fit in a core's cache. Larger batches leave fewer vertices for the final merge, whose
// table does not fit.
constexpr std::size_t corners_per_batch = 1 << 16;

std::vector<float> weld_serial(std::span<const float> corners, std::uint32_t* indices) {
  constexpr std::size_t size = 3 * sizeof(float);
  const std::size_t count = corners.size() / 3;
  auto positions =
      large_vector<float>(3 * meshopt_generateVertexRemap(indices, nullptr, count, corners.data(), count, size));
  meshopt_remapVertexBuffer(positions.data(), corners.data(), count, size, indices);
  return positions;
}

}  // namespace

// Files list neighbouring triangles together, so most duplicates are found within a batch.
Welded weld(std::span<const float> corners) {
  const std::size_t count = corners.size() / 3;
  auto indices = large_vector<std::uint32_t>(count);
  std::vector<std::vector<float>> batches((count + corners_per_batch - 1) / corners_per_batch);
  const auto size_of = [&](std::size_t batch) {
    return std::min(corners_per_batch, count - batch * corners_per_batch);
  };
  parallel_for(batches.size(), [&](std::size_t i) {
    batches[i] =
        weld_serial(corners.subspan(3 * i * corners_per_batch, 3 * size_of(i)), &indices[i * corners_per_batch]);
  });
  if (batches.size() == 1) return {std::move(batches[0]), std::move(indices)};

  std::vector<std::size_t> starts{0};
  for (const std::vector<float>& batch : batches) starts.push_back(starts.back() + batch.size() / 3);
  auto merged = reserved_vector<float>(3 * starts.back());
  for (std::vector<float>& batch : batches) {
    merged.insert(merged.end(), batch.begin(), batch.end());
    batch = std::vector<float>();
  }

  auto vertices = large_vector<std::uint32_t>(starts.back());
  std::vector<float> positions = weld_serial(merged, vertices.data());
  parallel_for(batches.size(), [&](std::size_t i) {
    for (std::uint32_t& index : std::span(indices).subspan(i * corners_per_batch, size_of(i)))
      index = vertices[starts[i] + index];
  });
  return {std::move(positions), std::move(indices)};
}

}  // namespace tessera
