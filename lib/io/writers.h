// One writer for each format of picture.
#pragma once

#include <tessera/image.h>

#include "io/file.h"

namespace tessera {

void write_png(ImageView<const Rgba8> image, OutputFile& file);
void write_jpeg(ImageView<const Rgba8> image, OutputFile& file);

void write_exr(ImageView<const RgbaFloat> image, OutputFile& file);
void write_radiance(ImageView<const RgbaFloat> image, OutputFile& file);

void write_npy(ImageView<const Rgba8> image, OutputFile& file);
void write_npy(ImageView<const RgbaFloat> image, OutputFile& file);
void write_npy(ImageView<const float> image, OutputFile& file);

}  // namespace tessera
