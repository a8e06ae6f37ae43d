// The images of a frame as NumPy arrays.
#pragma once

#include "arrays.h"

namespace tessera::python {

// The arrays that a frame or a batch is rendered into: the caller's, and new ones for the other outputs.
class Targets {
 public:
  // `batch` is the length of a leading axis, if there is one.
  Targets(const nb::tuple& outputs, const nb::dict& out, Size size, std::optional<std::size_t> batch);

  // Returns the images of one view. It needs no GIL.
  [[nodiscard]] FrameView view(std::size_t index) const;

  nb::dict arrays;

 private:
  std::vector<std::pair<int, Buffer>> buffers_;  // Each with the index of its output.
  bool is_batch_;
};

Outputs read_outputs(const nb::tuple& outputs);

// Returns the images that the frame has, by their names.
nb::dict to_arrays(Frame frame);

}  // namespace tessera::python
