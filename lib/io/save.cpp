// Implements `save`: chooses an image writer by the file's extension.
#include <tessera/io.h>

#include "core/images.h"
#include "io/writers.h"

namespace tessera {
namespace {

void save_with(const auto& write, const auto& image, Size size, const std::filesystem::path& file) try {
  if (size.width == 0 || size.height == 0) throw FileError(file, "cannot be written: the picture is empty");
  OutputFile output(file);
  write(image, output);
  output.commit();
} catch (const std::bad_alloc&) {
  throw FileError(file, "cannot be written: there is not enough memory");
}

// Saves as `.npy`, or in the format with the extension `other`. `formats` lists the valid extensions, for the error
// message.
void save_raw(const RawImage& image, const std::filesystem::path& file, const std::string& other,
              const std::string& formats) {
  const std::string extension = extension_of(file);
  if (extension != ".npy" && extension != other) throw FileError(file, "this picture can only be saved as " + formats);
  save_with(extension == ".npy" ? write_npy : other == ".png" ? write_png : write_exr, image, image.size, file);
}

void save_aov(const RawImage& image, const std::filesystem::path& file) {
  save_raw(image, file, ".exr", ".npy or .exr");
}

// Saves an OpenEXR file, after `convert` has turned each pixel into floats.
template <class Pixel, class Convert>
void save_as_exr(ImageView<const Pixel> image, const std::filesystem::path& file, const Convert& convert) {
  const auto write = [&](ImageView<const Pixel> pixels, OutputFile& output) {
    const auto floats = converted(pixels, convert);
    write_exr({ImageView<const std::invoke_result_t<Convert, Pixel>>(floats), RawImage::float32}, output);
  };
  save_with(write, image, image.size(), file);
}

}  // namespace

void save(ImageView<const Rgba8> image, const std::filesystem::path& file) {
  if (extension_of(file) == ".jpg" || extension_of(file) == ".jpeg")
    return save_with(write_jpeg, image, image.size(), file);
  save_raw({image, RawImage::uint8}, file, ".png", ".png, .jpg, .jpeg or .npy");
}

void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file) {
  if (extension_of(file) == ".hdr") return save_with(write_radiance, image, image.size(), file);
  if (extension_of(file) == ".exr")
    return save_as_exr(image, file, [](const RgbaFloat& p) { return RgbaFloat{p.r * p.a, p.g * p.a, p.b * p.a, p.a}; });
  save_raw({image, RawImage::float32}, file, ".exr", ".exr, .hdr or .npy");
}

void save(ImageView<const float> image, const std::filesystem::path& file) {
  save_aov({image, RawImage::float32}, file);
}
void save(ImageView<const std::uint32_t> image, const std::filesystem::path& file) {
  save_aov({image, RawImage::uint32}, file);
}
void save(ImageView<const Xy> image, const std::filesystem::path& file) { save_aov({image, RawImage::float32}, file); }
void save(ImageView<const Xyz> image, const std::filesystem::path& file) { save_aov({image, RawImage::float32}, file); }

void save(ImageView<const XyzDouble> image, const std::filesystem::path& file) {
  if (extension_of(file) != ".exr") return save_aov({image, RawImage::float64}, file);
  save_as_exr(image, file, [](const XyzDouble& p) {
    return Xyz{static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2])};
  });
}

void save(ImageView<const std::uint16_t> image, const std::filesystem::path& file) {
  save_raw({image, RawImage::uint16}, file, ".png", ".png or .npy");
}

}  // namespace tessera
