// Helpers for models whose text is written inline in a test.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "support/scenes.h"

namespace tessera::test {

using Files = std::map<std::string, std::string>;

// Loads a model from memory. Any warning is an error unless `warnings` is given.
Scene load_text(const std::string& name, const std::string& content, const Files& other_files = {},
                std::vector<std::string>* warnings = nullptr);

// The bytes of a PNG file.
std::string png_of(const Image<Rgba8>& image);

// A 2 x 2 image of red, green, blue and white, row by row.
Image<Rgba8> four_colors();

// Renders the square from -1 to 1 around `center`, seen from +Z, in unlit base colours.
Image<Rgba8> from_above(const Scene& scene, int side = 2, const Vec3& center = Vec3::Zero());

}  // namespace tessera::test
