// Decodes the first frame of a GIF file, if the build has giflib.
#if TESSERA_GIF

#include <gif_lib.h>
#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/interrupt.h"
#include "io/codecs.h"

namespace tessera {
namespace {

class GifReader {
 public:
  // Reads up to the first frame's texels.
  explicit GifReader(Bytes bytes) : rest_(bytes), file_(DGifOpen(&rest_, read_bytes, nullptr), close) {
    expect(file_ ? GIF_OK : GIF_ERROR);
    for (GifRecordType type{};;) {
      expect(DGifGetRecordType(file_.get(), &type));
      if (type == IMAGE_DESC_RECORD_TYPE) break;
      if (type != EXTENSION_RECORD_TYPE) throw Error("it has no frame");
      read_extension();
    }
    expect(DGifGetImageDesc(file_.get()));
  }
  GifReader(const GifReader&) = delete;

  // A frame that reaches beyond the logical screen enlarges it.
  [[nodiscard]] Size size() const {
    const GifImageDesc& frame = file_->Image;
    return {std::max(file_->SWidth, frame.Left + frame.Width), std::max(file_->SHeight, frame.Top + frame.Height)};
  }

  [[nodiscard]] bool fills_screen() const { return size() == Size{file_->Image.Width, file_->Image.Height}; }
  [[nodiscard]] bool may_have_alpha() const { return control_.TransparentColor >= 0 || !fills_screen(); }

  SourceImage::Texels decode() {
    const GifImageDesc& frame = file_->Image;
    const std::size_t width = size().width;
    const std::shared_ptr<Rgba8> texels = allocate_texels(size());
    for (int y = 0; y < size().height && !fills_screen(); ++y) {
      check_interrupt();
      std::fill_n(texels.get() + y * width, width, Rgba8{0, 0, 0, 0});
    }
    const std::array<Rgba8, 256> colors = palette();
    std::vector<GifPixelType> indices(frame.Width);
    const auto read_rows = [&](int first, int step) {
      for (int y = first; y < frame.Height && frame.Width > 0; y += step) {
        check_interrupt();
        expect(DGifGetLine(file_.get(), indices.data(), frame.Width));
        std::ranges::transform(indices, texels.get() + (frame.Top + y) * width + frame.Left,
                               [&](GifPixelType index) { return colors[index]; });
      }
    };
    read_rows(0, frame.Interlace ? 8 : 1);
    for (int step = 8; frame.Interlace && step > 1; step /= 2) read_rows(step / 2, step);
    return texels;
  }

 private:
  static int read_bytes(GifFileType* file, GifByteType* to, int count) {
    Bytes& rest = *static_cast<Bytes*>(file->UserData);
    const std::size_t copied = as_text(rest).copy(reinterpret_cast<char*>(to), count);
    rest = rest.subspan(copied);
    return static_cast<int>(copied);
  }

  static int close(GifFileType* file) { return DGifCloseFile(file, nullptr); }

  static void expect(int status) {
    if (status != GIF_OK) throw Error("it is damaged, or cut short");
  }

  void read_extension() {
    int code = 0;
    GifByteType* block = nullptr;  // Its first byte is its length.
    expect(DGifGetExtension(file_.get(), &code, &block));
    if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr) DGifExtensionToGCB(block[0], block + 1, &control_);
    while (block != nullptr) expect(DGifGetExtensionNext(file_.get(), &block));
  }

  [[nodiscard]] std::array<Rgba8, 256> palette() const {
    const ColorMapObject* map = file_->Image.ColorMap != nullptr ? file_->Image.ColorMap : file_->SColorMap;
    if (map == nullptr) throw Error("it has no palette");
    std::array<Rgba8, 256> colors;
    for (int i = 0; i < 256; ++i) {
      const GifColorType color = i < map->ColorCount ? map->Colors[i] : GifColorType{};
      colors[i] = {color.Red, color.Green, color.Blue,
                   static_cast<std::uint8_t>(i == control_.TransparentColor ? 0 : 255)};
    }
    return colors;
  }

  Bytes rest_;
  std::unique_ptr<GifFileType, decltype(&close)> file_;
  GraphicsControlBlock control_{0, false, 0, NO_TRANSPARENT_COLOR};
};

}  // namespace

const Decoder gif_decoder{[](Bytes bytes) { return GifReader(bytes).size(); },
                          [](Bytes bytes) { return GifReader(bytes).may_have_alpha(); },
                          [](Bytes bytes, const TexelVisitor& visit) {
                            GifReader reader(bytes);
                            return shown_to(visit, reader.decode(), reader.size());
                          }};

}  // namespace tessera

#endif
