// Matches polygons by a hash that ignores the starting corner, and that is negated when the order is reversed.
#include "io/back_to_back.h"

#include <algorithm>
#include <bit>

#include "core/interruptible.h"
#include "core/threads.h"

namespace tessera {
namespace {

std::uint64_t hash_of_point(const Vec3& point) {
  std::uint64_t hash = 0;
  for (const double coordinate : point) {
    hash += std::bit_cast<std::uint64_t>(coordinate + 0.0);  // the sum turns -0 into 0
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
  }
  return hash ^ hash >> 29;
}

// Applies the shoelace formula, modulo 2^64, to the hashes of the corners.
std::uint64_t fingerprint_of(std::span<const Corner> polygon, const VertexArrays& arrays) {
  std::uint64_t sum = 0, last = hash_of_point(arrays.position(polygon.back().position));
  for (const Corner& corner : polygon) {
    const std::uint64_t next = hash_of_point(arrays.position(corner.position));
    sum += last * std::rotl(next, 32) - next * std::rotl(last, 32);
    last = next;
  }
  return sum;
}

// Both sides of a face have the same key.
std::uint64_t key_of(std::uint64_t fingerprint) { return std::min(fingerprint, -fingerprint); }

// A Bloom filter with one hash function. It spares an ordinary file from sorting more than a few of its polygons.
class FingerprintFilter {
 public:
  explicit FingerprintFilter(std::size_t count)
      : shift_(std::countl_zero(std::uint64_t{bits_per_fingerprint * count} | 1)),
        bits_((~std::uint64_t{0} >> shift_) + 1) {}

  void add(std::uint64_t fingerprint) { bits_[fingerprint >> shift_] = true; }
  [[nodiscard]] bool may_contain(std::uint64_t fingerprint) const { return bits_[fingerprint >> shift_]; }

 private:
  static constexpr std::size_t bits_per_fingerprint =
      16;  // at least; more bits pass fewer polygons, but miss the cache

  int shift_;
  std::vector<bool> bits_;
};

}  // namespace

BackToBackFaces::BackToBackFaces(std::span<const Polygons> lists, const VertexArrays& arrays) {
  std::vector<std::size_t> starts{0};
  for (const Polygons& list : lists)
    starts.push_back(starts.back() + std::ranges::count_if(list.sizes, [](std::uint32_t size) { return size > 3; }));
  Buffer<std::uint64_t> fingerprints(starts.back());
  Buffer<int> positions(starts.back());
  parallel_for(lists.size(), [&](std::size_t i) {
    lists[i].for_each([&, at = starts[i]](std::span<const Corner> polygon) mutable {
      if (polygon.size() <= 3) return;
      positions[at] = polygon[0].position;
      fingerprints[at++] = fingerprint_of(polygon, arrays);
    });
  });

  FingerprintFilter filter(fingerprints.size());
  interruptible_for(fingerprints.size(), [&](std::size_t i) { filter.add(fingerprints[i]); });
  std::vector<std::pair<std::uint64_t, std::size_t>> candidates;  // keys, and indices of polygons
  interruptible_for(fingerprints.size(), [&](std::size_t i) {
    if (filter.may_contain(-fingerprints[i])) candidates.emplace_back(key_of(fingerprints[i]), i);
  });
  interruptible_sort(candidates, std::identity());

  for (std::size_t i = 0, first = 0; i < candidates.size(); ++i) {
    check_interrupt(i);
    const auto [key, polygon] = candidates[i];
    if (i == 0 || key != candidates[i - 1].first) first = polygon;
    if (fingerprints[polygon] != fingerprints[first] && (first_sides_.empty() || first_sides_.back().key != key))
      first_sides_.push_back({key, fingerprints[first], positions[first]});
  }
}

BackToBackFaces::Order BackToBackFaces::order_of(std::span<const Corner> polygon, const VertexArrays& arrays) const {
  if (first_sides_.empty()) return {};
  const std::uint64_t fingerprint = fingerprint_of(polygon, arrays);
  const auto side = std::ranges::lower_bound(first_sides_, key_of(fingerprint), {}, &FirstSide::key);
  if (side == first_sides_.end() || side->key != key_of(fingerprint)) return {};
  const auto start = std::ranges::find_if(polygon, [&](const Corner& corner) {
    return arrays.position(corner.position) == arrays.position(side->position);
  });
  if (start == polygon.end()) return {};
  return {static_cast<std::size_t>(start - polygon.begin()), fingerprint != side->fingerprint};
}

}  // namespace tessera
