#include "collation.h"

#include <tessera/image_tools.h>

#include "failure.h"

namespace cli {

Collation::Collation(const Options& options, std::size_t frames)
    : file_(options.files.name_for(options.files.names.at(color_option), 0)) {
  constexpr double default_fps = 25, max_sheet_pixels = 1.0 * tessera::max_frame_size * tessera::max_frame_size;
  const auto [width, height] = options.settings.region ? options.settings.region->size : options.settings.size;
  if (!options.files.sheet) {
    animation_.emplace(file_, options.motion.fps.value_or(default_fps));
  } else if (static_cast<double>(frames) * width * height > max_sheet_pixels) {
    throw UsageError("--sheet: " + std::to_string(frames) + " frames of this size have more pixels than the limit of " +
                     std::to_string(static_cast<long>(max_sheet_pixels)));
  }
}

void Collation::add(const tessera::Image<tessera::Rgba8>& image) {
  animation_ ? animation_->add(image) : cells_.push_back(image);
}

void Collation::save() {
  const InterruptGuard writing;
  animation_ ? animation_->finish() : tessera::save(tessera::make_sheet(cells_), file_);
}

}  // namespace cli
