// Implements `save` and `encode_image`: chooses an image writer by the file's extension, or by the format's name.
#include <tessera/io.h>

#include "core/check.h"
#include "core/images.h"
#include "core/platform/output_file.h"
#include "io/writers.h"

namespace tessera {
namespace {

// The writer of one image in one format. If there is none, `formats` lists the valid extensions.
struct Encoder {
  std::function<void(ByteSink&)> write;
  const char* formats = "";
};

// Chooses between `.npy` and the format with the extension `other`.
Encoder raw_encoder(const RawImage& image, const std::string& extension, const std::string& other,
                    const char* formats) {
  if (extension != ".npy" && extension != other) return {nullptr, formats};
  return {std::bind_front(extension == ".npy" ? write_npy : other == ".png" ? write_png : write_exr, image)};
}

// Writes OpenEXR, after `convert` has turned each pixel into floats.
template <class Pixel, class Convert>
Encoder exr_encoder(ImageView<const Pixel> image, Convert convert) {
  return {[=](ByteSink& sink) {
    const auto floats = converted(image, convert);
    write_exr({ImageView<const std::invoke_result_t<Convert, Pixel>>(floats), RawImage::float32}, sink);
  }};
}

// This serves the AOVs of 32-bit values.
template <class Pixel>
Encoder encoder_for(ImageView<const Pixel> image, const std::string& extension) {
  const RawImage::Type type = std::is_same_v<Pixel, std::uint32_t> ? RawImage::uint32 : RawImage::float32;
  return raw_encoder({image, type}, extension, ".exr", ".npy or .exr");
}

void write_gif(ImageView<const Rgba8> image, ByteSink& sink) {
  const std::unique_ptr<AnimationEncoder> encoder = make_gif_encoder(image.size(), sink);
  encoder->add(image, 1);
  encoder->finish();
}

// Returns null for a format that holds the bytes as they are.
auto* lossy_writer_for(const std::string& extension) {
  return extension == ".jpg" || extension == ".jpeg" ? write_jpeg
         : extension == ".webp"                      ? write_webp
         : extension == ".gif"                       ? write_gif
                                                     : nullptr;
}

constexpr const char* color_formats = ".png, .jpg, .jpeg, .webp, .gif or .npy";

Encoder encoder_for(ImageView<const Rgba8> image, const std::string& extension) {
  if (auto* write = lossy_writer_for(extension)) return {std::bind_front(write, image)};
  return raw_encoder({image, RawImage::uint8}, extension, ".png", color_formats);
}

Encoder encoder_for(ImageView<const Rgb8> image, const std::string& extension) {
  auto* write = lossy_writer_for(extension);
  if (write == nullptr) return raw_encoder({image, RawImage::uint8}, extension, ".png", color_formats);
  return {[=](ByteSink& sink) { write(converted(image, [](Rgb8 p) { return Rgba8{p.r, p.g, p.b, 255}; }), sink); }};
}

Encoder encoder_for(ImageView<const RgbaFloat> image, const std::string& extension) {
  if (extension == ".hdr") return {std::bind_front(write_radiance, image)};
  if (extension == ".exr")
    return exr_encoder(image, [](const RgbaFloat& p) { return RgbaFloat{p.r * p.a, p.g * p.a, p.b * p.a, p.a}; });
  return raw_encoder({image, RawImage::float32}, extension, ".exr", ".exr, .hdr or .npy");
}

Encoder encoder_for(ImageView<const XyzDouble> image, const std::string& extension) {
  if (extension != ".exr") return raw_encoder({image, RawImage::float64}, extension, ".exr", ".npy or .exr");
  return exr_encoder(image, [](const XyzDouble& p) {
    return Xyz{static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2])};
  });
}

Encoder encoder_for(ImageView<const std::uint16_t> image, const std::string& extension) {
  return raw_encoder({image, RawImage::uint16}, extension, ".png", ".png or .npy");
}

Encoder encoder_for(ImageView<const std::uint8_t> image, const std::string& extension) {
  return raw_encoder({image, RawImage::uint8}, extension, ".png", ".png or .npy");
}

void save_to_file(const auto& image, const std::filesystem::path& file) try {
  const Encoder encoder = encoder_for(image, extension_of(file));
  if (!encoder.write) throw FileError(file, text("this picture can only be saved as ", encoder.formats));
  if (image.empty()) throw FileError(file, "cannot be written: the picture is empty");
  OutputFile output(file);
  encoder.write(output);
  output.commit();
} catch (const std::bad_alloc&) {
  throw FileError(file, "cannot be written: there is not enough memory");
}

struct MemorySink final : ByteSink {
  void write(const void* data, std::size_t count) noexcept override try {
    const auto* first = static_cast<const std::uint8_t*>(data);
    bytes.insert(bytes.end(), first, first + count);
  } catch (const std::bad_alloc&) {
    is_incomplete = true;
  }
  [[noreturn]] void fail(const std::string& cause) const override {
    throw Error("the image cannot be encoded: " + cause);
  }

  std::vector<std::uint8_t> bytes;
  bool is_incomplete = false;
};

std::vector<std::uint8_t> encode_in_memory(const auto& image, const std::string& format) {
  return translate_bad_alloc([&] {
    const Encoder encoder = encoder_for(image, lower_case(format.starts_with('.') ? format : '.' + format));
    require(encoder.write != nullptr, "this image can only be encoded as ", encoder.formats, ", not as '", format, "'");
    require(!image.empty(), "an empty image cannot be encoded");
    MemorySink sink;
    encoder.write(sink);
    if (sink.is_incomplete) throw std::bad_alloc();
    return std::move(sink.bytes);
  });
}

}  // namespace

void save(ImageView<const Rgba8> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const float> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const std::uint32_t> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const Xy> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const Xyz> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const XyzDouble> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const std::uint16_t> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const Rgb8> image, const std::filesystem::path& file) { save_to_file(image, file); }
void save(ImageView<const std::uint8_t> image, const std::filesystem::path& file) { save_to_file(image, file); }

std::vector<std::uint8_t> encode_image(ImageView<const Rgba8> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const RgbaFloat> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const float> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const std::uint32_t> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const Xy> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const Xyz> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const XyzDouble> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const std::uint16_t> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const Rgb8> image, const std::string& format) {
  return encode_in_memory(image, format);
}
std::vector<std::uint8_t> encode_image(ImageView<const std::uint8_t> image, const std::string& format) {
  return encode_in_memory(image, format);
}

}  // namespace tessera
