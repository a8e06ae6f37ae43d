// Images and scenes as bytes.
#include <libdeflate.h>

#include <algorithm>
#include <cstring>

#include "support/inline_models.h"
#include "support/rigged_model.h"

namespace tessera::test {
namespace {

TEST_CASE("an encoded image has the bytes of the saved file, and decodes again") {
  const Folder folder;
  const auto check_format = [&](const auto& image, const std::string& format) {
    save(image, folder / ("a." + format));
    CHECK(Model::bytes_of(encode_image(image, format)) == folder.read("a." + format));
  };
  const Image<Rgba8> color = Random(1).image({9, 5});
  const Image<RgbaFloat> radiance({8, 4}, {2, 2, 2, 1});
  for (const char* format : {"png", "JPG", "npy"}) check_format(color, format);
  for (const char* format : {"exr", "hdr"}) check_format(radiance, format);
  check_format(Image<float>({3, 2}, 7), "exr");
  check_format(Image<std::uint16_t>({3, 2}, 700), "png");
  check_format(Image<XyzDouble>({3, 2}, {1, 2, 3}), "npy");

  CHECK(decode_image(encode_image(color, ".png")) == color);
  Settings settings = plain_settings({2, 2});
  settings.environment = decode_environment(encode_image(radiance, "hdr"));
  settings.background = Background::environment();
  CHECK(renderers()[0].render({}, ahead(), settings).linear(0, 0).g == doctest::Approx(2).epsilon(0.01));

  CHECK(contains(message_of<ArgumentError>([&] { std::ignore = encode_image(color, "exr"); }), "not as 'exr'"));
  CHECK(contains(message_of<ArgumentError>([&] { std::ignore = encode_image(Image<float>(), "npy"); }), "empty"));
  CHECK(contains(message_of<FileError>([&] { std::ignore = decode_image({}); }), "<memory>: this is not a PNG"));
  CHECK(contains(
      message_of<FileError>([&] { std::ignore = decode_image(encode_image(color, "png"), {.limits = {.texels = 9}}); }),
      "limit"));
}

TEST_CASE("a deserialised scene renders, animates and takes edits exactly like the original") {
  for (const bool composed : {false, true}) {
    Scene scene = rigged_model();
    if (composed) {
      const Scene model = scene;
      scene.pose(0, 0.7);
      const ObjectId gone = scene.add(mixed_scene(1));
      scene.add(model, {.pose = moved({-1, 0, 0}), .label = 4, .name = "second"});
      scene.add(mixed_scene(2), {moved({0, 0, -1})});
      scene.remove(gone);
      for (const MeshId id : scene.meshes()) scene.smooth_normals(id, 40);
      scene.add(NamedCamera{"wide", Camera::fisheye({9, 9, 20, 20, {.k4 = 0.001}}, moved({0, 0, 1}))});
    }
    Scene copy = deserialize(serialize(scene));
    CHECK(serialize(copy) == serialize(scene));
    for (std::size_t i = 0; i < scene.cameras().size(); ++i)
      CHECK(render_alike(scene, copy, copy.cameras().at(i).camera));
    const Scene before = scene;
    for (Scene* each : {&scene, &copy}) {
      each->pose(each->animations().size() - 1, 1.5);
      if (composed) each->set_transform(each->objects()[0], moved({0, 1, 0}));
      add_cube(*each, {}, placed({1, 1, -2}, Vec3::Constant(0.2)));
    }
    CHECK(render_alike(scene, copy));
    CHECK(!render_alike(before, copy));
    CHECK(copy.cameras().back().camera.pose().matrix() == scene.cameras().back().camera.pose().matrix());
    CHECK(contains(message_of<ArgumentError>([&] { copy.remove(copy.textures()[0]); }), "in use"));
  }
  CHECK(deserialize(serialize({})).instances().empty());
}

TEST_CASE("derived and damaged textures survive serialisation") {
  const std::string png = png_of(Random(3).image({8, 8}));
  for (const std::string& color : {png, png.substr(0, png.size() / 2)}) {
    std::vector<std::string> warnings;
    const Scene scene = load_text(
        "a.obj", "mtllib a.mtl\nusemtl m\nv -1 -1 -1\nv 1 -1 -1\nv 0 1 -1\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3",
        {{"a.mtl", "newmtl m\nmap_Kd a.png\nmap_d b.png\nmap_Pr a.png"},
         {"a.png", color},
         {"b.png", png_of(Random(4).image({4, 4}))}},
        &warnings);
    CHECK(render_alike(deserialize(serialize(scene)), scene));
  }
}

TEST_CASE("bytes that are damaged, cut short or from another version are refused") {
  const std::vector<std::uint8_t> bytes = serialize(rigged_model());
  const auto refusal = [](const auto& some) {
    return message_of<ArgumentError>([&] { std::ignore = deserialize(some); });
  };
  Random random(5);
  for (int i = 0; i < 200; ++i) {
    std::vector<std::uint8_t> damaged = bytes;
    const int at = 14 + random.below(static_cast<int>(bytes.size()) - 14);
    i % 2 == 0 ? damaged.resize(at) : void(damaged[at] ^= 1 << random.below(8));
    CHECK(contains(refusal(damaged), "damaged or incomplete"));
  }
  CHECK(contains(refusal(std::vector<std::uint8_t>()), "not a serialised scene"));

  std::vector<std::uint8_t> other = bytes;
  other[14] = '9';
  const std::uint32_t checksum = libdeflate_crc32(0, other.data(), other.size() - 4);
  std::memcpy(&other[other.size() - 4], &checksum, 4);
  CHECK(contains(refusal(other), "serialised by Tessera 9."));
}

}  // namespace
}  // namespace tessera::test
