// Version 1.0 of NumPy's format: a header in Python's syntax, and then the values in C's order.
#include <string>

#include "core/check.h"
#include "io/writers.h"

namespace tessera {
namespace {

template <class Pixel>
void write_array(ImageView<const Pixel> image, const char* type, const char* last_axis, OutputFile& file) {
  constexpr std::size_t preamble = 10, header_end = 128;  // the values must start at a multiple of 64
  const auto [width, height] = image.size();
  std::string header =
      text("{'descr': '", type, "', 'fortran_order': False, 'shape': (", height, ", ", width, last_axis, "), }");
  header.resize(header_end - preamble - 1, ' ');
  header = std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(header_end - preamble) + '\0' + header + '\n';
  file.write(header.data(), header.size());
  for (int y = 0; y < height; ++y) file.write(image.row(y), width * sizeof(Pixel));
}

}  // namespace

void write_npy(ImageView<const Rgba8> image, OutputFile& file) { write_array(image, "|u1", ", 4", file); }
void write_npy(ImageView<const RgbaFloat> image, OutputFile& file) { write_array(image, "<f4", ", 4", file); }
void write_npy(ImageView<const float> image, OutputFile& file) { write_array(image, "<f4", "", file); }

}  // namespace tessera
