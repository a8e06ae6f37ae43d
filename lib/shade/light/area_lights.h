// The emissive triangles that the path tracer samples for next-event estimation.
#pragma once

#include <vector>

#include "core/plain.h"

namespace tessera {

// A triangle in world space. The kernels load its members in groups of four words.
struct Emitter {
  // These are the bits of `traits`.
  static constexpr int double_sided = 1, mirrored = 2, varying = 4;

  Xyz first;
  int instance;
  Xyz second;
  int triangle;
  Xyz third;
  float pmf;     // Its probability within its group. Before `AreaLights` groups it, this is its power.
  Xyz radiance;  // If it is `varying`, a texture or alpha multiplies this.
  int traits;
};

// Emitters in groups of neighbours. A sampler chooses a group with probabilities of its own, and then an emitter of
// that group by the emitter's power.
struct AreaLights {
  static constexpr int absent = -1;

  AreaLights() = default;
  // `found` must be sorted by instance and triangle, and `instance_count` be above every instance's number.
  AreaLights(std::vector<Emitter> found, int instance_count, int max_groups);

  [[nodiscard]] bool empty() const { return emitters.empty(); }
  [[nodiscard]] int group_count() const { return static_cast<int>(group_powers.size()); }

  std::vector<Emitter> emitters;  // They are sorted by group.
  std::vector<int> groups;        // The group of each emitter.
  std::vector<int> group_starts;  // Each group's first emitter, and then their number.
  std::vector<float> group_powers;
  // The cdf of each group, from 0 to 1. That of group g starts at `group_starts[g]` + g.
  std::vector<float> cdfs;

  // The emitter of an instance's triangle is `emitter_of[first_triangles[instance] + triangle]`. Either can be
  // `absent`.
  std::vector<int> first_triangles, emitter_of;
};

}  // namespace tessera
