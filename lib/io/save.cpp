#include <tessera/io.h>

#include "io/writers.h"

namespace tessera {
namespace {

template <class Pixel>
void save_with(void (*write)(ImageView<const Pixel>, OutputFile&), ImageView<const Pixel> image,
               const std::filesystem::path& file) {
  if (image.empty()) throw FileError(file, "cannot be written: the picture is empty");
  OutputFile output(file);
  write(image, output);
  output.commit();
}

}  // namespace

void save(ImageView<const Rgba8> image, const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  if (extension == ".png") return save_with(write_png, image, file);
  if (extension == ".jpg" || extension == ".jpeg") return save_with(write_jpeg, image, file);
  if (extension == ".npy") return save_with<Rgba8>(write_npy, image, file);
  throw FileError(file, "a picture can only be saved as .png, .jpg, .jpeg or .npy");
}

void save(ImageView<const RgbaFloat> image, const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  if (extension == ".exr") return save_with(write_exr, image, file);
  if (extension == ".hdr") return save_with(write_radiance, image, file);
  if (extension == ".npy") return save_with<RgbaFloat>(write_npy, image, file);
  throw FileError(file, "a picture of radiance can only be saved as .exr, .hdr or .npy");
}

void save(ImageView<const float> image, const std::filesystem::path& file) {
  if (extension_of(file) != ".npy") throw FileError(file, "a picture of floats can only be saved as .npy");
  save_with<float>(write_npy, image, file);
}

}  // namespace tessera
