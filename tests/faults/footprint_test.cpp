#include <malloc.h>

#include "support/scenes.h"

// The sanitizers replace the allocator, and then provide this function.
extern "C" [[gnu::weak]] std::size_t __sanitizer_get_current_allocated_bytes();  // NOLINT

namespace tessera::test {
namespace {

double allocated_bytes() {
  if (__sanitizer_get_current_allocated_bytes != nullptr)
    return static_cast<double>(__sanitizer_get_current_allocated_bytes());
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

TEST_CASE("the bins of four million triangles stay within their budget, and release_memory frees them") {
  Scene scene;
  const std::vector<Triangle> stack(2000, {Vec3(0, 0, -1), Vec3(0.1, 0, -1), Vec3(0, 0.1, -1)});
  const MeshId mesh = scene.add(Mesh{.positions = flatten(stack)});
  for (int i = 0; i < 2000; ++i) scene.add(Instance{.mesh = mesh});
  Settings settings = plain_settings({64, 64});
  settings.occlusion = Occlusion::off;
  Renderer renderer({.threads = 2});
  const double before = allocated_bytes();
  const Frame frame = renderer.render(scene, ahead(), settings);
  REQUIRE(frame.stats.triangles_binned == 4'000'000);  // They take 40 bytes each.
  // The budget is 50 MB. glibc counts each chunk twice, since it maps a spare huge page in order to align the chunk.
  CHECK(allocated_bytes() - before < 120e6);
  renderer.release_memory();
  CHECK(allocated_bytes() - before < 1e6);
  CHECK(renderer.render(scene, ahead(), settings).depth == frame.depth);
}

TEST_CASE("a mesh of one triangle takes under two kilobytes, with its meshlets") {
  constexpr int meshes = 10'000;
  Renderer renderer({.threads = 1});
  const double before = allocated_bytes();
  Scene scene;
  const std::vector<float> corners = flatten({{Vec3(0, 0, -1), Vec3(1, 0, -1), Vec3(0, 1, -1)}});
  for (int i = 0; i < meshes; ++i) scene.add(Instance{.mesh = scene.add(Mesh{.positions = corners})});
  REQUIRE(renderer.render(scene, ahead(), plain_settings({8, 8})).stats.triangles_drawn == meshes);
  renderer.release_memory();
  CHECK((allocated_bytes() - before) / meshes < 2000);
}

}  // namespace
}  // namespace tessera::test
