#include "scene/access.h"
#include "scene/scene_data.h"
#include "support/files.h"
#include "support/inline_models.h"
#include "support/png_files.h"

namespace tessera::test {
namespace {

// The header is intact, so only decoding finds the damage.
std::string damaged_png() { return png_of(Random(1).image({8, 8})).substr(0, 100); }

struct Warnings : std::vector<std::string> {
  auto collect() {
    return [this](const std::string& text) { push_back(text); };
  }
};

const std::string textured_square =
    "mtllib a.mtl\nusemtl a\nv -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 "
    "4/4\n";

TEST_CASE_FIXTURE(Model, "an image is decoded only for a frame that needs it, and its damage is reported once") {
  material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(four_colors());
  json["images"][0]["bufferView"] = view(damaged_png());
  const Scene scene = load();
  CHECK(warnings.empty());

  Warnings late;
  Settings settings{
      .size = {4, 4}, .outputs = {.color = false, .depth = true, .normals = true}, .on_warning = late.collect()};
  std::ignore = renderers()[0].render(scene, ahead(), settings);
  CHECK(late.empty());
  settings.outputs.color = true;
  for (int i = 0; i < 2; ++i) std::ignore = renderers()[0].render(scene, ahead(), settings);
  REQUIRE(late.size() == 1);
  CHECK(contains(late[0], "model.glb: images[0] is left out: the image cannot be decoded"));

  Warnings early;
  const auto file = folder / "model.glb";
  std::ignore = renderers()[0].render(tessera::load(file, {.on_warning = early.collect(), .check_images = true}),
                                      ahead(), settings);
  CHECK(early == late);
  CHECK(contains(message_of<FileError>([&] { return tessera::load(file, {.strict = true}); }), "images[0]"));
}

TEST_CASE_FIXTURE(Model, "a damaged image gives the picture of a missing one, in every map of a glTF material") {
  const Json good = texture(Random(2).image({8, 8})), bad = texture(four_colors());
  const int damaged = view(damaged_png());
  const Json whole = {{"alphaMode", "BLEND"},
                      {"emissiveFactor", {0.2, 0.1, 0}},
                      {"extensions",
                       {{"KHR_materials_clearcoat", {{"clearcoatFactor", 1}}},
                        {"KHR_materials_anisotropy", {{"anisotropyStrength", 0.8}}}}}};
  const std::vector<std::string> maps{"/pbrMetallicRoughness/baseColorTexture",
                                      "/pbrMetallicRoughness/metallicRoughnessTexture",
                                      "/normalTexture",
                                      "/occlusionTexture",
                                      "/emissiveTexture",
                                      "/extensions/KHR_materials_clearcoat/clearcoatNormalTexture",
                                      "/extensions/KHR_materials_anisotropy/anisotropyTexture"};
  for (const std::string& broken : maps) {
    CAPTURE(broken);
    material() = whole;
    for (const std::string& map : maps) material()[Json::json_pointer(map)] = map == broken ? bad : good;
    const auto draw = [&](const Json& image) {
      json["images"][1] = image;
      return renderers()[0].render(load(), ahead(), {.size = {16, 16}}).color;
    };
    CHECK(psnr(draw({{"bufferView", damaged}}), draw({{"uri", "missing.png"}})) > 65);
  }
}

TEST_CASE("a damaged image gives the picture of a missing one, in every map of an MTL material") {
  const std::string good = png_of(Random(2).image({8, 8}));
  for (const char* statements : {"map_Kd bad", "Kd 0 0 0\nmap_Kd bad", "Kd 1 0 0\nmap_Kd bad\nmap_d bad",
                                 "map_Kd bad\nmap_d good", "map_Kd good\nmap_d bad", "map_Ke bad", "bump bad",
                                 "norm bad", "map_Pm bad", "Pr 0.2\nmap_Pr bad", "Pm 0.4\nmap_Pm bad\nmap_Pr good"}) {
    CAPTURE(std::string(statements));
    const auto draw = [&](Files files) {
      files.insert({{"a.mtl", std::string("newmtl a\n") + statements}, {"good", good}});
      Warnings warnings;
      const Scene scene = load_text("a.obj", textured_square, files, &warnings);
      Image<Rgba8> color =
          renderers()[0].render(scene, ahead(), {.size = {16, 16}, .on_warning = warnings.collect()}).color;
      CHECK(warnings.size() == 1);
      return color;
    };
    const Image<Rgba8> missing = draw({});
    CHECK(psnr(draw({{"bad", damaged_png()}}), missing) > 50);
    CHECK(draw({{"bad", "no image at all"}}) == missing);
  }
}

// Adds a texture that calls `on_read` whenever its image is decoded.
TextureId add_watched_texture(Scene& scene, const Image<Rgba8>& image, const std::function<void()>& on_read) {
  return detail::Access::edit(scene).textures.add(
      {std::make_shared<SourceImage>(
           image.size(), [on_read, plain = std::make_shared<SourceImage>(image)] { return on_read(), plain->read(); }),
       {}});
}

TEST_CASE("n images in all their pairs are decoded once, take memory in proportion to n, and look the same") {
  constexpr int count = 8;
  Random random(1);
  std::vector<Image<Rgba8>> images;
  std::vector<TextureId> ids;
  std::atomic<int> reads = 0;
  Scene scene;
  while (ids.size() < count)
    ids.push_back(add_watched_texture(scene, images.emplace_back(random.image({9, 7})), [&] { ++reads; }));
  for (const TextureId color : ids) {
    for (const TextureId normal : ids) scene.add(Material{.base_color_map = {color}, .normal_map = {normal}});
  }
  CHECK(detail::Access::read(scene).texture_stacks(TextureUse::all).size() <= 4 * count);

  add_wall(scene, {.base_color_map = {ids[5]}, .normal_map = {ids[3]}});
  Scene packed;
  add_wall(packed,
           {.base_color_map = {packed.add(Texture{images[5]})}, .normal_map = {packed.add(Texture{images[3]})}});
  const Settings settings{.size = {6, 6}, .outputs = {.linear = true}};
  FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), settings).linear ==
                       renderer.render(packed, ahead(), settings).linear);
  CHECK(reads == count);
}

TEST_CASE("a scene whose textures were interrupted, or ran out of memory, renders correctly later") {
  std::stop_source source;
  int reads = 0;
  Scene scene;
  const TextureId texture = add_watched_texture(scene, four_colors(), [&] {
    if (++reads == 1) source.request_stop();
    if (reads == 2) throw std::bad_alloc();
  });
  add_wall(scene, {.base_color_map = {texture}, .unlit = true});
  Settings settings = plain_settings({2, 2});
  settings.stop_token = source.get_token();
  Renderer renderer;
  CHECK_THROWS_AS(std::ignore = renderer.render(scene, ahead(), settings), Cancelled);
  settings.stop_token = {};
  CHECK_THROWS_AS(std::ignore = renderer.render(scene, ahead(), settings), OutOfMemory);
  CHECK(renderer.render(scene, ahead(), settings).color == four_colors());
}

TEST_CASE_FIXTURE(Model, "an image counts against the limit once, and again for each other sampler") {
  constexpr int side = 2048;
  material()["pbrMetallicRoughness"]["baseColorTexture"] = texture(four_colors());
  material()["alphaMode"] = "MASK";
  json["images"][0]["bufferView"] = view(flat_png({side, side}, {1, 2, 3, 255}));
  const auto message = [&] {
    return message_of<FileError>(
        [&] { return tessera::load(folder.write("a.glb", glb()), {.limits = {.texels = side * side}}); });
  };
  CHECK(message().empty());

  json["samplers"][0]["wrapS"] = 33071;
  json["textures"].push_back({{"source", 0}, {"sampler", 0}});
  json["materials"][1]["pbrMetallicRoughness"]["baseColorTexture"]["index"] = 1;
  json["meshes"][0]["primitives"].push_back(Json(primitive()));
  json["meshes"][0]["primitives"][1]["material"] = 1;
  CHECK(contains(message(), "limit"));
}

TEST_CASE_FIXTURE(Model,
                  "a model gets a warning if its factors, vertex colours or textures make all of it transparent") {
  const auto is_invisible = [&] {
    load();
    return !warnings.empty() && contains(warnings[0], "invisible");
  };
  Json& pbr = material()["pbrMetallicRoughness"];
  pbr["baseColorFactor"] = {1, 1, 1, 0};
  CHECK(!is_invisible());
  material()["alphaMode"] = "BLEND";
  CHECK(is_invisible());
  pbr["baseColorFactor"][3] = 0.4;
  CHECK(!is_invisible());
  material()["alphaMode"] = "MASK";
  CHECK(is_invisible());
  pbr["baseColorFactor"][3] = 0.5;
  CHECK(!is_invisible());

  material()["alphaMode"] = "BLEND";
  std::vector<float> colors(16);
  primitive()["attributes"]["COLOR_0"] = accessor(colors, 4);
  CHECK(is_invisible());
  colors.back() = 0.1f;
  primitive()["attributes"]["COLOR_0"] = accessor(colors, 4);
  CHECK(!is_invisible());

  Image<Rgba8> image({5, 5}, {9, 9, 9, 0});
  pbr["baseColorTexture"] = texture(image);
  CHECK(is_invisible());
  image(4, 4).a = 1;
  pbr["baseColorTexture"] = texture(image);
  CHECK(!is_invisible());

  pbr["baseColorFactor"][3] = 0;
  json["meshes"][0]["primitives"].push_back({{"attributes", {{"POSITION", 0}}}, {"indices", 2}});
  CHECK(!is_invisible());
}

TEST_CASE("an OBJ model with a black opacity map is invisible") {
  for (const std::uint8_t grey : {0, 1}) {
    Warnings warnings;
    load_text("a.obj", textured_square,
              {{"a.mtl", "newmtl a\nmap_Kd c\nmap_d d"},
               {"c", flat_png({2, 2}, {0, 0, 0, 255})},
               {"d", flat_png({4, 4}, {grey, grey, grey, 255})}},
              &warnings);
    CHECK(warnings.size() == (grey == 0 ? 1 : 0));
  }
}

}  // namespace
}  // namespace tessera::test
