#include "core/images.h"
#include "support/stage.h"
#include "temporal/tile_priority.h"

namespace tessera::test {
namespace {

struct ForwardingStage : Stage {
  ForwardingStage() {
    settings.size = {512, 256};
    settings.forwarding = Forwarding{[this](ImageView<const Rgba8> image) {
      images.push_back(converted(image, [](Rgba8 pixel) { return pixel; }));
    }};
    renderers()[0].forget_history();
  }

  Image<Rgba8> draw(int step = 0) { return renderers()[0].render(scene, walk(step), settings).color; }

  Settings settings = exact(Mode::raster);
  std::vector<Image<Rgba8>> images;
};

// Counts the tiles whose interior equals the new image. It also checks that each pixel of the intermediate image `half`
// lies between the old and the new value.
int new_tiles(const Image<Rgba8>& before, const Image<Rgba8>& half, const Image<Rgba8>& after) {
  CHECK(count_pixels(half.size(), [&](int x, int y) {
          return (half(x, y).r - before(x, y).r) * (half(x, y).r - after(x, y).r) > 0;
        }) == 0);
  return count_pixels({8, 4}, [&](int column, int row) {
    return count_pixels({56, 56}, [&](int x, int y) {
             return half(64 * column + 4 + x, 64 * row + 4 + y) != after(64 * column + 4 + x, 64 * row + 4 + y);
           }) == 0;
  });
}

TEST_CASE_FIXTURE(ForwardingStage, "the intermediate image has half of the tiles, or those that met the deadline") {
  const Image<Rgba8> first = draw(0), second = draw(3);
  REQUIRE(images.size() == 1);
  CHECK(new_tiles(first, images[0], second) == 16);

  settings.forwarding->deadline_ms = 0;
  const Image<Rgba8> third = draw(6);
  REQUIRE(images.size() == 2);
  const int finished = new_tiles(second, images[1], third);
  CHECK((finished >= 1 && finished <= renderers()[0].threads()));
}

TEST_CASE_FIXTURE(ForwardingStage,
                  "the intermediate image shows a moving object, also with occlusion culling or dynamic resolution") {
  for (const Occlusion occlusion : {Occlusion::off, Occlusion::last_visible}) {
    settings.occlusion = occlusion;
    move_sphere(1.5);
    draw();
    move_sphere(1.7);
    images.clear();
    const Image<Rgba8> after = draw();
    REQUIRE(images.size() == 1);
    CHECK(images[0] == after);
  }
  settings.dynamic_resolution = true;
  for (int step = 0; step < 4; ++step) {
    move_sphere(1.8 + 0.1 * step);
    images.clear();
    const Image<Rgba8> after = draw();
    REQUIRE(images.size() == 1);
    CHECK(compare(images[0], after).psnr > 38);
  }
}

TEST_CASE_FIXTURE(ForwardingStage, "nothing is forwarded after a cut or a jump in brightness, or with bloom") {
  draw(0);
  draw(150);
  scene.replace(directional_light, Light{.intensity = 0.2f});
  draw(150);
  CHECK(images.empty());
  draw(151);
  CHECK(images.size() == 1);
  settings.bloom = Bloom{};
  draw(151);
  draw(152);
  CHECK(images.size() == 1);
}

TEST_CASE("tiles are classified by their edges, priority spreads across edges, and adjacent text tiles share one") {
  const auto edges_of = [](const auto& level) {
    Image<Rgba8> image({64, 64});
    for (int i = 0; i < 64 * 64; ++i) {
      const auto value = static_cast<std::uint8_t>(level(i % 64, i / 64));
      image.pixels()[i] = {value, value, value, 255};
    }
    return TileEdges(image, {0, 0});
  };
  const TileEdges plain = edges_of([](int x, int) { return x; }),
                  bars = edges_of([](int x, int) { return x / 8 % 2 * 200; }),
                  print = edges_of([](int x, int y) { return (x / 5 + y / 7) % 2 * 255; });
  CHECK((plain.kind == TileKind::plain && bars.kind == TileKind::complex && print.kind == TileKind::text));
  CHECK(bars.motion_since(bars) == 0);
  CHECK(bars.motion_since(edges_of([](int x, int) { return (x + 4) / 8 % 2 * 200; })) > 10);

  std::vector<TileState> tiles(25, {plain});
  tiles[12] = {bars, 10};
  tiles[0] = {print, 1};
  tiles[1] = tiles[2] = tiles[3] = tiles[24] = {print};
  const std::vector<float> priority = tile_priorities(tiles, {5, 5});
  CHECK((priority[12] > priority[13] && priority[13] > priority[14] && priority[14] > priority[17]));
  CHECK((priority[3] == priority[0] && priority[3] > priority[24] && priority[24] > priority[20]));
}

}  // namespace
}  // namespace tessera::test
