// Joins the colour images of a sequence into one file.
#pragma once

#include <tessera/animation_writer.h>

#include <optional>
#include <string>
#include <vector>

#include "options.h"

namespace cli {

// An animated image, or a sheet with the frames side by side.
class Collation {
 public:
  Collation(const Options& options, std::size_t frames);

  void add(const tessera::Image<tessera::Rgba8>& image);
  void save();

 private:
  std::string file_;
  std::optional<tessera::AnimationWriter> animation_;
  std::vector<tessera::Image<tessera::Rgba8>> cells_;
};

}  // namespace cli
