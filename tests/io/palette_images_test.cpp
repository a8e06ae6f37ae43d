// GIF and run-length encoded BMP images. The Python tests compare more files with Pillow.
#include "support/files.h"
#include "support/ktx_files.h"

namespace tessera::test {
namespace {

// Returns the palette indices of a decoded file, with a line for each row. The palette has index i as red i.
std::string indices_of_bmp(int bits, const std::vector<std::uint8_t>& codes) {
  BitWriter file;
  file.put('B', 8).put('M', 8).put(0, 64).put(54 + 4 * 10, 32).put(40, 32).put(6, 32).put(3, 32).put(1, 16);
  file.put(bits, 16).put(bits == 8 ? 1 : 2, 32).put(0, 32).put(0, 64).put(10, 64);
  for (int i = 0; i < 10; ++i) file.put(i << 16, 32);
  const Image<Rgba8> image = load_image(Folder().write("a.bmp", file.bytes() + Model::bytes_of(codes)));
  std::string rows;
  for (int i = 0; i < 18; ++i) rows += std::to_string(image.pixels()[i].r) + (i % 6 == 5 ? "\n" : "");
  return rows;
}

TEST_CASE("a run-length encoded BMP has runs, padded literals and jumps, from the bottom row up") {
  CHECK(indices_of_bmp(8, {2, 7, 0, 3, 1, 2, 3, 0, 9, 4, 0, 0, 1, 5, 0, 2, 2, 1, 2, 6, 0, 1}) ==
        "000660\n500000\n771234\n");
  CHECK(indices_of_bmp(4, {5, 0x12, 0, 0, 0, 5, 0x34, 0x56, 0x70, 0, 1, 0x89, 0, 0, 6, 0x99}) ==
        "999999\n345678\n121210\n");
  CHECK_THROWS_AS(indices_of_bmp(8, {6, 1, 0, 0, 0, 5, 1}), FileError);
}

TEST_CASE("a GIF file that Tessera wrote reads back, and is an error if it is cut short") {
  Random random(1);
  const std::array<Rgba8, 3> colors{{{255, 0, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}}};
  Image<Rgba8> image({37, 21});
  for (Rgba8& texel : image.pixels()) texel = colors[random.below(3)];
  const Folder folder;
  save(image, folder / "a.gif");
  CHECK(load_image(folder / "a.gif") == image);
  const std::string bytes = folder.read("a.gif");
  CHECK_THROWS_AS(std::ignore = load_image(folder.write("b.gif", bytes.substr(0, bytes.size() - 20))), FileError);
}

}  // namespace
}  // namespace tessera::test
