#include "shade/light/area_lights.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <span>

#include "core/interrupt.h"

namespace tessera {
namespace {

Eigen::Vector3f point_of(const Xyz& corner) { return Eigen::Vector3f(corner.data()); }

Eigen::Vector3f center_of(const Emitter& emitter) {
  return (point_of(emitter.first) + point_of(emitter.second) + point_of(emitter.third)) / 3;
}

struct Group {
  explicit Group(std::span<Emitter> emitters) : members(emitters) {
    float longest_edge = 0;
    for (const Emitter& emitter : members) {
      centers.extend(center_of(emitter));
      power += emitter.pmf;
      longest_edge = std::max(longest_edge, (point_of(emitter.first) - point_of(emitter.second)).norm());
    }
    // Emitters that are no farther apart than they are large, such as the halves of a rectangle, light the same places.
    is_whole = centers.sizes().maxCoeff() < longest_edge / 2;
  }

  // A bright and wide group gains most from a split.
  [[nodiscard]] double gain() const { return is_whole ? 0 : std::sqrt(power) * centers.sizes().maxCoeff(); }

  std::span<Emitter> members;
  Eigen::AlignedBox3f centers;
  double power = 0;
  bool is_whole = false;  // True if the group is not to be split.
};

// Reorders the emitters by splitting them at the middle of the longest axis.
std::vector<Group> make_groups(std::span<Emitter> emitters, std::size_t max_groups) {
  std::vector<Group> groups{Group(emitters)};
  while (groups.size() < max_groups) {
    check_interrupt();
    const auto widest = std::ranges::max_element(groups, {}, &Group::gain);
    if (widest->gain() <= 0) break;
    int axis = 0;
    widest->centers.sizes().maxCoeff(&axis);
    const auto upper = std::ranges::partition(
        widest->members,
        [&, middle = widest->centers.center()[axis]](const Emitter& e) { return center_of(e)[axis] < middle; });
    widest->is_whole = upper.empty() || upper.size() == widest->members.size();
    if (widest->is_whole) continue;
    *widest = Group(widest->members.first(widest->members.size() - upper.size()));
    groups.insert(widest + 1, Group(upper));
  }
  return groups;
}

}  // namespace

AreaLights::AreaLights(std::vector<Emitter> found, int instance_count, int max_groups) : emitters(std::move(found)) {
  if (empty()) return;
  first_triangles.assign(instance_count, absent);
  for (std::size_t i = 0; i < emitters.size(); ++i) {
    if (emitters[i].triangle == 0) first_triangles[emitters[i].instance] = static_cast<int>(i);
  }
  emitter_of.assign(emitters.size(), absent);
  std::erase_if(emitters, [](const Emitter& emitter) { return !std::isnormal(emitter.pmf); });
  if (empty()) return;

  for (const Group& group : make_groups(emitters, max_groups)) {
    group_starts.push_back(static_cast<int>(groups.size()));
    cdfs.push_back(0);
    double sum = 0;
    for (Emitter& emitter : group.members) {
      emitter_of[first_triangles[emitter.instance] + emitter.triangle] = static_cast<int>(groups.size());
      groups.push_back(group_count());
      // The probability is taken from the rounded cdf, so that it is the true one.
      const auto next = static_cast<float>((sum += emitter.pmf) / group.power);
      emitter.pmf = next - cdfs.back();
      cdfs.push_back(next);
    }
    group_powers.push_back(static_cast<float>(group.power));
  }
  group_starts.push_back(static_cast<int>(groups.size()));
}

}  // namespace tessera
