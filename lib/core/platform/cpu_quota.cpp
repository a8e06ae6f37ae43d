#include "core/platform/cpu_quota.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <vector>

namespace tessera {
namespace {

// cgroup v2 keeps the quota and the period in one file, with "max" for no quota. cgroup v1 uses two files, and -1.
std::optional<int> quota_of(const std::filesystem::path& group) {
  double quota = 0, period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<int>(std::min(std::ceil(quota / period), 1e6));
}

// Returns the folders in which a hierarchy may be mounted. For cgroup v1, the kernel may list the controllers in
// another order than the folder's name has them.
std::vector<std::string> folders_of(const std::string& controllers) {
  if (controllers.empty()) return {""};
  return {controllers, "cpu,cpuacct", "cpuacct,cpu", "cpu"};
}

}  // namespace

std::optional<int> cpu_quota(const std::filesystem::path& membership, const std::filesystem::path& mount) {
  std::optional<int> smallest;
  std::ifstream lines(membership);
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    // A group is also bound by all those above it.
    for (auto path = std::filesystem::path(group).relative_path();; path = path.parent_path()) {
      for (const std::string& folder : folders_of(controllers)) {
        if (const auto quota = quota_of(mount / folder / path)) smallest = std::min(*quota, smallest.value_or(*quota));
      }
      if (path.empty()) break;
    }
  }
  return smallest;
}

}  // namespace tessera
