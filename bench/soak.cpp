// A soak test. It renders small frames of a changing scene, and then repeatedly loads a model for a new renderer. It
// fails if the process's memory or its number of threads keeps growing.
#include <malloc.h>
#include <tessera/tessera.h>

#include <algorithm>
#include <cstdio>
#include <deque>
#include <numeric>
#include <string>
#include <vector>

#include "peak_memory.h"
#include "shapes.h"

namespace tessera::bench {
namespace {

// Each step adds a mesh, a texture, a material, an instance and a light, removes the oldest ones, and renders.
class ChangingScene {
 public:
  ChangingScene() { scene_.add(Light{.intensity = 3, .direction = {-1, -2, -3}}); }

  void step(int number) {
    constexpr std::size_t alive = 12;
    const Shape shape = torus(3 + number % 5);
    const Image<Rgba8> texels({8, 8}, {static_cast<std::uint8_t>(number), 90, 200, 255});
    SceneObject& object = objects_.emplace_back(SceneObject{scene_.add(shape.mesh()), scene_.add(Texture{texels})});
    object.material = scene_.add(Material{.base_color_map = {object.texture}});
    object.instance = scene_.add(Instance{object.mesh, object.material});
    object.light = scene_.add(Light{.type = LightType::point, .position = {0, 0, 2}, .range = 3});
    for (int i = 0; const SceneObject& each : objects_)
      scene_.set_transform(each.instance, Transform(Eigen::Translation3d(0.3 * i++ - 2, 0.1 * (number % 9), 0)));
    if (objects_.size() > alive) remove_oldest();

    Settings settings{.size = {64, 48},
                      .mode = static_cast<Mode>(std::max(number / 8 % 12 - 8, 0)),
                      .outputs = {.depth = true, .motion = true},
                      .reflections = false,
                      .samples = 1};
    if (number / 100 % 2 == 1) settings.reuse = Reuse{};
    const Camera camera = Camera::perspective(look_at({0.1 * (number % 7), 0, 6}, {0, 0, 0}));
    if (number % 3 > 0) return renderer_.render(scene_, camera, settings, frame_);
    frame_ = renderer_.submit(scene_, camera, settings, std::move(frame_)).get();
  }

 private:
  struct SceneObject {
    MeshId mesh;
    TextureId texture;
    MaterialId material{};
    InstanceId instance{};
    LightId light{};
  };

  void remove_oldest() {
    const SceneObject& object = objects_.front();
    scene_.remove(object.instance), scene_.remove(object.material), scene_.remove(object.texture);
    scene_.remove(object.mesh), scene_.remove(object.light);
    objects_.pop_front();
  }

  Scene scene_;
  std::deque<SceneObject> objects_;
  Renderer renderer_;
  Frame frame_;
};

void load_and_draw(const std::string& file, int number) {
  const Scene scene = load(file);
  const Settings settings{.size = {64, 48}, .mode = number % 2 == 0 ? Mode::raster : Mode::ray, .reflections = false};
  std::ignore = Renderer().submit(scene, Camera::framing(scene.bounds()), settings).get();
}

// Measures memory after each tenth of the steps. A leak shows in every tenth, and growth of the heap in only a few.
bool stays_flat(const char* name, int steps, const auto& step) {
  constexpr int parts = 10;
  constexpr double slack_megabytes = 2, max_megabytes = 32;  // allowed growth in one tenth, and in total
  std::vector<double> megabytes, threads;
  for (int done = 0; done < steps;) {
    for (const int end = done + std::max(steps / parts, 1); done < end;) step(done++);
    malloc_trim(0);
    megabytes.push_back(process_status("VmRSS:") / 1000);
    threads.push_back(process_status("Threads:"));
    std::printf("%7d %s: %6.1f MB, %.0f threads\n", done, name, megabytes.back(), threads.back());
  }
  if (megabytes.back() > megabytes.at(1) + max_megabytes) return false;
  std::adjacent_difference(megabytes.begin(), megabytes.end(), megabytes.begin());
  std::ranges::sort(megabytes);
  return megabytes.at(parts / 3) <= slack_megabytes && threads.back() <= threads.at(1) + 1;
}

}  // namespace
}  // namespace tessera::bench

int main(int argc, char** argv) {
  using namespace tessera::bench;
  if (argc != 4) {
    std::fputs("usage: tessera_soak MODEL FRAMES LOADS\n", stderr);
    return 2;
  }
  ChangingScene changing;
  const bool frames = stays_flat("frames", std::stoi(argv[2]), [&](int number) { changing.step(number); });
  const bool loads = stays_flat("loads", std::stoi(argv[3]), [&](int number) { load_and_draw(argv[1], number); });
  std::puts(frames && loads ? "Both stayed flat." : "Memory or threads grew.");
  return frames && loads ? 0 : 1;
}
