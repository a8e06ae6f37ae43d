#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("a saved PNG holds the same pixels, with or without alpha, from any stride") {
  const Folder folder;
  Image<Rgba8> image = Random(1).image({13, 7});
  save(image, folder / "a.png");
  CHECK(read_png(folder / "a.png") == image);

  for (Rgba8& pixel : image.pixels()) pixel.a = 255;
  save(ImageView<const Rgba8>(&image(0, 6), {2, 7}, -52), folder / "b.PNG");
  CHECK(read_png(folder / "b.PNG")(1, 2) == image(1, 4));
}

TEST_CASE("libpng reads back narrow PNGs, PNGs with ties in the filter's predictor, and PNGs of several chunks") {
  const Folder folder;
  Random random(2);
  for (int i = 0; i < 40; ++i) {
    CAPTURE(i);
    Image<Rgba8> image = random.image(i == 0 ? Size{700, 600} : Size{1 + random.below(50), 1 + random.below(6)});
    const auto coarse = [&](int value) { return static_cast<std::uint8_t>(i % 4 < 2 ? value : value % 4 * 85); };
    for (Rgba8& p : image.pixels()) p = {coarse(p.r), coarse(p.g), coarse(p.b), coarse(i % 2 == 0 ? p.a : 255)};
    save(image, folder / "a.png");
    CHECK(read_png(folder / "a.png") == image);
  }
}

TEST_CASE("a saved JPEG holds nearly the same colour, composited over white") {
  Model model;
  model.material()["pbrMetallicRoughness"]["baseColorTexture"] =
      model.texture(Image<Rgba8>({9, 9}, {55, 155, 0, 102}), ".jpeg");
  CHECK(model.folder.read("texture.jpeg").starts_with("\xff\xd8"));
  const Frame frame = renderers()[0].render(model.load(), ahead(), plain_settings({4, 4}));
  CHECK(psnr(frame.color, Image<Rgba8>({4, 4}, {175, 215, 153, 255})) > 42);
}

TEST_CASE("an .npy file has NumPy's header, and then the rows") {
  const Folder folder;
  Image<float> depth({3, 2});
  depth(0, 1) = 1.5f;
  save(depth, folder / "a.npy");
  std::string header = "{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), }";
  header.resize(117, ' ');
  CHECK(folder.read("a.npy") ==
        std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n' + Model::bytes_of<float>({0, 0, 0, 1.5f, 0, 0}));

  save(Image<RgbaFloat>({3, 2}), folder / "b.npy");
  CHECK(contains(folder.read("b.npy"), "'<f4', 'fortran_order': False, 'shape': (2, 3, 4)"));
  CHECK(folder.read("b.npy").size() == 128 + 96);
  save(Image<Rgba8>({3, 2}), folder / "c.npy");
  CHECK(contains(folder.read("c.npy"), "'|u1'"));
  CHECK(folder.read("c.npy").size() == 128 + 24);
}

TEST_CASE("AOVs keep their data type and their values in each file format") {
  const Folder folder;
  save(Image<std::uint32_t>({1, 2}, 4'000'000'001), folder / "a.npy");
  CHECK(contains(folder.read("a.npy"), "'<u4', 'fortran_order': False, 'shape': (2, 1)"));
  save(Image<XyzDouble>({1, 1}, {0.1, 2, 3}), folder / "b.npy");
  CHECK(contains(folder.read("b.npy"), "'<f8', 'fortran_order': False, 'shape': (1, 1, 3)"));
  CHECK(folder.read("b.npy").substr(128) == Model::bytes_of<double>({0.1, 2, 3}));

  // Data too small to compress are stored raw at the end of an EXR file, channel by channel in the order B, G, R.
  save(Image<std::uint32_t>({1, 1}, 4'000'000'001), folder / "a.exr");
  CHECK(folder.read("a.exr").ends_with(Model::bytes_of<std::uint32_t>({4'000'000'001})));
  save(Image<XyzDouble>({1, 1}, {0.1, 2, 3}), folder / "b.exr");
  CHECK(folder.read("b.exr").ends_with(Model::bytes_of<float>({3, 2, 0.1f})));

  save(Image<std::uint16_t>({3, 2}, 0x1234), folder / "c.png");
  CHECK(folder.read("c.png").substr(24, 2) == std::string("\x10\0", 2));  // 16 bits of grey
  CHECK(load_image(folder / "c.png")(2, 1) == Rgba8{0x12, 0x12, 0x12, 255});
}

TEST_CASE("a failed save names the file, keeps the earlier file and leaves no temporary file") {
  const Folder folder;
  const auto earlier = folder.write("a.jpg", "earlier");
  CHECK(contains(message_of<FileError>([&] { save(Image<Rgba8>({70000, 1}), earlier); }), "a.jpg: cannot be written"));
  CHECK(contains(message_of<FileError>([&] { save(Image<Rgba8>(), earlier); }), "empty"));
  CHECK(contains(message_of<FileError>([&] { save(Image<float>({1, 1}), earlier); }), ".npy"));
  CHECK(contains(message_of<FileError>([&] { save(Image<Rgba8>({1, 1}), folder / "a.tif"); }), ".png"));
  CHECK(contains(message_of<FileError>([&] { save(Image<Rgba8>({1, 1}), folder / "gone/a.png"); }), "gone/a.png"));
  CHECK(folder.read("a.jpg") == "earlier");
  CHECK(folder.file_count() == 1);
}

}  // namespace
}  // namespace tessera::test
