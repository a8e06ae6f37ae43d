// KTX2 images: the container, BasisLZ and `KHR_texture_basisu`.
#include "support/files.h"
#include "support/ktx_files.h"

namespace tessera::test {
namespace {

Image<Rgba8> ktx_image(const std::string& bytes, const LoadOptions& options = {}) {
  return load_image(Folder().write("image.ktx2", bytes), options);
}

std::string ktx_error(const std::string& bytes, const LoadOptions& options = {}) {
  try {
    ktx_image(bytes, options);
  } catch (const FileError& error) {
    return error.what();
  }
  return "";
}

KtxFile plain_ktx(const Image<Rgba8>& image) {
  return {.size = image.size(), .levels = {bytes_of_texels(image)}, .vk_format = KtxFile::rgba8};
}

// Returns the base colour texture of a model that has only this KTX2 image.
Image<Rgba8> basisu_texture(const KtxFile& file, int max_size, const char* alpha_mode = "OPAQUE") {
  Model model;
  model.json["extensionsUsed"] = model.json["extensionsRequired"] = {"KHR_texture_basisu"};
  model.json["images"][0] = {{"bufferView", model.view(file.bytes())}, {"mimeType", "image/ktx2"}};
  model.json["textures"][0]["extensions"]["KHR_texture_basisu"]["source"] = 0;
  model.material()["pbrMetallicRoughness"]["baseColorTexture"]["index"] = 0;
  model.material()["alphaMode"] = alpha_mode;
  const Scene scene = load(model.folder.write("model.glb", model.glb()), {.max_texture_size = max_size});
  return scene.get(scene.get(scene.get(scene.instances()[0]).material).base_color_map.texture).texels;
}

TEST_CASE("a plain KTX2 image keeps its texels under each supercompression scheme") {
  Random random(1);
  for (const int scheme : {0, 2, 3}) {
    // The larger image takes more than one step to decompress.
    for (const Size size : {Size{7, 5}, Size{1100, 1000}}) {
      Image<Rgba8> image(size);
      for (int i = 0; i < 300; ++i)
        image(random.below(size.width), random.below(size.height)) = random.image({1, 1})(0, 0);
      KtxFile file = plain_ktx(image);
      file.supercompression = scheme;
      CHECK(ktx_image(file.bytes()) == image);
    }
  }
}

TEST_CASE("the channels of a KTX2 image follow its format and its swizzle") {
  const auto texel = [](int vk_format, const char* swizzle = "rgba") {
    const KtxFile file{
        .size = {1, 1}, .levels = {"\1\2\3\4"}, .vk_format = vk_format, .metadata = {{"KTXswizzle", swizzle}}};
    return ktx_image(file.bytes())(0, 0);
  };
  for (const int format : {9, 15}) CHECK(texel(format) == Rgba8{1, 1, 1, 255});
  for (const int format : {16, 22}) CHECK(texel(format) == Rgba8{1, 2, 0, 255});
  for (const int format : {23, 29}) CHECK(texel(format) == Rgba8{1, 2, 3, 255});
  for (const int format : {30, 36}) CHECK(texel(format) == Rgba8{3, 2, 1, 255});
  for (const int format : {37, 43}) CHECK(texel(format) == Rgba8{1, 2, 3, 4});
  for (const int format : {44, 50}) CHECK(texel(format) == Rgba8{3, 2, 1, 4});
  CHECK(texel(16, "rrrg") == Rgba8{1, 1, 1, 2});
  CHECK(texel(44, "a0r1") == Rgba8{4, 0, 3, 255});
}

TEST_CASE("KTXorientation mirrors an image") {
  Random random(2);
  auto [file, levels] = random_etc1s(random, {7, 6}, true);
  file.metadata = {{"KTXorientation", "ru"}, {"KTXwriter", "test"}};
  CHECK(ktx_image(file.bytes())(1, 0) == levels[0](1, 5));
  file.metadata = {{"KTXorientation", "ld"}};
  CHECK(ktx_image(file.bytes())(1, 0) == levels[0](5, 0));
}

TEST_CASE("random ETC1S images decode to the texels that were encoded, in both mip levels") {
  Random random(3);
  for (int round = 0; round < 40; ++round) {
    CAPTURE(round);
    const Size size{2 + random.below(70), 1 + random.below(70)};
    const auto [file, levels] = random_etc1s(random, size, round % 2 == 0);
    CHECK(ktx_image(file.bytes()) == levels[0]);
    CHECK(basisu_texture(file, std::max(size.width, size.height) / 2) == levels[1]);
  }
}

TEST_CASE("a reduced KTX2 texture starts from the nearest mip level, unless it is a mask") {
  const Rgba8 red{255, 0, 0, 255}, green{0, 255, 0, 255};
  KtxFile file = plain_ktx(Image<Rgba8>({8, 8}, red));
  file.levels.push_back(bytes_of_texels(Image<Rgba8>({4, 4}, green)));
  CHECK(basisu_texture(file, 0) == Image<Rgba8>({8, 8}, red));
  CHECK(basisu_texture(file, 4) == Image<Rgba8>({4, 4}, green));
  CHECK(basisu_texture(file, 2) == Image<Rgba8>({2, 2}, green));
  CHECK(basisu_texture(file, 4, "MASK") == Image<Rgba8>({4, 4}, red));
}

TEST_CASE("a KTX2 file that cannot be read gives the cause") {
  const std::string good = plain_ktx(Image<Rgba8>({4, 4})).bytes();
  const auto with_byte = [&](int offset, int value) {
    return ktx_error(std::string(good).replace(offset, 1, 1, static_cast<char>(value)));
  };
  CHECK(with_byte(12, 145).ends_with("VkFormat is 145, and only ETC1S, UASTC and plain 8-bit formats are supported"));
  CHECK(with_byte(12, 0).ends_with("neither ETC1S nor UASTC"));
  CHECK(with_byte(20, 0).ends_with("its size is invalid"));
  CHECK(with_byte(20, 5).ends_with("cut short"));
  CHECK(with_byte(36, 6).ends_with("only single 2D images are supported"));
  CHECK(with_byte(40, 4).ends_with("too many mip levels for its size"));
  CHECK(with_byte(44, 1).ends_with("scheme, 1, is not supported"));
  for (const int scheme : {2, 3}) CHECK(with_byte(44, scheme).ends_with("a mip level is damaged, or cut short"));
  CHECK(with_byte(104 + 15, 1).ends_with("premultiplied, which is not supported"));
  CHECK(ktx_error(good, {.limits = {.texels = 15}}).find("limit") != std::string::npos);
}

TEST_CASE("a damaged BasisLZ file is an error or an image of its size") {
  Random random(4);
  int errors = 0;
  for (int round = 0; round < 300; ++round) {
    std::string bytes = random_etc1s(random, {20, 20}, true).first.bytes();
    bytes[80 + random.below(static_cast<int>(bytes.size()) - 80)] = static_cast<char>(random.below(256));
    try {
      const Size size = ktx_image(bytes).size();
      CHECK(size == Size{20, 20});
    } catch (const FileError&) {
      ++errors;
    }
  }
  CHECK(errors > 50);
}

}  // namespace
}  // namespace tessera::test
