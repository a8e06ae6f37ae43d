#include <atomic>
#include <thread>

#include "faults/child.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

Image<Rgba8> draw(Renderer& renderer, const Scene& scene, Mode mode) {
  return renderer.render(scene, ahead(), traced_settings(mode, {150, 100})).color;
}

TEST_CASE("a scene that was loaded before a fork renders in the child, before the parent has rendered") {
  const Scene scene = load(TESSERA_DEMO_SCENE);
  const auto shows_something = [&] {
    const Settings settings{.size = {64, 36}, .mode = Mode::hybrid, .outputs = {.depth = true}, .environment_rays = 2};
    Renderer renderer;
    return renderer.render(scene, scene.cameras()[0].camera, settings).depth(32, 30) > 0 && renderer.threads() == 1;
  };
  CHECK(is_true_in_child(shows_something));
}

TEST_CASE("after a fork, a child and a grandchild render the same image with an inherited or a new renderer") {
  const Scene scene = mixed_scene(1);
  for (int round = 0; round < 12; ++round) {
    const Mode mode = fast_modes[round % 3];
    Renderer renderer;
    const Image<Rgba8> expected = draw(renderer, scene, mode);
    const auto same = [&] {
      Renderer own;
      return draw(renderer, scene, mode) == expected && draw(own, scene, mode) == expected;
    };
    CHECK(is_true_in_child([&] { return same() && (round > 0 || is_true_in_child(same)); }));
    CHECK(draw(renderer, scene, mode) == expected);
  }
}

TEST_CASE("frames in flight stay with the parent, and the child can submit its own and destroy the renderer") {
  const Scene scene = mixed_scene(2);
  const Settings settings = plain_settings({100, 70});
  auto renderer = std::make_unique<Renderer>();
  const Image<Rgba8> expected = renderer->render(scene, ahead(), settings).color;
  for (int round = 0; round < 8; ++round) {
    FutureFrame first = renderer->submit(scene, ahead(), settings), second = renderer->submit(scene, ahead(), settings);
    CHECK(is_true_in_child([&] {
      const bool same = renderer->submit(scene, ahead(), settings).get().color == expected;
      renderer.reset();
      return same && contains(message_of([&] { std::ignore = second.get(); }), "fork");
    }));
    CHECK((first.get().color == expected && second.get().color == expected));
  }
}

TEST_CASE("a fork in the middle of a frame gives the child an error, and the parent still gets its frame") {
  const Scene scene = mixed_scene(3);
  const auto refuses = [&] { return contains(message_of([&] { Renderer(); }), "forked in the middle"); };
  Renderer renderer;
  std::atomic<bool> begun = false, released = false;
  Settings settings = traced_settings(Mode::path, {16, 16});
  settings.samples = 4;
  settings.on_progress = [&](double) {
    for (begun = true; !released;) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return true;
  };
  FutureFrame held = renderer.submit(scene, ahead(), settings);
  while (!begun) std::this_thread::yield();
  CHECK(is_true_in_child(refuses));
  released = true;
  CHECK(held.get().stats.path_samples == 4);

  settings.on_progress = [&](double) { return is_true_in_child(refuses); };
  settings.samples = 8;
  CHECK(renderer.render(scene, ahead(), settings).stats.path_samples == 8);
}

}  // namespace
}  // namespace tessera::test
