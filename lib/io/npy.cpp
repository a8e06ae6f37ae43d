// Writes version 1.0 of NumPy's .npy format: a header in Python syntax, and then the values in C order.
#include <string>

#include "core/check.h"
#include "io/writers.h"

namespace tessera {

void write_npy(const RawImage& image, ByteSink& file) {
  constexpr std::size_t preamble = 10, header_end = 128;  // the values must start at a multiple of 64
  constexpr std::array types{"|u1", "<u2", "<u4", "<f4", "<f8"};
  std::string header =
      text("{'descr': '", types[image.type], "', 'fortran_order': False, 'shape': (", image.size.height, ", ",
           image.size.width, image.channels > 1 ? text(", ", image.channels) : "", "), }");
  header.resize(header_end - preamble - 1, ' ');
  header = std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(header_end - preamble) + '\0' + header + '\n';
  file.write(header.data(), header.size());
  for (int y = 0; y < image.size.height; ++y) file.write(image.row(y), image.row_bytes());
}

}  // namespace tessera
