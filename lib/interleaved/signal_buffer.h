// The noisy results of a frame's interleaved rays. One pass over the tiles writes them, and the next one filters them.
#pragma once

#include <array>
#include <vector>

#include "core/buffer.h"
#include "core/tile.h"

namespace tessera {

// The terms of the lighting that are sampled sparsely and reconstructed.
enum class Signal { ground, environment, reflection, coat, refraction };
constexpr int signal_count = 5;

constexpr bool is_lobe(Signal signal) { return signal >= Signal::reflection; }

// The channels of a signal at one pixel. The first eight are filtered, and the others guide the filter.
namespace signal_channel {
enum Id {
  weight,
  // The next channels are premultiplied by the weight. For the ground and the environment, this is how much of the
  // shadow comes from occluders within `contact_pixels`.
  contact,
  // Two triples. For a lobe they are those of `IncomingRadiance`, and for the environment those of `BentLight`. The
  // ground has only one value, which is its shadow.
  first,
  second = first + 3,
  face = second + 3,  // The geometric normal. It is zero at a pixel that does not have the signal.
  // Only lobes have the rest.
  normal = face + 3,
  sharpness = normal + 3,  // One over the squared difference of two normals at which their lobes no longer overlap.
  radius,                  // The radius in pixels over which the lobe blurs what it shows.
  needed_rays,             // See `LobeWeights`.
  count = needed_rays + 2  // It is even.
};
}  // namespace signal_channel

// The distance within which an occluder casts a contact shadow, in widths of a pixel.
constexpr float contact_pixels = 12;

constexpr int channels_of(Signal signal) {
  if (is_lobe(signal)) return signal_channel::count;
  return signal == Signal::ground ? signal_channel::first + 1 : signal_channel::normal;
}

// One signal of one tile, as planes of rows. Plane 0 has the depth, and each further one has two channels as bfloat16.
constexpr int signal_plane_size = tile_size * tile_size;
constexpr int planes_of(Signal signal) { return 1 + divide_up(channels_of(signal), 2); }

// A signal takes memory only in the tiles that have had it.
class SignalBuffer {
 public:
  // Starts a frame with no signals.
  void reset(Size frame);

  // Returns the planes of the tile whose corner is `corner`, which are zero at first. One thread may write each tile.
  [[nodiscard]] int* write(Signal signal, Point corner);

  // Returns null if the tile does not have the signal, or lies outside the frame.
  [[nodiscard]] const int* read(Signal signal, Point corner) const;

  // With reuse, only some blocks need the signals of their surfaces. A tile starts with all of them.
  void set_shaded_blocks(Point corner, unsigned blocks);
  // Returns whether the block that holds a pixel is among those. A pixel outside the frame's tiles is not.
  [[nodiscard]] bool is_shaded(Point pixel) const;

 private:
  struct TileSignal {
    Buffer<int> planes;
    bool present = false;
  };

  struct Tile {
    std::array<TileSignal, signal_count> signals;
    unsigned shaded_blocks = all_blocks;
  };

  [[nodiscard]] bool contains(Point pixel) const;
  [[nodiscard]] std::size_t index_of(Point pixel) const {
    return pixel.y / tile_size * grid_.width + pixel.x / tile_size;
  }

  Size grid_;
  std::vector<Tile> tiles_;
};

}  // namespace tessera
