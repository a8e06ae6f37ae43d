// Small views, as vision and robotics render them by the million.
//
// TESSERA_MODEL names a model in place of the demo scene. TESSERA_PEER names another renderer that takes the arguments
// of `tessera bench` and prints what that does; it then draws the same small views, in colour alone.
#include <tessera/tessera.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <nlohmann/json.hpp>
#include <numbers>

#include "core/check.h"
#include "core/stopwatch.h"
#include "units.h"

namespace tessera::bench {
namespace {

std::string model_file() {
  return std::getenv("TESSERA_MODEL") != nullptr ? std::getenv("TESSERA_MODEL") : TESSERA_DEMO_SCENE;
}

void empty_frame(benchmark::State& state) {
  const Scene scene;
  const Camera camera = Camera::perspective(Transform::Identity());
  const Settings settings{.size = {64, 64}};
  Renderer renderer;
  Frame frame = renderer.render(scene, camera, settings);
  for ([[maybe_unused]] const auto lap : state) renderer.render(scene, camera, settings, frame);
}

// In milliseconds, for all views.
double time_of_peer(const std::string& peer, const std::vector<Camera>& cameras, const Bounds& bounds) {
  const std::filesystem::path path = std::filesystem::temp_directory_path() / text("tessera-views-", getpid(), ".txt");
  std::ofstream poses(path);
  for (const Camera& camera : cameras)
    poses << camera.pose().translation().transpose() << ' ' << bounds.center().transpose() << '\n';
  poses.close();
  const double reach = bounds.diagonal().norm();
  const std::string command = text("'", peer, "' '", model_file(), "' --camera-path ", path,
                                   " --size 256x256 --fov 45 --near ", reach / 10, " --far ", reach * 10);
  const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
  const nlohmann::json report = nlohmann::json::parse(output.get());
  remove(path);
  double total = 0;
  for (const nlohmann::json& frame : report.at("frames")) total += frame.at("ms").get<double>();
  return total;
}

// With colour, depth and both ids.
void small_views(benchmark::State& state, bool in_one_call) {
  constexpr int count = 256;
  const Scene scene = load(model_file());
  std::vector<Camera> cameras;
  for (int i = 0; i < count; ++i) {
    const Vec3 direction = Eigen::AngleAxisd(2 * std::numbers::pi * i / count, Vec3::UnitY()) * Vec3(0, -0.4, -1);
    cameras.push_back(Camera::framing(scene.bounds(), {.direction = direction}));
  }
  const Settings settings{
      .size = {256, 256}, .outputs = {.depth = true, .instance_ids = true, .triangle_ids = true}, .msaa = 1};
  Renderer renderer;
  std::vector<Frame> frames = renderer.render(scene, cameras, settings);

  Stopwatch watch;
  for ([[maybe_unused]] const auto lap : state) {
    if (in_one_call) renderer.render(scene, cameras, settings, frames);
    for (int i = 0; i < count && !in_one_call; ++i) renderer.render(scene, cameras[i], settings, frames[i]);
  }
  const double ours = watch.lap() / static_cast<double>(state.iterations());
  state.counters["views/s"] = 1000 * count / ours;
  if (const char* peer = std::getenv("TESSERA_PEER"))
    state.counters["times_peer"] = time_of_peer(peer, cameras, scene.bounds()) / ours;
}

BENCHMARK(empty_frame)->Unit(benchmark::kMicrosecond)->UseRealTime();
BENCHMARK_CAPTURE(small_views, in_one_call, true)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(small_views, one_by_one, false)->Apply(in_milliseconds);

}  // namespace
}  // namespace tessera::bench
