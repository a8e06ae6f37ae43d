// Amodal masks, 2D boxes and visible fractions, for detection and segmentation data sets.
#pragma once

#include <tessera/handle.h>
#include <tessera/image.h>

#include <cstdint>
#include <vector>

namespace tessera {

/// Which instances `Renderer::annotate` takes together.
enum class Grouping {
  object,    ///< The instances of each object. An instance that belongs to no object stands alone.
  instance,  ///< Each instance stands alone.
  label,     ///< The instances that have the same label.
};

/// The pixels of one object in a frame. "Amodal" means the pixels that it would cover if nothing hid it. Like the AOVs,
/// the masks describe the centres of the pixels. They end at the frame's border.
struct Annotation {
  /// Returns the fraction of the amodal pixels that nothing hides, from 0 to 1.
  [[nodiscard]] double visible_fraction() const {
    return amodal_pixels > 0 ? static_cast<double>(visible_pixels) / static_cast<double>(amodal_pixels) : 0;
  }

  std::vector<InstanceId> instances{};  ///< In the order of their numbers, without those that have `visible = false`.
  ObjectId object{};                    ///< Their object. It is null if they have none, and with `Grouping::label`.
  std::uint32_t label = 0;              ///< The label of the first instance.

  Region amodal_box{}, visible_box{};  ///< The tight boxes around the masks. An empty mask's box has a size of 0.
  std::uint64_t amodal_pixels = 0, visible_pixels = 0;
  /// Each pixel is 1 or 0. Both masks are cropped to `amodal_box`.
  Image<std::uint8_t> amodal_mask{}, visible_mask{};
};

}  // namespace tessera
