// Fits this machine's model of memory, and holds each stage of a frame against it, and predicts the gain from many
// threads. All runs on one.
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

using Words = std::vector<std::string>;

Camera camera_for(const Scene& scene, const Words& words) {
  if (words.size() == 1) return Camera::perspective(Transform::Identity());
  if (words.size() == 2) return Camera::framing(scene.bounds());
  const auto point = [&](int at) { return Vec3(stod(words[at]), stod(words[at + 1]), stod(words[at + 2])); };
  return Camera::perspective(look_at(point(2), point(5)), 60);
}

struct TimedFrame {
  Stats stats;
  std::vector<LoopTimes> loops;
};

TimedFrame quickest_frame(const Scene& scene, const Camera& camera) {
  const Settings settings{.size = {1920, 1080}, .msaa = 1};
  Renderer renderer({.threads = 1});
  Frame frame;
  std::array<TimedFrame, 8> laps;
  for (auto& [stats, loops] : laps) {
    loops = time_loops([&] { renderer.render(scene, camera, settings, frame); });
    stats = frame.stats;
  }
  return std::ranges::min(laps, {}, [](const TimedFrame& lap) { return lap.stats.ms.total; });
}

void run_report(const Words& words) {
  const Scene scene = words.size() == 1 ? bench::rings({}) : load(words[1]);
  const TimedFrame frame = quickest_frame(scene, camera_for(scene, words));
  const MemoryModel model(probe);
  const std::vector<Verdict> verdicts = judge(model, stages_of(scene, frame.stats));
  print_model(std::cout, model);
  print_verdicts(std::cout << '\n', verdicts);
  print_spread(std::cout << '\n', {frame.stats.ms.total, frame.loops});
  std::ofstream chart(words[0]);
  draw_verdicts(chart, verdicts);
  if (!chart.flush()) throw Error(words[0] + ": cannot be written");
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
