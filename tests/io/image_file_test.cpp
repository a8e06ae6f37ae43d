#include <png.h>

#include "support/files.h"
#include "support/png_files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

Image<Rgba8> image_from(const std::string& bytes, const LoadOptions& options = {}) {
  return load_image(Folder().write("image", bytes), options);
}

// Writes random samples with libpng, which chooses among all the filters. Half of the files get a tRNS chunk.
std::string random_png(Random& random, Size size, int depth, int color_type, bool interlaced) {
  std::string file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(
      png, &file,
      [](png_structp to, png_bytep bytes, std::size_t count) {
        static_cast<std::string*>(png_get_io_ptr(to))->append(bytes, bytes + count);
      },
      [](png_structp) {});
  png_set_IHDR(png, info, size.width, size.height, depth, color_type,
               interlaced ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, 0, 0);
  png_set_filter(png, 0, random.below(2) == 0 ? PNG_ALL_FILTERS : PNG_FILTER_NONE << random.below(5));
  png_set_compression_buffer_size(png, 50);
  const auto bytes = [&](std::size_t count) {
    std::vector<png_byte> values(count);
    for (png_byte& value : values) value = random.below(2) == 0 ? 0 : random.below(256);
    return values;
  };
  if (color_type == PNG_COLOR_TYPE_PALETTE)
    png_set_PLTE(png, info, reinterpret_cast<png_colorp>(bytes(3 * 256).data()), 1 << depth);
  png_color_16 black{};
  if ((color_type & PNG_COLOR_MASK_ALPHA) == 0 && random.below(2) == 0)
    png_set_tRNS(png, info, bytes(256).data(), color_type == PNG_COLOR_TYPE_PALETTE ? 2 : 1, &black);
  png_write_info(png, info);
  const std::size_t row = png_get_rowbytes(png, info);
  const std::vector<png_byte> samples = bytes(row * size.height);
  for (int i = 0, rows = png_set_interlace_handling(png) * size.height; i < rows; ++i)
    png_write_row(png, &samples[i % size.height * row]);
  png_write_end(png, info);
  png_destroy_write_struct(&png, &info);
  return file;
}

Image<Rgba8> decoded_by_libpng(std::string_view file, Size size) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_read_fn(png, &file, [](png_structp from, png_bytep bytes, std::size_t count) {
    auto& rest = *static_cast<std::string_view*>(png_get_io_ptr(from));
    rest.remove_prefix(rest.copy(reinterpret_cast<char*>(bytes), count));
  });
  png_read_info(png, info);
  png_set_expand(png);
  png_set_strip_16(png);
  png_set_gray_to_rgb(png);
  png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
  Image<Rgba8> image(size);
  for (int i = 0, rows = png_set_interlace_handling(png) * size.height; i < rows; ++i)
    png_read_row(png, reinterpret_cast<png_bytep>(&image(0, i % size.height)), nullptr);
  png_destroy_read_struct(&png, &info, nullptr);
  return image;
}

TEST_CASE("a PNG file of any format decodes as it does with libpng") {
  const std::vector<std::pair<int, int>> formats{{0, 1}, {0, 2}, {0, 4}, {0, 8}, {0, 16}, {2, 8}, {2, 16}, {3, 1},
                                                 {3, 2}, {3, 4}, {3, 8}, {4, 8}, {4, 16}, {6, 8}, {6, 16}};
  Random random(1);
  for (int round = 0; round < 450; ++round) {
    CAPTURE(round);
    const auto [color_type, depth] = formats[round % formats.size()];
    const Size size{1 + random.below(19), 1 + random.below(19)};
    const std::string file = random_png(random, size, depth, color_type, round % 2 == 1);
    CHECK(image_from(file) == decoded_by_libpng(file, size));
  }
}

TEST_CASE("a stray or misplaced PNG chunk changes nothing") {
  const std::string start = png_start({1, 1}, 8, 6), data = deflated(std::string("\0\1\2\3\4", 5));
  const std::vector<std::string> chunks{start.substr(0, 8), start.substr(8), png_chunk("IDAT", data.substr(0, 1)),
                                        png_chunk("IDAT", data.substr(1)), png_chunk("IEND", "")};
  std::string bad_checksum = png_chunk("tEXt", "a");
  bad_checksum.back() ^= 1;
  const Image<Rgba8> expected({1, 1}, {1, 2, 3, 4});
  for (const std::string& stray :
       {png_chunk("tRNS", std::string(6, '\0')), png_chunk("PLTE", "abcd"), png_chunk("iCCP", ""),
        png_chunk("prVt", "x"), png_chunk("NEWs", "x"), png_chunk("IDAT", ""), start.substr(8), bad_checksum}) {
    for (std::size_t place = 0; place < chunks.size(); ++place) {
      std::string file;
      for (std::size_t i = 0; i < chunks.size(); ++i) file += chunks[i] + (i == place ? stray : "");
      CHECK(image_from(file) == expected);
    }
  }
  CHECK(image_from(start + png_chunk("IDAT", data)) == expected);
  CHECK(image_from(start + png_chunk("IDAT", data) + chunks.back() + "more bytes than a chunk needs") == expected);
  CHECK(image_from(flat_png({1, 1}, expected(0, 0), 1000)) == expected);
}

TEST_CASE("Apple's variant of PNG has premultiplied BGRA texels") {
  const std::string start = png_start({1, 1}, 8, 6);
  const std::string file = start.substr(0, 8) + png_chunk("CgBI", "abcd") + start.substr(8) +
                           png_chunk("IDAT", deflated(std::string("\0\x0a\x14\x33\x33", 5)).substr(2));
  CHECK(image_from(file)(0, 0) == Rgba8{255, 100, 50, 0x33});
}

TEST_CASE("an image that is cut short is an error, and is never filled up") {
  const std::string tga = std::string("\0\0\2\0\0\0\0\0\0\0\0\0\x10\0\x10\0\x18\0", 18) + std::string(16 * 16 * 3, 'a');
  CHECK(image_from(tga) == Image<Rgba8>({16, 16}, {'a', 'a', 'a', 255}));
  CHECK(contains(message_of<FileError>([&] { image_from(tga.substr(0, 400)); }), "cut short"));
  CHECK(contains(message_of<FileError>([&] {
                   image_from(png_start({1, 2}, 8, 0) + png_chunk("IDAT", deflated({0, 0})));
                 }),
                 "cut short"));
}

TEST_CASE("images and environments are checked against the limits before they are decoded") {
  const Folder folder;
  const std::string whole = flat_png({300, 200}, {1, 2, 3, 255});
  const auto good = folder.write("good.png", whole), damaged = folder.write("damaged.png", whole.substr(0, 70));
  save(Image<RgbaFloat>({300, 200}), folder / "a.hdr");
  save(Image<RgbaFloat>({300, 200}), folder / "a.exr");
  const LoadOptions enough{.limits = {.texels = 60'000}}, few_texels{.limits = {.texels = 59'999}},
      few_bytes{.limits = {.bytes = 60}};
  CHECK(load_image(good, enough).size() == Size{300, 200});
  for (const LoadOptions& options : {few_texels, few_bytes}) {
    CHECK(contains(message_of<FileError>([&] { return load_image(damaged, options); }), "limit"));
    for (const auto& file : {damaged, folder / "a.hdr", folder / "a.exr"})
      CHECK(contains(message_of<FileError>([&] { return load_environment(file, options); }), "limit"));
  }
  for (const auto& file : {good, folder / "a.hdr", folder / "a.exr"}) {
    CHECK_NOTHROW(std::ignore = load_environment(file, enough));
    CHECK_THROWS_AS(std::ignore = load_environment(file, {.deadline = std::chrono::steady_clock::now()}), TimedOut);
  }
  std::stop_source stopped;
  stopped.request_stop();
  CHECK_THROWS_AS(std::ignore = load_image(good, {.stop_token = stopped.get_token()}), Cancelled);
}

}  // namespace
}  // namespace tessera::test
