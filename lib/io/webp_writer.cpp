// Writes still and animated WebP files, if the build has libwebp. The colours are lossy, and alpha is exact.
#include "io/writers.h"

#if TESSERA_WEBP

#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <new>

#include "core/check.h"

namespace tessera {
namespace {

WebPConfig webp_config() {
  constexpr float quality = 92;
  WebPConfig config;
  WebPConfigPreset(&config, WEBP_PRESET_DEFAULT, quality);
  config.use_sharp_yuv = 1;  // It keeps coloured edges sharp, in spite of chroma subsampling.
  return config;
}

void check_webp_size(Size size, const ByteSink& file) {
  if (size.width > WEBP_MAX_DIMENSION || size.height > WEBP_MAX_DIMENSION)
    file.fail(text("WebP has a limit of ", WEBP_MAX_DIMENSION, " pixels on a side"));
}

struct Picture : WebPPicture {
  explicit Picture(ImageView<const Rgba8> image) : WebPPicture{} {
    WebPPictureInit(this);
    use_argb = 1;
    width = image.size().width;
    height = image.size().height;
    if (WebPPictureAlloc(this) == 0) throw std::bad_alloc();
    for (int row = 0; row < height; ++row) {
      std::transform(image.row(row), image.row(row) + width, argb + std::ptrdiff_t{row} * argb_stride,
                     [](Rgba8 pixel) { return std::uint32_t{pixel.a} << 24 | pixel.r << 16 | pixel.g << 8 | pixel.b; });
    }
  }
  Picture(const Picture&) = delete;
  ~Picture() { WebPPictureFree(this); }
};

class WebpEncoder final : public AnimationEncoder {
 public:
  WebpEncoder(Size size, ByteSink& file) : file_(file), encoder_(nullptr, WebPAnimEncoderDelete) {
    check_webp_size(size, file);
    WebPAnimEncoderOptions options;
    WebPAnimEncoderOptionsInit(&options);
    options.kmax = 1;  // Each frame is a key frame. Lossy differences between frames would leave trails.
    encoder_.reset(WebPAnimEncoderNew(size.width, size.height, &options));
    if (!encoder_) throw std::bad_alloc();
  }

  void add(ImageView<const Rgba8> frame, double end_seconds) override {
    if (1000 * end_seconds > std::numeric_limits<int>::max()) file_.fail("the animation is too long for WebP");
    Picture picture(frame);
    const WebPConfig config = webp_config();
    check(WebPAnimEncoderAdd(encoder_.get(), &picture, end_ms_, &config));
    end_ms_ = static_cast<int>(std::lround(1000 * end_seconds));
  }

  void finish() override {
    WebPData data{};
    check(WebPAnimEncoderAdd(encoder_.get(), nullptr, end_ms_, nullptr));
    check(WebPAnimEncoderAssemble(encoder_.get(), &data));
    file_.write(data.bytes, data.size);
    WebPDataClear(&data);
  }

 private:
  void check(int succeeded) const {
    if (succeeded == 0) file_.fail(WebPAnimEncoderGetError(encoder_.get()));
  }

  ByteSink& file_;
  std::unique_ptr<WebPAnimEncoder, void (*)(WebPAnimEncoder*)> encoder_;
  int end_ms_ = 0;
};

}  // namespace

void write_webp(ImageView<const Rgba8> image, ByteSink& file) {
  check_webp_size(image.size(), file);
  Picture picture(image);
  picture.custom_ptr = &file;
  picture.writer = [](const std::uint8_t* bytes, std::size_t count, const WebPPicture* own) {
    static_cast<ByteSink*>(own->custom_ptr)->write(bytes, count);
    return 1;
  };
  const WebPConfig config = webp_config();
  if (WebPEncode(&config, &picture) == 0) file.fail(text("libwebp failed with the code ", picture.error_code));
}

std::unique_ptr<AnimationEncoder> make_webp_encoder(Size size, ByteSink& file) {
  return std::make_unique<WebpEncoder>(size, file);
}

}  // namespace tessera

#else

namespace tessera {

void write_webp(ImageView<const Rgba8> image, ByteSink& file) { make_webp_encoder(image.size(), file); }

std::unique_ptr<AnimationEncoder> make_webp_encoder(Size /*size*/, ByteSink& file) {
  file.fail("WebP needs libwebp, and Tessera was built without it");
}

}  // namespace tessera

#endif
