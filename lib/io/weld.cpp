// Welds vertices in two stages: in parallel within batches, and then across the batches.
#include "io/weld.h"

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cstring>
#include <random>

#include "core/buffer.h"
#include "core/interruptible.h"
#include "core/threads.h"

namespace tessera {
namespace {

// A batch's hash table should fit in a core's cache. Larger batches leave fewer vertices for the final merge, whose
// table does not fit.
constexpr std::size_t corners_per_batch = 1 << 16;

// The factors differ in each process, so that no file can be made to collide. The result of welding does not depend on
// them.
const std::array<std::uint64_t, 4>& hash_factors() {
  static const auto factors = [] {
    std::mt19937_64 engine(std::chrono::steady_clock::now().time_since_epoch().count());
    return std::array<std::uint64_t, 4>{engine() | 1, engine() | 1, engine() | 1, engine() | 1};
  }();
  return factors;
}

// This takes the place of `meshopt_generateVertexRemap`, whose hash is fixed and which cannot be interrupted.
std::vector<float> weld_serial(std::span<const float> corners, std::uint32_t* indices) {
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  const std::size_t count = corners.size() / 3;
  const auto bits = static_cast<int>(std::bit_width(count + count / 4));
  auto table = large_vector<std::uint32_t>(std::size_t{1} << bits, unused);
  auto positions = reserved_vector<float>(corners.size());
  const std::array factors = hash_factors();
  const auto bits_at = [](const float* p) {
    return std::bit_cast<std::array<std::uint32_t, 3>>(std::array{p[0], p[1], p[2]});
  };
  interruptible_for(count, [&](std::size_t i) {
    const std::array words = bits_at(&corners[3 * i]);
    const std::uint64_t sum = words[0] * factors[0] + words[1] * factors[1] + words[2] * factors[2];
    std::size_t slot = (sum ^ sum >> 32) * factors[3] >> (64 - bits);
    while (table[slot] != unused && bits_at(&positions[std::size_t{3} * table[slot]]) != words)
      slot = (slot + 1) & (table.size() - 1);
    if (table[slot] == unused) {
      table[slot] = positions.size() / 3;
      positions.insert(positions.end(), &corners[3 * i], &corners[3 * i] + 3);
    }
    indices[i] = table[slot];
  });
  positions.shrink_to_fit();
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
    check_interrupt();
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
