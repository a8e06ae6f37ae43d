#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

// The environment's radiance in one direction.
Vec3 radiance_at(const Environment& environment, const Vec3& direction) {
  Settings settings = plain_settings({1, 1});
  settings.environment = environment;
  settings.background = Background::environment();
  return rgb(renderers()[0].render({}, Camera::perspective(look_at(Vec3::Zero(), direction)), settings).linear(0, 0));
}

TEST_CASE("an environment survives a round trip through EXR and HDR files, with premultiplied alpha") {
  const Folder folder;
  Random random(1);
  Image<RgbaFloat> image({21, 10}), premultiplied(image.size());
  for (std::size_t i = 0; i < image.pixels().size(); ++i) {
    const Eigen::Array3f light = (random.in_cube(1).array() + random.between(-9, 9)).exp().cast<float>();
    image.pixels()[i] = {2 * light[0], 2 * light[1], 2 * light[2], 0.5f};
    premultiplied.pixels()[i] = {light[0], light[1], light[2], 1};
  }
  for (const auto& [name, tolerance] : {std::pair{"a.exr", 1e-6}, {"a.HDR", 0.01}}) {
    save(image, folder / name);
    const Environment loaded = load_environment(folder / name), given(premultiplied);
    for (int i = 0; i < 5; ++i) {
      const Vec3 direction = random.in_cube(1);
      CHECK(radiance_at(loaded, direction).isApprox(radiance_at(given, direction), tolerance));
    }
  }
}

TEST_CASE("a Radiance file may be run-length encoded and bottom-up, and an 8-bit image is read as sRGB") {
  const Folder folder;
  const std::string head("\2\2\0\x08", 4), bright = head + "\x88\x80\x84\x40\x04@@@@\x08        \x88\x82",
                                           dim = head + "\x88\x80\x88\x80\x88\x80\x88\x7f";
  const Environment environment = load_environment(
      folder.write("a.hdr", "#?RADIANCE\r\nFORMAT=32-bit_rle_rgbe\r\n\r\n+Y 2 +X 8\r\n" + bright + dim));
  CHECK(radiance_at(environment, -Vec3::UnitY()).isApprox(Vec3(2, 1, 0.5), 1e-4));
  CHECK(radiance_at(environment, Vec3::UnitY()).isApprox(Vec3::Constant(0.25), 1e-4));

  save(Image<Rgba8>({4, 2}, {128, 255, 0, 255}), folder / "b.png");
  CHECK(radiance_at(load_environment(folder / "b.png"), Vec3::UnitX()).isApprox(Vec3(decode_srgb(128), 1, 0), 1e-4));
}

TEST_CASE("a corrupt environment file is rejected with its name and the cause") {
  const Folder folder;
  save(Image<RgbaFloat>({40, 40}, {1, 2, 3, 1}), folder / "whole.exr");
  const std::string exr = folder.read("whole.exr");
  for (const auto& [content, cause] : std::vector<std::pair<std::string, std::string>>{
           {"#?RADIANCE\n\n-Y 2 +X 2\nabcd", "cut short"},
           {"#?RADIANCE\n\n-Y 90000 +X 90000\n", "limit"},
           {"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\nabcd", "xyze"},
           {exr.substr(0, exr.size() - 20), "damaged"},
           {"hello", "not a Radiance"}}) {
    const std::string message =
        message_of<FileError>([&, bytes = content] { return load_environment(folder.write("sky.hdr", bytes)); });
    CAPTURE(message);
    CHECK((contains(message, "sky.hdr: ") && contains(message, cause)));
  }
}

}  // namespace
}  // namespace tessera::test
