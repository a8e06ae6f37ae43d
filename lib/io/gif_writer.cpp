// Writes GIF files, if the build has giflib. Each frame has a palette of its own.
#include "io/writers.h"

#if TESSERA_GIF

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>

#include "core/check.h"
#include "core/images.h"
#include "io/palette.h"

namespace tessera {
namespace {

class GifEncoder final : public AnimationEncoder {
 public:
  GifEncoder(Size size, ByteSink& file) : file_(file) {
    constexpr int max_side = 65535, color_bits = 8;
    if (std::max(size.width, size.height) > max_side)
      file.fail(text("GIF has a limit of ", max_side, " pixels on a side"));
    gif_.reset(EGifOpen(&file, write_to_sink, nullptr));
    if (!gif_) throw std::bad_alloc();
    EGifSetGifVersion(gif_.get(), true);
    check(EGifPutScreenDesc(gif_.get(), size.width, size.height, color_bits, 0, nullptr));
    put_endless_loop();
  }

  void add(ImageView<const Rgba8> frame, double end_seconds) override {
    PalettedImage image = quantize_colors(converted(frame, over_white), clear_index);
    const auto [width, height] = frame.size();
    bool has_clear = false;
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        if (frame(x, y).a < 128) image.indices(x, y) = clear_index, has_clear = true;
      }
    }
    put_control(end_seconds, has_clear);

    std::array<GifColorType, clear_index + 1> colors{};
    std::ranges::transform(image.palette, colors.begin(), [](Rgb8 c) { return GifColorType{c.r, c.g, c.b}; });
    const ColorMapObject palette{colors.size(), 8, false, colors.data()};
    check(EGifPutImageDesc(gif_.get(), 0, 0, width, height, false, &palette));
    for (int y = 0; y < height; ++y) check(EGifPutLine(gif_.get(), &image.indices(0, y), width));
  }

  void finish() override { gif_.reset(); }

 private:
  static constexpr int clear_index = 255;

  struct Close {
    void operator()(GifFileType* gif) const { EGifCloseFile(gif, nullptr); }
  };

  static int write_to_sink(GifFileType* gif, const GifByteType* bytes, int count) {
    static_cast<ByteSink*>(gif->UserData)->write(bytes, count);
    return count;
  }

  void check(int status) const {
    if (status != GIF_OK) file_.fail(text("giflib failed with the code ", gif_->Error));
  }

  void put_endless_loop() {
    constexpr std::string_view application = "NETSCAPE2.0";
    constexpr std::array<GifByteType, 3> forever{1, 0, 0};
    check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_.get(), application.size(), application.data()));
    check(EGifPutExtensionBlock(gif_.get(), forever.size(), forever.data()));
    check(EGifPutExtensionTrailer(gif_.get()));
  }

  // Delays are in hundredths of a second. Browsers play a delay below 2 as 10.
  void put_control(double end_seconds, bool has_clear) {
    const std::int64_t delay = std::max<std::int64_t>(std::llround(100 * end_seconds) - played_, 2);
    played_ += delay;
    const GraphicsControlBlock control{DISPOSE_BACKGROUND, false, static_cast<int>(delay),
                                       has_clear ? clear_index : NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> bytes{};
    EGifGCBToExtension(&control, bytes.data());
    check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, bytes.size(), bytes.data()));
  }

  ByteSink& file_;
  std::unique_ptr<GifFileType, Close> gif_;
  std::int64_t played_ = 0;
};

}  // namespace

std::unique_ptr<AnimationEncoder> make_gif_encoder(Size size, ByteSink& file) {
  return std::make_unique<GifEncoder>(size, file);
}

}  // namespace tessera

#else

namespace tessera {

std::unique_ptr<AnimationEncoder> make_gif_encoder(Size /*size*/, ByteSink& file) {
  file.fail("GIF needs giflib, and Tessera was built without it");
}

}  // namespace tessera

#endif
