// Writes OpenEXR files, if the build has the OpenEXR library.
#include <tessera/error.h>

#include "io/writers.h"

#if TESSERA_OPENEXR
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>

#include <array>
#include <cstring>
#include <vector>
#endif

namespace tessera {

#if TESSERA_OPENEXR

namespace {

constexpr std::array exr_channels{"R", "G", "B", "A"};

}  // namespace

void write_exr(const RawImage& image, ByteSink& file) {
  const Imf::PixelType type = image.type == RawImage::uint32 ? Imf::UINT : Imf::FLOAT;
  std::vector<char> row(image.row_bytes());
  Imf::Header header(image.size.width, image.size.height);
  Imf::FrameBuffer slices;
  for (int c = 0; c < image.channels; ++c) {
    const char* name = image.channels == 1 ? "Y" : exr_channels[c];
    header.channels().insert(name, Imf::Channel(type));
    slices.insert(name, Imf::Slice(type, &row[sizeof(float) * c], sizeof(float) * image.channels, 0));
  }
  Imf::StdOSStream stream;
  {
    Imf::OutputFile output(stream, header, 0);  // the destructor completes the file
    output.setFrameBuffer(slices);
    for (int y = 0; y < image.size.height; ++y) {
      std::memcpy(row.data(), image.row(y), row.size());
      output.writePixels(1);
    }
  }
  const std::string bytes = stream.str();
  file.write(bytes.data(), bytes.size());
}

#else

void write_exr(const RawImage& /*image*/, ByteSink& file) { file.fail("Tessera was built without OpenEXR"); }

#endif

}  // namespace tessera
