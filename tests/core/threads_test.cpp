#include "core/threads.h"
#include "core/platform/cpu_quota.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>

#include "core/lazy.h"
#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("time_loops records only the outermost parallel loops, and only during its call") {
  int calls = 0;
  const auto count = [&](std::size_t) { ++calls; };
  const std::vector<LoopTimes> loops = time_loops([&] {
    parallel_for(3, [&](std::size_t) { parallel_for(5, count); });
    parallel_for(1, count);  // one task is serial work
    parallel_for(2, count);
  });
  CHECK(calls == 18);
  CHECK(loops.size() == 2);
  CHECK_THROWS(time_loops([] { parallel_for(2, [](std::size_t) { throw Error("stop"); }); }));
  run_serially([&] { parallel_for(2, count); });
  CHECK(calls == 20);
}

TEST_CASE("the CPU quota is the minimum along the process's cgroup hierarchy, rounded up") {
  const Folder root;
  const auto quota = [&](const std::string& groups) { return cpu_quota(root.write("cgroup", groups), root / "mount"); };
  root.write("mount/cpu.max", "max 100000\n");
  root.write("mount/pod/cpu.max", "250000 100000\n");
  root.write("mount/pod/job/cpu.max", "800000 100000\n");
  root.write("mount/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  root.write("mount/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("mount/cpu,cpuacct/job/cpu.cfs_quota_us", "50000\n");
  root.write("mount/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");

  CHECK(quota("0::/\n") == std::nullopt);
  CHECK(quota("0::/pod/job\n") == 3);
  CHECK(quota("3:cpuset:/pod\n2:cpu,cpuacct:/\n") == std::nullopt);
  CHECK(quota("3:cpuset:/pod\n2:cpu,cpuacct:/job\n") == 1);
  CHECK(quota("3:cpuset:/pod\n2:cpuacct,cpu:/job\n") == 1);
  CHECK(quota("2:cpuacct:/job\n") == std::nullopt);
}

TEST_CASE("a parallel loop visits each index once, on threads of the arena") {
  Arena arena(3);
  std::vector<std::atomic<int>> visits(1000);
  arena.run([&] {
    parallel_for(visits.size(), 7, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        visits[i] += end - begin <= 7 && thread_index() < arena.threads() ? 1 : 100;
    });
  });
  CHECK(std::count(visits.begin(), visits.end(), 1) == 1000);
}

TEST_CASE("the CPU affinity mask limits the number of threads") {
  const Folder folder;
  folder.write("path.txt", "0 0 1 0 0 0");
  const std::string command = "cd '" + (folder / "").string() + "' && taskset -c " + std::to_string(sched_getcpu()) +
                              " " TESSERA_COMMAND " bench '" TESSERA_DEMO_SCENE
                              "' --camera-path path.txt --size 8x8 --shading none --threads 8 >out";
  REQUIRE(std::system(command.c_str()) == 0);
  CHECK(Json::parse(folder.read("out"))["threads"] == 1);
}

TEST_CASE("an affinity mask that is set after the first use applies to the next renderer") {
  const int before = Renderer().threads();
  cpu_set_t all, one;
  REQUIRE(sched_getaffinity(0, sizeof(all), &all) == 0);
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  REQUIRE(sched_setaffinity(0, sizeof(one), &one) == 0);
  CHECK(Renderer().threads() == 1);
  REQUIRE(sched_setaffinity(0, sizeof(all), &all) == 0);
  CHECK(Renderer().threads() == before);
}

TEST_CASE("a lazy value is initialized once, and again only after an exception") {
  const Lazy<int> value;
  CHECK_THROWS_AS(value.get([]() -> int { throw Error("no"); }), Error);
  std::atomic<int> made = 0;
  Arena(0).run([&] { parallel_for(100, [&](std::size_t) { value.get([&] { return ++made + 41; }); }); });
  CHECK(made == 1);
  CHECK(*value == 42);
}

}  // namespace
}  // namespace tessera::test
