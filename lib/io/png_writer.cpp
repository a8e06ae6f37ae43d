#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <csetjmp>

#include "io/writers.h"

namespace tessera {
namespace {

bool is_opaque(const Numbers& image) {
  for (int y = 0; y < image.size.height; ++y) {
    const std::span row(static_cast<const Rgba8*>(image.row(y)), image.size.width);
    if (!std::ranges::all_of(row, [](Rgba8 pixel) { return pixel.a == 255; })) return false;
  }
  return true;
}

// libpng reports an error by jumping back here, so nothing in this function may need a destructor.
bool encode(png_structp png, png_infop info, const Numbers& image, OutputFile& file) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  const auto write = [](png_structp to, png_bytep bytes, png_size_t count) {
    static_cast<OutputFile*>(png_get_io_ptr(to))->write(bytes, count);
  };
  png_set_write_fn(png, &file, write, [](png_structp) {});

  // One fixed filter and only runs for matches: on rendered pictures, many times quicker than the defaults.
  png_set_filter(png, 0, PNG_FILTER_PAETH);
  png_set_compression_strategy(png, Z_RLE);

  const bool grey = image.channels == 1, opaque = !grey && is_opaque(image);
  png_set_IHDR(png, info, image.size.width, image.size.height, grey ? 16 : 8,
               grey     ? PNG_COLOR_TYPE_GRAY
               : opaque ? PNG_COLOR_TYPE_RGB
                        : PNG_COLOR_TYPE_RGBA,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (!grey) png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
  png_write_info(png, info);
  if (grey) png_set_swap(png);
  if (opaque) png_set_filler(png, 0, PNG_FILLER_AFTER);
  for (int y = 0; y < image.size.height; ++y) png_write_row(png, static_cast<png_const_bytep>(image.row(y)));
  png_write_end(png, nullptr);
  return true;
}

}  // namespace

void write_png(const Numbers& image, OutputFile& file) {
  // The default handlers print.
  const auto on_error = [](png_structp failed, png_const_charp) { png_longjmp(failed, 1); };
  png_structp png =
      png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, on_error, [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);
  const bool encoded = info != nullptr && encode(png, info, image, file);
  png_destroy_write_struct(&png, &info);
  if (!encoded) file.fail("the picture is too large to encode as PNG");
}

}  // namespace tessera
