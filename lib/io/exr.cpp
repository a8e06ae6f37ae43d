// Reads and writes OpenEXR files, if the build has the OpenEXR library.
#include <tessera/error.h>

#include "io/codecs.h"
#include "io/writers.h"

#if TESSERA_OPENEXR
#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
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

Image<RgbaFloat> decode_exr(Bytes bytes, const SizeCheck& check_size) try {
  Imf::StdISStream stream;
  stream.str(std::string(as_text(bytes)));
  Imf::InputFile file(stream, 0);
  const Imath::Box2i window = file.header().dataWindow();
  check_size(1.0 + window.max.x - window.min.x, 1.0 + window.max.y - window.min.y);
  const Imf::ChannelList& channels = file.header().channels();
  const bool grey = channels.findChannel("R") == nullptr;
  if (grey && (channels.findChannel("Y") == nullptr || channels.findChannel("RY") != nullptr))
    throw Error("it has neither the channels R, G and B nor Y alone");

  Image<RgbaFloat> image({window.size().x + 1, window.size().y + 1});
  Imf::FrameBuffer slices;
  for (int c = 0; c < (grey ? 1 : 3); ++c) {
    slices.insert(grey ? "Y" : exr_channels[c],
                  Imf::Slice::Make(Imf::FLOAT, reinterpret_cast<float*>(&image(0, 0)) + c, window, sizeof(RgbaFloat),
                                   sizeof(RgbaFloat) * image.size().width));
  }
  file.setFrameBuffer(slices);
  file.readPixels(window.min.y, window.max.y);
  for (RgbaFloat& pixel : image.pixels()) pixel = {pixel.r, grey ? pixel.r : pixel.g, grey ? pixel.r : pixel.b, 1};
  return image;
} catch (const Iex::BaseExc& error) {
  throw Error(std::string("it is damaged: ") + error.what());
}

void write_exr(const RawImage& image, OutputFile& file) {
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

Image<RgbaFloat> decode_exr(Bytes /*bytes*/, const SizeCheck& /*check_size*/) {
  throw Error("Tessera was built without OpenEXR");
}
void write_exr(const RawImage& /*image*/, OutputFile& file) { file.fail("Tessera was built without OpenEXR"); }

#endif

}  // namespace tessera
