// Interprets the headers of an OpenEXR file: which channels hold the picture, and in which colour space.
#pragma once

#include <ImfHeader.h>

#include <Eigen/Core>
#include <array>
#include <optional>
#include <span>
#include <string>

#include "io/codecs.h"

namespace tessera::exr {

struct Layer {
  enum Kind { rgb, luminance_chroma, luminance };

  int part = 0;
  std::string name;  // The channels' common prefix without its dot. It is empty for the default layer.
  Kind kind = rgb;
  std::array<std::string, 3> channels;  // R, G and B, or Y and two empty names. An absent channel has an empty name.
};

// Chooses the layer that holds the picture, and warns if the choice is a guess. Throws `Error` if there is none.
Layer choose_layer(std::span<const Imf::Header* const> parts, const HdrCallbacks& callbacks);

// Returns the matrix from the header's primaries and white to those of Rec. 709, or nothing if they are the same.
std::optional<Eigen::Matrix3f> to_rec709(const Imf::Header& header, const HdrCallbacks& callbacks);

// Returns the pixels that the map spans.
Imath::Box2i map_window(const Imf::Header& header);

}  // namespace tessera::exr
