#pragma once

#include <filesystem>
#include <optional>

namespace tessera {

// Returns the CPU quota of the process's cgroup in processors, rounded up, or nothing if there is no quota. TBB does
// not read it. `membership` is the file that lists the process's cgroups, and `mount` is the folder that holds them.
std::optional<int> cpu_quota(const std::filesystem::path& membership = "/proc/self/cgroup",
                             const std::filesystem::path& mount = "/sys/fs/cgroup");

}  // namespace tessera
