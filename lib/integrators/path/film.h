#pragma once

#include <array>

#include "core/buffer.h"
#include "integrators/path/states.h"
#include "scene/snapshot.h"

namespace tessera {

// The planes of the film, each of which holds a mean over a pixel's samples. A colour takes three planes in a row. A
// second moment is the mean square of a colour's brightness.
namespace film {
enum Plane {
  radiance = 0,
  lit_coverage = 3,  // The fraction of the pixel that `radiance` covers.
  unlit,
  transmittance = 7,  // How much of the background shows.

  // For adaptive sampling.
  transmittance_moment = 10,
  exposed_moment,  // It is that of the exposed radiance plus the unlit colour.

  // For the guides. The first two are the parts of `radiance` and `transmittance` that have no noise to remove.
  emitted,
  uncovered = 15,
  scattered_moment,  // These two are those of the other parts. The radiance is exposed.
  passed_moment,
  albedo,
  albedo_moment = 21,
  normal,
  distance = 25,
  unlit_moment,
  count
};
}

// The pixels of one block, by their `pixel_number`.
struct FilmBlock {
  // With adaptive sampling, a cell whose noise is low enough takes no more samples.
  struct Cells {
    std::array<int, cells_per_block> samples;
    unsigned unfinished;
  };

  Aligned<float, block_pixels>* planes;
  Cells& cells;
};

// The samples of a path-traced frame so far.
class Film {
 public:
  [[nodiscard]] static int plane_count(const PathOptions& options) {
    return options.guides ? film::count : options.noise_target ? film::emitted : film::transmittance_moment;
  }

  // The film keeps its contents if the window and the options are the same as before. The window's top left corner must
  // be that of a block.
  void resize(const Window& window, const PathOptions& options) {
    window_ = window;
    plane_count_ = plane_count(options);
    across_ = divide_up(window.size().width, block_size);
    const std::size_t blocks = across_ * divide_up(window.size().height, block_size);
    planes_.grow(blocks * plane_count_);
    cells_.grow(blocks);
  }

  [[nodiscard]] FilmBlock block(Point corner) {
    const std::size_t index = (corner.y - window_.top) / block_size * across_ + (corner.x - window_.left) / block_size;
    return {&planes_[index * plane_count_], cells_[index]};
  }

 private:
  Window window_{};
  std::size_t across_ = 0, plane_count_ = 0;
  Buffer<Aligned<float, block_pixels>> planes_;
  Buffer<FilmBlock::Cells> cells_;
};

}  // namespace tessera
