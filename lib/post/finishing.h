// Steps that work on a frame's finished colour images. Each does nothing to an empty image. Call them inside an arena.
#pragma once

#include <tessera/image.h>

namespace tessera {

// The resolve of supersampling: each pixel of `to` is the mean of a square of `from`, in linear light.
void average_samples(ImageView<const Rgba8> from, ImageView<Rgba8> to);
void average_samples(ImageView<const RgbaFloat> from, ImageView<RgbaFloat> to);

// Changes the pixels that are partly transparent from `Compositing::linear` to `Compositing::srgb`.
void convert_to_srgb_compositing(ImageView<Rgba8> image);

void drop_alpha(ImageView<const Rgba8> from, ImageView<Rgb8> to);

}  // namespace tessera
