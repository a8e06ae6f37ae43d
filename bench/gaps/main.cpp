// Fits a cost model of this machine's memory, compares each stage of a frame with the model, and predicts the speedup
// on many threads. Everything is measured on one thread.
#include <tessera/tessera.h>

#include <fstream>
#include <iostream>
#include <string>

#include "../shapes.h"
#include "probe.h"
#include "report.h"
#include "stages.h"

namespace tessera::gaps {
namespace {

using Arguments = std::vector<std::string>;

Camera camera_for(const Scene& scene, const Arguments& arguments) {
  if (arguments.size() == 1) return Camera::perspective(Transform::Identity());
  if (arguments.size() == 2) return Camera::framing(scene.bounds());
  const auto point = [&](int at) {
    return Vec3(stod(arguments[at]), stod(arguments[at + 1]), stod(arguments[at + 2]));
  };
  return Camera::perspective(look_at(point(2), point(5)), 60);
}

struct TimedFrame {
  Stats stats;
  std::vector<LoopTimes> loops;
};

TimedFrame fastest_frame(const Scene& scene, const Camera& camera) {
  const Settings settings{.size = {1920, 1080}, .msaa = 1};
  Renderer renderer({.threads = 1});
  Frame frame;
  std::array<TimedFrame, 8> frames;
  for (auto& [stats, loops] : frames) {
    loops = time_loops([&] { renderer.render(scene, camera, settings, frame); });
    stats = frame.stats;
  }
  return std::ranges::min(frames, {}, [](const TimedFrame& timed) { return timed.stats.ms.total; });
}

void run_report(const Arguments& arguments) {
  const Scene scene = arguments.size() == 1 ? bench::rings({}) : load(arguments[1]);
  const TimedFrame frame = fastest_frame(scene, camera_for(scene, arguments));
  const MemoryModel model(probe);
  const std::vector<GapAnalysis> analyses = analyze_gaps(model, stages_of(scene, frame.stats));
  print_model(std::cout, model);
  print_gaps(std::cout << '\n', analyses);
  print_thread_scaling(std::cout << '\n', {frame.stats.ms.total, frame.loops});
  std::ofstream chart(arguments[0]);
  draw_gaps(chart, analyses);
  if (!chart.flush()) throw Error(arguments[0] + ": cannot be written");
}

}  // namespace
}  // namespace tessera::gaps

int main(int argc, char** argv) try {
  if (argc != 2 && argc != 3 && argc != 9) {
    std::cerr << "usage: tessera_gaps CHART.svg [MODEL [EYE_X EYE_Y EYE_Z TARGET_X TARGET_Y TARGET_Z]]\n";
    return 2;
  }
  tessera::gaps::run_report({argv + 1, argv + argc});
} catch (const std::invalid_argument&) {
  std::cerr << "tessera_gaps: the eye and the target must be six numbers\n";
  return 2;
} catch (const std::exception& error) {
  std::cerr << "tessera_gaps: " << error.what() << '\n';
  return 1;
}
