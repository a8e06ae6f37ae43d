// `LoadOptions::max_texture_size`, `Scene::fit_textures` and `Scene::make_clay`.
#include "scene/scene_data.h"
#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

Scene load_textured(const Image<Rgba8>& image, const std::string& extension, int max_size,
                    const char* mode = "OPAQUE") {
  Model model;
  model.material()["pbrMetallicRoughness"]["baseColorTexture"] = model.texture(image, extension);
  model.material()["alphaMode"] = mode;
  return load(model.folder.write("model.glb", model.glb()), {.max_texture_size = max_size});
}

Image<Rgba8> base_texels(const Scene& scene) {
  return scene.get(scene.get(scene.get(scene.instances()[0]).material).base_color_map.texture).texels;
}

Vec3 mean_light(const Image<Rgba8>& image) {
  Vec3 sum = Vec3::Zero();
  for (const Rgba8 pixel : image.pixels()) sum += rgb(pixel).unaryExpr(&decode_srgb);
  return sum / image.pixels().size();
}

// It is solid in `solid` of every ten columns, and black where it is clear.
Image<Rgba8> striped_mask(int side, int solid, Rgba8 color) {
  Image<Rgba8> image({side, side});
  for (int i = 0; i < side * side; ++i) image.pixels()[i] = i % side % 10 < solid ? color : Rgba8{};
  return image;
}

TEST_CASE("a reduced texture of any size and format keeps its mean in linear light") {
  Random random(1);
  for (int round = 0; round < 24; ++round) {
    const Size size{1 + random.below(90), 1 + random.below(90)};
    const std::string extension = std::array{".png", ".jpg", ".webp"}[round % 3];
    const int limit = 1 + random.below(40);
    Image<Rgba8> image = random.image(size);
    for (Rgba8& texel : image.pixels()) texel.a = 255;
    const Image<Rgba8> reduced = base_texels(load_textured(image, extension, limit));
    const int longest = std::max(reduced.size().width, reduced.size().height);
    CAPTURE(round);
    CHECK(longest <= limit);
    CHECK((reduced.size() == size || 2 * longest + 1 > limit));
    // A JPEG file of an even size is partly averaged before it is linear.
    const double tolerance = extension == ".jpg" && (size.width | size.height) % 2 == 0 ? 0.08 : 0.01;
    CHECK((mean_light(reduced) - mean_light(base_texels(load_textured(image, extension, 0)))).norm() < 2 * tolerance);
  }
}

TEST_CASE("a reduced texture keeps each colour in its place") {
  Image<Rgba8> image({128, 64});
  const auto color_at = [](int x, int y) {
    return Rgba8{static_cast<std::uint8_t>(x < 48 ? 200 : 20), static_cast<std::uint8_t>(y < 16 ? 180 : 40), 90, 255};
  };
  for (int i = 0; i < 128 * 64; ++i) image.pixels()[i] = color_at(i % 128, i / 128);
  for (const char* extension : {".png", ".jpg"}) {
    const Image<Rgba8> reduced = base_texels(load_textured(image, extension, 8));
    REQUIRE(reduced.size() == Size{8, 4});
    CHECK(count_pixels({8, 4}, [&](int x, int y) {
            return (rgb(reduced(x, y)) - rgb(color_at(16 * x, 16 * y))).norm() > 3;
          }) == 0);
  }
}

TEST_CASE("fitted textures have the size of the picture, and the full ones are never decoded") {
  Random random(2);
  const Scene original = load_textured(random.image({512, 512}), ".png", 0);
  const Camera camera = ahead();
  for (const auto& [pixels, texels] : {std::pair{64, 64}, {128, 128}, {2000, 512}}) {
    Scene scene = original;
    scene.fit_textures({&camera, 1}, {pixels, pixels});
    CHECK(base_texels(scene).size() == Size{texels, texels});
    if (texels == 512) continue;
    std::ignore = renderers()[0].render(scene, camera, {.size = {8, 8}});
    CHECK(!detail::Access::read(original).textures[original.textures()[0]].image->was_decoded);
  }
  Scene scene = original;
  scene.fit_textures({&camera, 1}, {64, 64});
  const Image<Rgba8> fitted = renderers()[0].render(scene, camera, {.size = {64, 64}}).color;
  CHECK(psnr(fitted, renderers()[0].render(original, camera, {.size = {64, 64}}).color) > 45);
  CHECK(renderers()[0].render(deserialize(serialize(scene)), camera, {.size = {64, 64}}).color == fitted);
}

TEST_CASE("a palette texture, of which each face reads one texel, keeps its size") {
  Random random(3);
  Scene scene;
  Mesh mesh = unit_square();
  const std::vector<float> one_texel(mesh.uv0.size(), 0.3f);
  mesh.uv0 = one_texel;
  add_wall(scene, {.base_color_map = {scene.add(Texture{random.image({256, 256})})}}, mesh);
  const Camera camera = ahead();
  scene.fit_textures({&camera, 1}, {16, 16});
  CHECK(base_texels(scene).size() == Size{256, 256});
}

TEST_CASE("a fitted alpha mask keeps its coverage, and has no dark fringe at any scale") {
  const Camera camera = ahead();
  const auto picture = [&](int texels, int solid, Rgba8 color, Rgba8 background, int max_size = 0) {
    Scene scene = load_textured(striped_mask(texels, solid, color), ".png", max_size, "MASK");
    add_triangles(scene, {{Vec3(50, 50, 50), Vec3(50.01, 50, 50), Vec3(50, 50.01, 50)}}, {});  // a stray
    scene.fit_textures({&camera, 1}, {64, 64});
    return renderers()[0].render(scene, camera, {.size = {64, 64}, .background = {background}}).color;
  };
  constexpr Rgba8 white{255, 255, 255, 255}, black{0, 0, 0, 255};
  for (const int solid : {1, 3, 7}) {
    for (const int max_size : {0, 16})
      CHECK(mean_light(picture(640, solid, white, black, max_size)).x() == doctest::Approx(solid / 10.0).epsilon(0.01));
    for (const int texels : {20, 640}) CHECK(picture(texels, solid, white, white) == Image<Rgba8>({64, 64}, white));
  }
  // A magnified mask stays a mask, with sharp edges.
  const Image<Rgba8> large = picture(10, 5, white, black);
  CHECK(count_pixels({64, 64}, [&](int x, int y) { return large(x, y) != white && large(x, y) != black; }) == 0);
}

TEST_CASE("a damaged image is reported once when its reduction is first needed") {
  Random random(4);
  Model model;
  model.material()["pbrMetallicRoughness"]["baseColorTexture"] = model.texture(random.image({64, 64}));
  model.binary[model.binary.size() - 200] ^= 1;
  const Scene scene = load(model.folder.write("model.glb", model.glb()), {.max_texture_size = 8});
  const Settings settings{.size = {4, 4},
                          .on_warning = [&](const std::string& text) { model.warnings.push_back(text); }};
  for (int frame = 0; frame < 2; ++frame) std::ignore = renderers()[0].render(scene, ahead(), settings);
  REQUIRE(model.warnings.size() == 1);
  CHECK(contains(model.warnings[0], "model.glb"));
}

TEST_CASE("clay looks the same whatever the materials and the vertex colours were, and keeps holes") {
  Random random(5);
  const auto clay_picture = [](Scene scene) {
    scene.make_clay();
    return renderers()[0].render(scene, ahead(), {.size = {40, 40}, .background = Background::transparent()}).color;
  };
  Scene plain, fancy;
  plain.add(Instance{.mesh = plain.add(unit_square()), .transform = moved({0, 0, -1})});
  Mesh colored = unit_square();
  const std::vector<float> colors(colored.positions.size() / 3 * 4, 0.2f);
  colored.colors = colors;
  const Map map{fancy.add(Texture{random.image({4, 4})})};
  add_wall(fancy, {.metallic = 1, .emissive = {1, 0, 0}, .transmission = 1, .base_color_map = map, .normal_map = map},
           colored);
  const Image<Rgba8> clay = clay_picture(plain),
                     holed = clay_picture(load_textured(striped_mask(20, 5, {255, 0, 0, 255}), ".png", 0, "MASK"));
  CHECK(psnr(clay_picture(fancy), clay) > 60);
  CHECK(holed(5, 20) == clay(5, 20));
  CHECK(holed(15, 20).a == 0);
}

}  // namespace
}  // namespace tessera::test
