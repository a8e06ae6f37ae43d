#include <limits>
#include <optional>

#include "faults/failing_allocation.h"
#include "support/files.h"
#include "support/stage.h"

namespace tessera::test {
namespace {

// Runs `work` repeatedly and fails a later allocation each time, until `work` ends before it reaches that allocation.
// `set_up` runs before each attempt. `check` gets the message of each attempt that threw. The first `exhaustive`
// allocations are all tried, and later ones with a growing stride.
template <class Expected>
void fail_each_allocation(std::size_t min_bytes, const auto& set_up, const auto& work, const auto& check) {
  constexpr long exhaustive = 100;
  int failures = 0;
  bool happened = true;
  for (long number = 0; happened; number += 1 + number / exhaustive) {
    CAPTURE(number);
    set_up();
    std::optional<Expected> error;
    {
      const FailingAllocation failing(number, min_bytes);
      try {
        work();
      } catch (const Expected& thrown) {
        error = thrown;
      }
      happened = failing.happened();
    }
    if (!error) continue;
    ++failures;
    CHECK(contains(error->what(), "not enough memory"));
    check(std::string(error->what()));
  }
  CHECK(failures > 0);
}

// The second frame follows a change of the scene, so allocations also fail while the renderer updates its caches.
void check_recovery(const Settings& settings, std::size_t min_bytes, double min_psnr) {
  Settings exact = settings;
  exact.reuse.reset();
  exact.dynamic_resolution = false;
  Stage model;
  model.move_sphere(0.5);
  const Image<Rgba8> expected = renderers()[0].render(model.scene, Stage::walk(1), exact).color;
  std::optional<Stage> stage;
  Scene before;
  Renderer renderer;
  Frame frame;
  const Camera first = Stage::walk(0), second = Stage::walk(1);
  const auto set_up = [&] {
    before = stage.emplace().scene;
    stage->move_sphere(0.5);
    renderer = Renderer();
    frame = {};
  };
  const auto draw = [&] {
    renderer.render(before, first, settings, frame);
    renderer.render(stage->scene, second, settings, frame);
  };
  fail_each_allocation<OutOfMemory>(min_bytes, set_up, draw, [&](const std::string& /*message*/) {
    renderer.render(stage->scene, second, settings, frame);
    CHECK(compare(frame.color, expected).psnr >= min_psnr);
  });
}

constexpr double identical = std::numeric_limits<double>::infinity();

// Embree does not survive the failure of some of its small allocations, so the tests that trace rays fail only large
// ones.
constexpr std::size_t any_size = 0, above_embree_sizes = 4096;

TEST_CASE("after any failed allocation, the renderer still renders the correct image") {
  Settings settings{.size = {96, 64}, .outputs = {.depth = true, .motion = true}, .environment = Environment::none()};
  check_recovery(settings, any_size, identical);
  settings.bloom = Bloom{};
  settings.depth_of_field = {.aperture = 0.1};
  settings.occlusion = Occlusion::warp;
  check_recovery(settings, any_size, identical);
}

TEST_CASE("the renderer recovers from failed allocations in temporal reuse and in ray tracing") {
  const Settings plain{.size = {96, 64}, .environment = Environment::none(), .bounces = 1, .samples = 1};
  Settings settings = plain;
  settings.reuse = Reuse{.light = KeptLight::all};
  settings.dynamic_resolution = true;
  settings.forwarding = Forwarding{[](ImageView<const Rgba8>) {}};
  check_recovery(settings, any_size, 30);
  for (const Mode mode : {Mode::hybrid, Mode::path}) {
    settings = plain;
    settings.mode = mode;
    settings.selective = Selective{};
    check_recovery(settings, above_embree_sizes, identical);
  }
}

TEST_CASE("a mesh, texture or environment that does not fit in memory is an error, and is not added") {
  constexpr std::size_t bulk = 100'000;
  const std::vector<float> positions(9 * bulk);
  const Image<Rgba8> texels({400, 400});
  const Image<RgbaFloat> radiance({400, 200});
  Scene scene;
  const auto renew = [&] { scene = {}; };
  const auto is_empty = [&](const std::string& /*message*/) {
    CHECK(scene.counts().meshes + scene.counts().textures == 0);
  };
  const auto add_mesh = [&] { scene.add(Mesh{.positions = positions}); };
  const auto add_texture = [&] { scene.add(Texture{texels}); };
  const auto make_environment = [&] { std::ignore = Environment(radiance); };
  fail_each_allocation<OutOfMemory>(bulk, renew, add_mesh, is_empty);
  fail_each_allocation<OutOfMemory>(bulk, renew, add_texture, is_empty);
  fail_each_allocation<OutOfMemory>(bulk, renew, make_environment, is_empty);
}

TEST_CASE("a failed allocation in loading or saving names the file, and leaves no partial file") {
  constexpr std::size_t large = 1024;  // an error needs some memory itself
  Model model;
  model.material()["pbrMetallicRoughness"]["baseColorTexture"] = model.texture(Random(1).image({64, 64}));
  const auto file = model.folder.write("model.glb", model.glb());
  const auto names_the_model = [](const std::string& message) { CHECK(contains(message, "model.glb: ")); };
  fail_each_allocation<FileError>(
      large, [] {}, [&] { std::ignore = load(file); }, names_the_model);

  const Image<RgbaFloat> radiance({300, 200});
  const Image<Rgba8> color({600, 400});
  std::optional<Folder> folder;
  const auto check_saving = [&](const auto& image, const std::string& name, std::size_t min_bytes) {
    const auto renew = [&] { folder.emplace(); };
    const auto write = [&] { save(image, *folder / name); };
    fail_each_allocation<FileError>(min_bytes, renew, write, [&](const std::string& message) {
      CHECK(contains(message, name + ": "));
      CHECK(folder->file_count() == 0);
    });
  };
  check_saving(color, "a.png", large);
  check_saving(radiance, "a.exr", 100 * large);
}

}  // namespace
}  // namespace tessera::test
