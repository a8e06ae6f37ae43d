// Supersampling, metering, sRGB compositing, edges and eye-dome lighting.
#include "support/stage.h"

namespace tessera::test {
namespace {

constexpr Background white_paper{{255, 255, 255, 255}};

TEST_CASE("a supersampled pixel is the mean of a larger frame's pixels, and its AOVs are those of a plain frame") {
  const Scene scene = mixed_scene(1);
  const Transform forward(Eigen::Scaling(1.0, -1.0, -1.0));
  FOR_EACH_WIDTH for (const int side : {2, 3}) {
    Settings settings{.size = {50, 30}, .outputs = {.depth = true, .instance_ids = true, .rgb = true}};
    const Camera camera = Camera::opencv({30, 30, 20, 12}, forward),
                 larger = Camera::opencv({30.0 * side, 30.0 * side, 20.5 * side - 0.5, 12.5 * side - 0.5}, forward);
    const Frame plain = renderer.render(scene, camera, settings),
                large = renderer.render(scene, larger, {.size = {50 * side, 30 * side}});
    settings.supersampling = side;
    const Frame frame = renderer.render(scene, camera, settings);
    CHECK(frame.depth == plain.depth);
    CHECK(frame.instance_ids == plain.instance_ids);
    CHECK(count_pixels(settings.size, [&](int x, int y) {
            Vec3 sum = Vec3::Zero();
            for (int i = 0; i < side * side; ++i)
              sum += rgb(large.color(x * side + i % side, y * side + i / side)).unaryExpr(&decode_srgb);
            const Vec3 mean = (sum / (side * side)).unaryExpr(&encode_srgb);
            return (rgb(frame.color(x, y)) - mean).cwiseAbs().maxCoeff() > 0.7 ||
                   rgb(frame.rgb(x, y)) != rgb(frame.color(x, y));
          }) == 0);
  }
}

TEST_CASE("supersampling keeps the reflections and the shadows of a traced frame") {
  Stage stage;
  stage.scene.replace(stage.scene.get(stage.floor).material, {.base_color = {0.02f, 0.02f, 0.02f}, .roughness = 0.2f});
  Settings settings{.size = {100, 64}, .mode = Mode::hybrid, .environment = Environment::studio()};
  const auto picture = [&] { return renderers()[0].render(stage.scene, Stage::walk(0), settings).color; };
  const Image<Rgba8> plain = picture();
  for (settings.supersampling = 2; settings.supersampling <= max_supersampling; ++settings.supersampling) {
    settings.reflections = true;
    const double with_reflections = psnr(picture(), plain);
    settings.reflections = false;
    CHECK(with_reflections > 38);
    CHECK(with_reflections > psnr(picture(), plain) + 4);
  }
}

TEST_CASE("a region of a finished frame equals that part of the whole, also in a batch") {
  const Scene scene = mixed_scene(2);
  Settings settings = thumbnail_settings();
  settings.size = {90, 70};
  settings.metered_exposure = settings.key_light = true;
  settings.edges = {.wireframe = true};
  settings.line_width = 3;
  settings.background = Background::transparent();
  const std::vector<Frame> whole = renderers()[0].render(scene, std::vector(3, ahead()), settings);
  CHECK(whole[2].color == whole[0].color);
  settings.region = {31, 20, {40, 33}};
  const Frame part = renderers()[0].render(scene, ahead(), settings);
  CHECK(count_pixels({40, 33}, [&](int x, int y) { return part.color(x, y) != whole[0].color(x + 31, y + 20); }) == 0);
}

TEST_CASE("metering makes a wall middle grey under any light, and the exposure multiplies that") {
  Scene scene;
  add_wall(scene, {.base_color = {0.3f, 0.3f, 0.3f}, .specular = 0});
  for (const Mode mode : all_modes) {
    for (const float strength : {1e-4f, 500.0f}) {
      Settings settings{.size = {40, 20}, .mode = mode, .environment = white_environment(), .tone_map = ToneMap::none};
      settings.environment->strength = strength;
      settings.metered_exposure = true;
      Frame frame = renderers()[0].render(scene, ahead(), settings);
      if (mode == Mode::path) renderers()[0].refine(4, frame);
      CHECK(std::abs(frame.color(20, 10).g - encode_srgb(0.18)) < 3);
      CHECK(frame.stats.exposure * strength * 0.3 == doctest::Approx(0.18).epsilon(0.01));
      settings.exposure = 2;
      CHECK(std::abs(renderers()[0].render(scene, ahead(), settings).color(20, 10).g - encode_srgb(0.36)) < 3);
    }
  }
  CHECK(renderers()[0].render({}, ahead(), {.size = {4, 4}, .exposure = 3, .metered_exposure = true}).stats.exposure ==
        3);
}

TEST_CASE("with sRGB compositing, a browser shows a transparent picture over white like one rendered on white") {
  Scene scene;
  add_cube(scene, {.base_color = {0.8f, 0.1f, 0.1f}}, placed({-0.6, 0, 0}, Vec3::Constant(0.4)));
  add_cube(scene, {.base_color = {0.1f, 0.2f, 0.8f}, .alpha = 0.5f, .alpha_mode = AlphaMode::blend},
           placed({0.6, 0, 0}, Vec3::Constant(0.4)));
  Settings settings{.size = {80, 60}, .background = white_paper, .ground = Ground{}};
  const auto in_browser = [&] {
    Image<Rgba8> image = renderers()[0].render(scene, Camera::framing(scene.bounds()), settings).color;
    for (Rgba8& p : image.pixels()) {
      const auto over = [&](int value) {
        return static_cast<std::uint8_t>(std::lround(255 - (255 - value) * p.a / 255.0));
      };
      p = {over(p.r), over(p.g), over(p.b), 255};
    }
    return image;
  };
  const Image<Rgba8> on_white = in_browser();
  settings.background = Background::transparent();
  CHECK(psnr(in_browser(), on_white) < 30);
  settings.compositing = Compositing::srgb;
  CHECK(psnr(in_browser(), on_white) > 50);
}

// Returns the total width of the black lines that cross row `y` of a white picture.
double ink_in_row(const Image<Rgba8>& image, int y) {
  double ink = 0;
  for (int x = 0; x < image.size().width; ++x) ink += 1 - decode_srgb(image(x, y).g);
  return ink;
}

TEST_CASE("edges lie on silhouettes, creases and steps in depth, and a wireframe on every triangle") {
  const Material paper{.unlit = true};
  Settings settings{.size = {120, 60}, .background = white_paper, .line_width = 2};
  const auto lines_across = [&](const Scene& scene, Edges edges, const Camera& camera) {
    edges.color = {0, 0, 0, 255};
    settings.edges = edges;
    return ink_in_row(renderers()[0].render(scene, camera, settings).color, 27) / settings.line_width;
  };
  Scene corner, steps, globe;
  add_cube(corner, paper, moved({0, 0, -5}).rotate(Eigen::AngleAxisd(0.7, Vec3::UnitY())));
  add_square(steps, paper, moved({0, 0, -5}));
  add_square(steps, paper, placed({0, 0, -4.5}, {0.4, 0.6, 1}));
  globe.add(Instance{globe.add(sphere_mesh(1, 64)), globe.add(paper), moved({0, 0, -5})});
  for (const Camera& camera : {ahead(40), Camera::orthographic(Transform::Identity(), 3)}) {
    CHECK(std::abs(lines_across(corner, {}, camera) - 3) < 0.2);
    CHECK(std::abs(lines_across(corner, {.crease_angle = 100}, camera) - 2) < 0.2);
    CHECK(std::abs(lines_across(corner, {.outlines = false, .wireframe = true}, camera) - 5.4) < 0.6);
    CHECK(std::abs(lines_across(steps, {}, camera) - 4) < 0.2);
    CHECK(std::abs(lines_across(globe, {}, camera) - 2) < 0.4);
  }
}

Scene cloud_on_ball(int count) {
  Random random(3);
  std::vector<float> positions;
  while (std::ssize(positions) < 3 * count) {
    const Vec3 point = random.in_cube(1);
    for (int axis = 0; axis < 3 && point.norm() < 1; ++axis)
      positions.push_back(static_cast<float>(point.normalized()[axis]));
  }
  std::vector<std::uint32_t> thrice(std::size_t{3} * count);  // Merged scans repeat their points.
  for (std::uint32_t i = 0; i < thrice.size(); ++i) thrice[i] = i % count;
  Scene scene;
  scene.add(Instance{scene.add(Mesh{.positions = positions, .indices = thrice, .topology = Topology::points})});
  return scene;
}

TEST_CASE("automatic points close a cloud of any density without swelling it, and eye-dome lighting shades it") {
  const Camera camera = Camera::orthographic(moved({0, 0, 3}), 2.5);
  for (const int count : {6000, 60000}) {
    const Scene scene = cloud_on_ball(count);
    Settings settings{.size = {400, 400}, .outputs = {.instance_ids = true}, .point_size = 1};
    const auto covered = [&](const Frame& frame) {
      return count_pixels(settings.size, [&](int x, int y) { return frame.instance_ids(x, y) != 0; }) /
             (3.1416 * 160 * 160);
    };
    CHECK(covered(renderers()[0].render(scene, camera, settings)) < 0.6);
    settings.auto_point_size = true;
    const Frame flat = renderers()[0].render(scene, camera, settings);
    CHECK(covered(flat) > 0.99);
    CHECK(covered(flat) < 1.2);
    settings.eye_dome_lighting = true;
    const Frame shaded = renderers()[0].render(scene, camera, settings);
    const auto light_around = [&](int x, int y) {
      int sum = 0;
      for (int i = 0; i < 400; ++i) sum += shaded.color(x - 10 + i % 20, y - 10 + i / 20).g;
      return sum / 400;
    };
    CHECK(flat.color(300, 300) == flat.color(200, 200));
    CHECK(light_around(300, 300) < light_around(170, 170) - 15);
    CHECK(light_around(170, 170) < 220);
  }
}

}  // namespace
}  // namespace tessera::test
