// Reads OpenEXR files, if the build has the OpenEXR library.
#include <tessera/error.h>

#include "io/codecs.h"

#if TESSERA_OPENEXR

#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfRgbaYca.h>
#include <ImfStandardAttributes.h>
#include <ImfVersion.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "core/interrupt.h"
#include "io/exr_header.h"

namespace tessera {
namespace exr {
namespace {

class MemoryStream : public Imf::IStream {
 public:
  explicit MemoryStream(Bytes bytes) : Imf::IStream("data"), bytes_(bytes) {}

  bool read(char* to, int count) override {
    std::ranges::copy(take(count), to);
    return at_ < bytes_.size();
  }
  std::uint64_t tellg() override { return at_; }
  void seekg(std::uint64_t at) override { at_ = at; }

  [[nodiscard]] Bytes rest() const { return bytes_.subspan(std::min<std::uint64_t>(at_, bytes_.size())); }

  Bytes peek(std::size_t count) const {
    if (count > rest().size()) throw Iex::InputExc("it is cut short");
    return rest().first(count);
  }

  Bytes take(std::size_t count) {
    const Bytes taken = peek(count);
    at_ += count;
    return taken;
  }

  int take_int() {
    int value = 0;
    std::memcpy(&value, take(sizeof(value)).data(), sizeof(value));
    return value;
  }

  // The name is terminated in place.
  const char* take_name() { return as_text(take(std::min(as_text(rest()).find('\0'), rest().size()) + 1)).data(); }

 private:
  Bytes bytes_;
  std::uint64_t at_ = 0;
};

// OpenEXR allocates an attribute by the size that the file claims, and only then reads it. This walks the headers in
// the same way beforehand, and refuses a size that the file cannot hold.
void check_attribute_sizes(Bytes bytes) {
  // Each part costs memory and time, however small it is.
  constexpr int max_parts = 1024;
  Imf::staticInitialize();
  MemoryStream stream(bytes);
  stream.take_int();  // The magic number.
  const int version = stream.take_int();
  int parts = 0;
  do {
    if (++parts > max_parts) throw Error(text("it has more parts than the limit of ", max_parts));
    while (*stream.take_name() != '\0') {
      check_interrupt();
      const char* type = stream.take_name();
      const int size = stream.take_int();
      stream.peek(size);
      if (Imf::Attribute::knownType(type)) {
        std::unique_ptr<Imf::Attribute>(Imf::Attribute::newAttribute(type))->readValueFrom(stream, size, version);
      } else {
        stream.take(size);
      }
    }
  } while (Imf::isMultiPart(version) && stream.peek(1)[0] != 0);
}

// OpenEXR decompresses all channels of a block of rows or of a tile, whichever channels are asked for.
void check_size(const Imf::Header& header, const HdrCallbacks& callbacks) {
  constexpr int max_block_samples = 1 << 26, channels_per_layer = 4;
  int channels = 0;
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) ++channels;
  Imath::Box2i all = header.dataWindow();
  all.extendBy(map_window(header));
  const double width = 1.0 + all.max.x - all.min.x, height = 1.0 + all.max.y - all.min.y;
  callbacks.check_size(width, height, (channels + channels_per_layer - 1) / channels_per_layer);

  const double rows = header.compression() == Imf::DWAB_COMPRESSION ? 256 : 32;
  const double block = header.hasTileDescription()
                           ? 1.0 * header.tileDescription().xSize * header.tileDescription().ySize
                           : width * rows;
  if (block * channels > max_block_samples)
    throw Error(text("a tile or block of it has more samples than the limit of ", max_block_samples));
}

// Gives each row of the data window to a function. The row's first pixel is that at the window's left edge.
using RowSink = std::function<void(int y, std::span<const Xyz> row)>;

// The rows are read in the order in which the file has them.
void for_each_row(const Imf::Header& header, const std::function<void(int y)>& read) {
  const Imath::Box2i& data = header.dataWindow();
  for (int i = 0; i <= data.size().y; ++i) {
    check_interrupt();
    read(header.lineOrder() == Imf::DECREASING_Y ? data.max.y - i : data.min.y + i);
  }
}

// Returns the address that column 0 has if `first` is the pixel of column `left`. It may lie outside any array.
template <class Pixel>
Pixel* column_zero(Pixel* first, std::ptrdiff_t left, std::ptrdiff_t stride) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<Pixel*>(reinterpret_cast<std::intptr_t>(first) - left * stride);
}

void read_channels(Imf::MultiPartInputFile& file, const Layer& layer, const RowSink& sink) {
  Imf::InputPart part(file, layer.part);
  const Imath::Box2i& data = part.header().dataWindow();
  std::vector<Xyz> row(data.size().x + 1);
  Imf::FrameBuffer slices;
  for (int c = 0; c < 3; ++c) {
    char* base = column_zero(reinterpret_cast<char*>(&row[0][c]), data.min.x, sizeof(Xyz));
    if (!layer.channels[c].empty()) slices.insert(layer.channels[c], Imf::Slice(Imf::FLOAT, base, sizeof(Xyz), 0));
  }
  part.setFrameBuffer(slices);
  for_each_row(part.header(), [&](int y) {
    part.readPixels(y);
    if (layer.kind == Layer::luminance) std::ranges::for_each(row, [](Xyz& pixel) { pixel[1] = pixel[2] = pixel[0]; });
    sink(y, row);
  });
}

void read_luminance_chroma(Bytes bytes, const Layer& layer, const RowSink& sink) {
  MemoryStream stream(bytes);
  Imf::RgbaInputFile file(stream, layer.name, 0);
  std::vector<Imf::Rgba> halves(file.dataWindow().size().x + 1);
  std::vector<Xyz> row(halves.size());
  file.setFrameBuffer(column_zero(halves.data(), file.dataWindow().min.x, sizeof(Imf::Rgba)), 1, 0);
  for_each_row(file.header(), [&](int y) {
    file.readPixels(y);
    std::ranges::transform(halves, row.begin(), [](const Imf::Rgba& pixel) { return Xyz{pixel.r, pixel.g, pixel.b}; });
    sink(y, row);
  });
}

// An infinite channel would turn all three into NaN.
Xyz convert_color(const Eigen::Matrix3f& matrix, const Xyz& color) {
  const auto finite = [](float value) { return std::isnan(value) ? 0 : std::clamp(value, -1e30f, 1e30f); };
  const Eigen::Vector3f result = matrix * Eigen::Vector3f(color.data()).unaryExpr(finite);
  return {result[0], result[1], result[2]};
}

HdrImage decode(Bytes bytes, const HdrCallbacks& callbacks) {
  check_attribute_sizes(bytes);
  MemoryStream stream(bytes);
  Imf::MultiPartInputFile file(stream, 0);
  std::vector<const Imf::Header*> parts(file.parts());
  for (int part = 0; part < file.parts(); ++part) parts[part] = &file.header(part);
  const Layer layer = choose_layer(parts, callbacks);
  const Imf::Header& header = *parts[layer.part];
  if (Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_CUBE)
    throw Error("it is a cube map, but an environment must be equirectangular: convert it with `exrenvmap -l`");
  check_size(header, callbacks);

  const Imath::Box2i window = map_window(header), &data = header.dataWindow();
  const auto conversion = layer.kind == Layer::luminance ? std::nullopt : to_rec709(header, callbacks);
  HdrImage image({window.size().x + 1, window.size().y + 1});
  for (int y = 0; y < image.size.height && window != data; ++y) {
    check_interrupt();
    std::fill_n(image.row(y), image.size.width, Xyz{});
  }
  const RowSink store = [&](int y, std::span<const Xyz> row) {
    if (y < window.min.y || y > window.max.y) return;
    for (int x = std::max(window.min.x, data.min.x); x <= std::min(window.max.x, data.max.x); ++x) {
      const Xyz& color = row[x - data.min.x];
      image.row(y - window.min.y)[x - window.min.x] = conversion ? convert_color(*conversion, color) : color;
    }
  };
  if (layer.kind == Layer::luminance_chroma) {
    // This throws for invalid chromaticities. `RgbaInputFile` would throw too, but would leak its memory.
    if (Imf::hasChromaticities(*parts[0])) Imf::RgbaYca::computeYw(Imf::chromaticities(*parts[0]));
    read_luminance_chroma(bytes, layer, store);
  } else {
    read_channels(file, layer, store);
  }
  return image;
}

}  // namespace
}  // namespace exr

HdrImage decode_exr(Bytes bytes, const HdrCallbacks& callbacks) try {
  return exr::decode(bytes, callbacks);
} catch (const Iex::BaseExc& error) {
  throw Error(std::string("it is damaged: ") + error.what());
} catch (const std::logic_error& error) {  // Imath and the standard containers throw these.
  throw Error(std::string("it is damaged: ") + error.what());
}

}  // namespace tessera

#else

tessera::HdrImage tessera::decode_exr(Bytes /*bytes*/, const HdrCallbacks& /*callbacks*/) {
  throw Error("Tessera was built without OpenEXR");
}

#endif
