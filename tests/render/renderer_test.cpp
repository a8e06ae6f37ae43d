#include <algorithm>
#include <future>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Size odd_size{203, 131};

bool same_images(const Frame& a, const Frame& b) {
  return a.color == b.color && a.linear == b.linear && a.depth == b.depth;
}

TEST_CASE("the thread count and earlier frames change no pixel") {
  const Scene scene = mixed_scene(1);
  FOR_EACH_WIDTH {
    MESSAGE("instruction set: ", name_of(renderer), ", threads: ", renderer.threads());
    for (const int msaa : {1, 4}) {
      const Frame alone =
          Renderer({.threads = 1, .simd = renderer.simd()}).render(scene, ahead(), plain_settings(odd_size, msaa));
      std::ignore = renderer.render(mixed_scene(2), ahead(40), {.size = {300, 70}});
      const Frame shared = renderer.render(scene, ahead(), plain_settings(odd_size, msaa));
      CHECK(same_images(alone, shared));
      CHECK(alone.stats.samples_shaded > 5000);
      CHECK(alone.stats.samples_shaded == shared.stats.samples_shaded);
    }
  }
}

TEST_CASE("all instruction sets agree to 50 dB") {
  const Scene scene = mixed_scene(3);
  const Frame widest = renderers()[0].render(scene, ahead(), {.size = odd_size});
  FOR_EACH_WIDTH CHECK(psnr(renderer.render(scene, ahead(), {.size = odd_size}).color, widest.color) > 50);
}

TEST_CASE("several threads can render one new scene, with their own renderers or a shared one") {
  const Frame expected = Renderer().render(mixed_scene(4), ahead(), plain_settings(odd_size));
  const Scene scene = mixed_scene(4);
  Renderer common;
  std::vector<std::future<Frame>> frames(6);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    frames[i] = std::async(std::launch::async, [&, i] {
      Renderer own;
      return (i < 4 ? own : common).render(scene, ahead(), plain_settings(odd_size));
    });
  }
  for (auto& frame : frames) CHECK(same_images(frame.get(), expected));
}

TEST_CASE("rendering into the caller's memory respects its stride, even a negative one, and writes nothing else") {
  const Scene scene = mixed_scene(5);
  const Rgba8 untouched{1, 2, 3, 4};
  FOR_EACH_WIDTH {
    const Frame expected = renderer.render(scene, ahead(), plain_settings(odd_size));
    Image<Rgba8> padded({odd_size.width + 9, odd_size.height + 2}, untouched), wanted = padded;
    for (int y = 0; y < odd_size.height; ++y)
      std::copy_n(&expected.color(0, y), odd_size.width, &wanted(5, odd_size.height - y));
    Image<float> depth(odd_size, -1);
    const ImageView<Rgba8> bottom_up(&padded(5, odd_size.height), odd_size, -std::ptrdiff_t{4} * padded.size().width);
    renderer.render(scene, ahead(), plain_settings(odd_size), {.color = bottom_up, .depth = depth});
    CHECK(padded == wanted);
    CHECK(bottom_up.stride() == (bottom_up.row(1) - bottom_up.row(0)) * 4);
    CHECK(depth == expected.depth);
    CHECK_THROWS_AS(renderer.render(scene, ahead(), plain_settings(odd_size), {.color = padded}), ArgumentError);
  }
}

TEST_CASE("a reused frame keeps its memory and holds only the requested outputs, and depth alone shades nothing") {
  const Scene scene = mixed_scene(6);
  Renderer& renderer = renderers()[0];
  Frame frame = renderer.render(scene, ahead(), plain_settings(odd_size, 4));
  const Image<float> depth = frame.depth;
  const float* memory = frame.depth.pixels().data();
  const Timings ms = frame.stats.ms;
  CHECK(std::min({ms.cull, ms.setup, ms.raster, ms.resolve, ms.light, ms.encode}) > 0);
  CHECK(ms.prepare + ms.cull + ms.setup + ms.raster + ms.resolve + ms.light + ms.encode <= ms.total);

  renderer.render(scene, ahead(), {.size = odd_size, .outputs = {.color = false, .depth = true}}, frame);
  CHECK(frame.color.empty());
  CHECK(frame.linear.empty());
  CHECK(frame.depth.pixels().data() == memory);
  CHECK(frame.depth == depth);
  CHECK(frame.stats.samples_shaded == 0);
}

TEST_CASE("an empty scene gives the background") {
  const Scene scene;
  FOR_EACH_WIDTH {
    const Frame frame =
        renderer.render(scene, Camera::framing(scene.bounds()), {.size = odd_size, .outputs = {.depth = true}});
    CHECK(frame.color == Image<Rgba8>(odd_size, {0x40, 0x40, 0x40, 255}));
    CHECK(frame.depth == Image<float>(odd_size));
  }
}

TEST_CASE("widths and heights from 1 to 16384 work, and others are rejected") {
  Scene scene;
  scene.set_transform(add_wall(scene, {.unlit = true}), moved({0, 0, -1}) * Eigen::Scaling(1e5));
  for (const Size extent : {Size{1, 1}, Size{16384, 2}, Size{3, 16384}}) {
    FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), {.size = extent}).color ==
                         Image<Rgba8>(extent, {255, 255, 255, 255}));
  }
  for (const Size extent : {Size{0, 1}, Size{5, -1}, Size{16385, 1}, Size{2'000'000'000, 2'000'000'000}}) {
    CHECK(contains(
        message_of<ArgumentError>([&] { std::ignore = renderers()[0].render(scene, ahead(), {.size = extent}); }),
        "16384"));
  }
  CHECK_THROWS_AS(std::ignore = renderers()[0].render(scene, ahead(), {.msaa = 2}), ArgumentError);
  CHECK_THROWS_AS(std::ignore = renderers()[0].render(scene, ahead(), {.exposure = 0}), ArgumentError);
  CHECK_THROWS_AS(Renderer({.threads = -1}), ArgumentError);
}

TEST_CASE("a scene looks the same at large coordinates, and a thousand times smaller or larger") {
  const Settings settings{.size = odd_size, .environment = Environment::studio()};
  const auto render_at = [&](const Transform& change) {
    Scene scene = mixed_scene(7);
    for (const LightId id : scene.lights()) scene.remove(id);
    for (const InstanceId id : scene.instances()) scene.set_transform(id, change * scene.get(id).transform);
    return renderers()[0].render(scene, Camera::perspective(moved(change.translation()), 90), settings).color;
  };
  const Image<Rgba8> original = render_at(Transform::Identity());
  CHECK(psnr(render_at(moved({512345.25, 300, 54321987.25})), original) > 50);
  CHECK(psnr(render_at(Transform(Eigen::Scaling(1e-3))), original) > 50);
  CHECK(psnr(render_at(Transform(Eigen::Scaling(1e3))), original) > 50);
}

TEST_CASE("vertices far from their mesh's origin keep their precision") {
  const Vec3 offset(4e6, -2e6, 1e6);
  const auto render_at = [](const Vec3& at) {
    Scene scene;
    add_triangles(scene, {{at + Vec3(-1, -1, 0), at + Vec3(2, 0, 0.5), at + Vec3(0, 1.5, -1)}}, {});
    return renderers()[0]
        .render(scene, Camera::perspective(look_at(at + Vec3(0.3, 0.7, 3.1), at)), {.size = odd_size})
        .color;
  };
  CHECK(psnr(render_at(offset), render_at(Vec3::Zero())) > 50);
}

}  // namespace
}  // namespace tessera::test
