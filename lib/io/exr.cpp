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

#include <algorithm>
#include <array>
#include <utility>
#endif

namespace tessera {

#if TESSERA_OPENEXR

namespace {

constexpr std::array<std::pair<const char*, float RgbaFloat::*>, 4> exr_channels{
    {{"R", &RgbaFloat::r}, {"G", &RgbaFloat::g}, {"B", &RgbaFloat::b}, {"A", &RgbaFloat::a}}};

Imf::Slice slice_of(Image<RgbaFloat>& image, float RgbaFloat::*channel, const Imath::Box2i& window) {
  return Imf::Slice::Make(Imf::FLOAT, &(image(0, 0).*channel), window, sizeof(RgbaFloat),
                          sizeof(RgbaFloat) * image.size().width);
}

}  // namespace

Image<RgbaFloat> decode_exr(Bytes bytes) try {
  Imf::StdISStream stream;
  stream.str(std::string(as_text(bytes)));
  Imf::InputFile file(stream, 0);
  const Imath::Box2i window = file.header().dataWindow();
  check_environment_size(1.0 + window.max.x - window.min.x, 1.0 + window.max.y - window.min.y);
  const Imf::ChannelList& channels = file.header().channels();
  const bool grey = channels.findChannel("R") == nullptr;
  if (grey && (channels.findChannel("Y") == nullptr || channels.findChannel("RY") != nullptr))
    throw Error("it has neither the channels R, G and B nor Y alone");

  Image<RgbaFloat> image({window.size().x + 1, window.size().y + 1});
  Imf::FrameBuffer slices;
  for (const auto& [name, channel] : std::span(exr_channels).first(grey ? 1 : 3))
    slices.insert(grey ? "Y" : name, slice_of(image, channel, window));
  file.setFrameBuffer(slices);
  file.readPixels(window.min.y, window.max.y);
  for (RgbaFloat& pixel : image.pixels()) pixel = {pixel.r, grey ? pixel.r : pixel.g, grey ? pixel.r : pixel.b, 1};
  return image;
} catch (const Iex::BaseExc& error) {
  throw Error(std::string("it is damaged: ") + error.what());
}

void write_exr(ImageView<const RgbaFloat> image, OutputFile& file) {
  Image<RgbaFloat> multiplied(image.size());
  for (int y = 0; y < image.size().height; ++y) {
    std::transform(image.row(y), image.row(y) + image.size().width, &multiplied(0, y), [](const RgbaFloat& p) {
      return RgbaFloat{p.r * p.a, p.g * p.a, p.b * p.a, p.a};
    });
  }
  Imf::Header header(image.size().width, image.size().height);
  Imf::FrameBuffer slices;
  for (const auto& [name, channel] : exr_channels) {
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    slices.insert(name, slice_of(multiplied, channel, header.dataWindow()));
  }
  Imf::StdOSStream stream;
  {
    Imf::OutputFile output(stream, header, 0);  // it is finished when it is destroyed
    output.setFrameBuffer(slices);
    output.writePixels(image.size().height);
  }
  const std::string bytes = stream.str();
  file.write(bytes.data(), bytes.size());
}

#else

Image<RgbaFloat> decode_exr(Bytes /*bytes*/) { throw Error("Tessera was built without OpenEXR"); }
void write_exr(ImageView<const RgbaFloat> /*image*/, OutputFile& file) {
  file.fail("Tessera was built without OpenEXR");
}

#endif

}  // namespace tessera
