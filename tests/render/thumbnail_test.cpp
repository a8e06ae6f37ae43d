// The preset of `thumbnail`, and the lights and the shadow that it is made of.
#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Rgba8 paper_white{255, 255, 255, 255};

Scene cube_model(const Material& material = {.base_color = {0.7f, 0.1f, 0.1f}}) {
  Scene scene;
  add_cube(scene, material, Transform::Identity());
  return scene;
}

ThumbnailOptions small_thumbnail() {
  ThumbnailOptions options;
  options.settings.size = {96, 96};
  options.settings.outputs.instance_ids = true;
  return options;
}

// Returns the light that the shadow takes from the pixels beside the model.
double shadow_in(const Frame& frame) {
  double sum = 0;
  for (int y = 1; y < 95; ++y) {
    for (int x = 1; x < 95; ++x) {
      const bool is_near =
          count_pixels({3, 3}, [&](int i, int j) { return frame.instance_ids(x + i - 1, y + j - 1) != 0; }) > 0;
      sum += is_near ? 0 : 1 - decode_srgb(frame.color(x, y).g);
    }
  }
  return sum;
}

TEST_CASE("the contact shadow follows its strength, and leaves the border exactly white, in every mode") {
  for (const Mode mode : all_modes) {
    ThumbnailOptions options = small_thumbnail();
    options.settings.mode = mode;
    options.settings.samples = 16;
    options.settings.key_light = mode == Mode::ray;
    options.settings.ground->strength = 1;
    const Frame full = renderers()[0].thumbnail(cube_model(), options);
    options.settings.ground->strength = 0.5f;
    CHECK(shadow_in(full) > 20);
    CHECK(shadow_in(renderers()[0].thumbnail(cube_model(), options)) ==
          doctest::Approx(shadow_in(full) / 2).epsilon(0.1));
    CHECK(count_pixels({96, 96}, [&](int x, int y) {
            return (x % 95 == 0 || y % 95 == 0) && full.color(x, y) != paper_white;
          }) == 0);
  }
}

TEST_CASE("a thumbnail is the same with a stray below the model, with lights in the file, and with Z up") {
  const Image<Rgba8> plain = renderers()[0].thumbnail(cube_model(), small_thumbnail()).color;
  Scene stray = cube_model(), lit = cube_model(), upright = cube_model();
  add_triangles(stray, {{Vec3(0, -900, 0), Vec3(0.01, -900, 0), Vec3(0, -900, 0.01)}}, {});
  lit.add(Light{.type = LightType::point, .intensity = 1e5, .position = {-4, 0, -4}});
  upright.set_up_axis(Vec3::UnitZ());
  CHECK(psnr(renderers()[0].thumbnail(stray, small_thumbnail()).color, plain) > 45);
  CHECK(renderers()[0].thumbnail(lit, small_thumbnail()).color == plain);
  CHECK(psnr(renderers()[0].thumbnail(upright, small_thumbnail()).color, plain) > 45);
  ThumbnailOptions with_lights = small_thumbnail();
  with_lights.settings.scene_lights = true;
  CHECK(psnr(renderers()[0].thumbnail(lit, with_lights).color, plain) < 25);
}

TEST_CASE("the studio gives the faces of a black or a white cube different shades, from above and from below") {
  for (const float grey : {0.01f, 1.0f}) {
    for (const double elevation : {20, -30}) {
      ThumbnailOptions options = small_thumbnail();
      options.view.elevation = elevation;
      const Frame frame = renderers()[0].thumbnail(cube_model({.base_color = {grey, grey, grey}}), options);
      std::array shades{frame.color(35, 48).g, frame.color(74, 48).g, frame.color(50, elevation > 0 ? 17 : 76).g};
      std::ranges::sort(shades);
      CAPTURE(grey);
      CAPTURE(elevation);
      CHECK(shades[0] > 10);
      CHECK(shades[2] - shades[0] > 20);
      CHECK(shades[2] < 250);
    }
  }
}

TEST_CASE("a turntable turns the model under fixed light, key light included") {
  ThumbnailOptions options = small_thumbnail();
  for (const bool key_light : {false, true}) {
    options.settings.key_light = key_light;
    const std::vector<Frame> frames = renderers()[0].thumbnail_turntable(cube_model(), 4, options);
    for (int i = 1; i < 4; ++i) CHECK(psnr(frames[i].color, frames[0].color) > 40);
  }
  const Image<Rgba8> keyed = renderers()[0].thumbnail(cube_model(), options).color;
  CHECK(psnr(keyed, renderers()[0].thumbnail(cube_model(), small_thumbnail()).color) < 38);
  options = small_thumbnail();
  options.settings.environment_follows_camera = false;
  const std::vector<Frame> orbit = renderers()[0].thumbnail_turntable(cube_model(), 4, options);
  CHECK(psnr(orbit[2].color, orbit[0].color) < 32);
}

TEST_CASE("a sheet shows each side of the model in its cell") {
  Scene scene;
  const auto paint = [&](const Vec3& side, Color color) {
    add_cube(scene, {.base_color = color, .unlit = true}, placed(side, Vec3::Ones() - 0.95 * side.cwiseAbs()));
  };
  paint(Vec3::UnitZ(), {1, 0, 0}), paint(Vec3::UnitX(), {0, 1, 0}), paint(Vec3::UnitY(), {0, 0, 1});
  paint(-Vec3::UnitZ(), {0, 1, 1}), paint(-Vec3::UnitX(), {1, 0, 1}), paint(-Vec3::UnitY(), {1, 1, 0});
  const Image<Rgba8> sheet = renderers()[0].thumbnail_sheet(scene, small_thumbnail());
  REQUIRE(sheet.size() == Size{4 * 96, 2 * 96});
  for (int axis = 0; axis < 3; ++axis) {
    CHECK(rgb(sheet(144 + 96 * axis, 48)) == 255 * Vec3::Unit(axis));
    CHECK(rgb(sheet(144 + 96 * axis, 144)) == 255 * (Vec3::Ones() - Vec3::Unit(axis)));
  }
}

TEST_CASE("the cutoff of reflections drops weak inner reflections, and keeps mirrors in mirrors") {
  const auto hits_with = [](const Material& material, float cutoff) {
    Scene scene;
    for (const double x : {-0.5, 0.5}) add_cube(scene, material, placed({x, 0, 0}, {0.3, 1, 2}));
    ThumbnailOptions options = small_thumbnail();
    options.settings.reflection_cutoff = cutoff;
    return static_cast<double>(renderers()[0].thumbnail(scene, options).stats.samples_shaded);
  };
  const Material glass{.roughness = 0, .transmission = 1, .thickness = 1}, mirror{.metallic = 1, .roughness = 0};
  CHECK(hits_with(glass, 0.2f) < 0.8 * hits_with(glass, 0));
  CHECK(hits_with(mirror, 0.2f) == hits_with(mirror, 0));
}

TEST_CASE("an STL file is upright, and a missing file is named") {
  const Folder folder;
  const auto file = folder.write("post.stl",
                                 "solid a\nfacet normal 0 -1 0\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 0 "
                                 "6\nendloop\nendfacet\nendsolid a\n");
  const Frame frame = renderers()[0].thumbnail(file, small_thumbnail());
  CHECK(count_pixels({96, 96}, [&](int x, int y) { return frame.instance_ids(x, y) != 0 && std::abs(x - 48) > 12; }) ==
        0);
  CHECK(count_pixels({96, 96}, [&](int x, int y) { return frame.instance_ids(x, y) != 0; }) > 300);
  CHECK(contains(message_of<FileError>([&] { std::ignore = renderers()[0].thumbnail(folder / "none.glb"); }),
                 "none.glb"));
}

}  // namespace
}  // namespace tessera::test
