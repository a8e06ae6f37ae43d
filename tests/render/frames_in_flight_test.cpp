// These renderers have one thread besides the caller's, because ThreadSanitizer cannot see how TBB hands over work.
#include <atomic>
#include <future>

#include "support/stage.h"

namespace tessera::test {
namespace {

// Settings whose frames block in their first tile until `opener` is set.
struct Gate {
  Gate() {
    settings.shader = [this](const GBufferTile&) {
      if (++calls == 1) entered.set_value();
      opened.wait();
    };
  }

  Settings settings = Stage::exact(Mode::raster);
  std::atomic<int> calls = 0;
  std::promise<void> entered, opener;
  std::shared_future<void> opened = opener.get_future();
};

TEST_CASE("asynchronous frames equal synchronous ones, even while the caller changes the scene") {
  for (const Mode mode : {Mode::raster, Mode::hybrid}) {
    Stage stage;
    Settings settings = Stage::exact(mode);
    settings.outputs.motion = true;
    settings.reuse = Reuse{};
    Renderer queued({.threads = 1}), direct({.threads = 1});
    std::vector<FutureFrame> futures;
    std::vector<Frame> expected;
    for (int step = 0; step < 6; ++step) {
      expected.push_back(direct.render(stage.scene, Stage::walk(step), settings));
      futures.push_back(queued.submit(stage.scene, Stage::walk(step), settings));
      stage.move_sphere(0.1 * step);
      stage.scene.replace(stage.scene.get(stage.sphere).material, {.roughness = 0.15f * static_cast<float>(step)});
    }
    stage.scene = {};
    (void)queued.render(stage.scene, Stage::walk(0), {.size = {1, 1}});
    for (int step = 0; step < 6; ++step) {
      CHECK(futures[step].ready());
      const Frame frame = futures[step].get();
      CHECK((frame.color == expected[step].color && frame.motion == expected[step].motion));
    }
  }
}

TEST_CASE("submit blocks only when the queue is full, and the waits of caller and renderer are reported") {
  const Stage stage;
  Gate gate;
  Renderer renderer({.threads = 1, .frames_in_flight = 2});
  FutureFrame first = renderer.submit(stage.scene, Stage::walk(0), gate.settings);
  FutureFrame second = renderer.submit(stage.scene, Stage::walk(1), gate.settings);
  auto third =
      std::async(std::launch::async, [&] { return renderer.submit(stage.scene, Stage::walk(2), gate.settings); });
  CHECK(third.wait_for(std::chrono::milliseconds(30)) == std::future_status::timeout);
  CHECK(!first.ready());
  gate.opener.set_value();
  Frame frame = third.get().get();
  CHECK(frame.stats.ms.caller_waited > 0);

  const Rgba8* memory = frame.color.pixels().data();
  frame = renderer.submit(stage.scene, Stage::walk(3), gate.settings, std::move(frame)).get();
  CHECK(frame.color.pixels().data() == memory);
  CHECK(frame.stats.ms.renderer_waited > 0);
  CHECK_THROWS_AS(Renderer({.frames_in_flight = 0}), ArgumentError);
}

TEST_CASE("frames can be cancelled before and while they are drawn") {
  const Stage stage;
  Gate gate;
  Renderer renderer({.threads = 1, .frames_in_flight = 3});
  FutureFrame drawn = renderer.submit(stage.scene, Stage::walk(0), gate.settings);
  FutureFrame waiting = renderer.submit(stage.scene, Stage::walk(0), gate.settings);
  FutureFrame kept = renderer.submit(stage.scene, Stage::walk(0), Stage::exact(Mode::raster));
  gate.entered.get_future().wait();
  drawn.cancel();
  waiting.cancel();
  gate.opener.set_value();
  CHECK_THROWS_AS((void)drawn.get(), Cancelled);
  CHECK_THROWS_AS((void)waiting.get(), Cancelled);
  CHECK(gate.calls <= 16);
  CHECK(kept.get().color ==
        Renderer({.threads = 1}).render(stage.scene, Stage::walk(0), Stage::exact(Mode::raster)).color);
}

TEST_CASE("errors arrive through the future, and the renderer stays usable") {
  const Stage stage;
  Renderer renderer({.threads = 1});
  FutureFrame wrong = renderer.submit(stage.scene, Stage::walk(0), {.msaa = 3});
  FutureFrame thrown =
      renderer.submit(stage.scene, Stage::walk(0),
                      {.size = {8, 8}, .shader = [](const GBufferTile&) { throw std::range_error("mine"); }});
  CHECK(!renderer.submit(stage.scene, Stage::walk(0), {.size = {8, 8}}).get().color.empty());
  CHECK(contains(message_of<ArgumentError>([&] { return wrong.get(); }), "msaa"));
  CHECK_THROWS_AS((void)thrown.get(), std::range_error);
  CHECK(!thrown.valid());
  CHECK_THROWS_AS((void)thrown.get(), ArgumentError);
}

TEST_CASE("destroying a busy renderer cancels its frames") {
  const Stage stage;
  std::vector<FutureFrame> futures;
  {
    Renderer renderer({.threads = 1});
    for (int i = 0; i < 2; ++i)
      futures.push_back(renderer.submit(stage.scene, Stage::walk(0),
                                        {.size = {256, 256}, .mode = Mode::path, .samples = max_path_samples}));
    for (const double wait_ms : {20.0, 0.5, -1.0, std::nan("")}) CHECK(!futures[0].ready(wait_ms));
    const Renderer new_owner = std::move(renderer);
  }
  for (FutureFrame& future : futures) CHECK_THROWS_AS((void)future.get(), Cancelled);
}

}  // namespace
}  // namespace tessera::test
