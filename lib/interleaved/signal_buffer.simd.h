// Packs vectors of pixels into a `SignalBuffer`, and unpacks them.
#pragma once

#include "core/bits.h"
#include "core/math.simd.h"
#include "interleaved/signal_buffer.h"

TESSERA_SIMD_BEGIN

// bfloat16 has the range of a float, which radiance needs. The filter averages its rounding error away.
TESSERA_INLINE Int pack_bfloat16s(Float low, Float high) {
  constexpr int half_step = 0x8000;
  return shift_right_unsigned(bits_of(low) + half_step, 16) | ((bits_of(high) + half_step) & ~0xffff);
}
TESSERA_INLINE Float low_bfloat16(Int word) { return float_of_bits(word << 16); }
TESSERA_INLINE Float high_bfloat16(Int word) { return float_of_bits(word & ~0xffff); }

struct SignalPixels {
  TESSERA_INLINE SignalPixels() : depth(0.0f) { channels.fill(0.0f); }

  TESSERA_INLINE void set(int first, const Float3& value) {
    channels[first] = value.x, channels[first + 1] = value.y, channels[first + 2] = value.z;
  }

  Float depth;
  std::array<Float, signal_channel::count> channels;
};

// Writes the signals of one tile.
struct SignalWriter {
  // `column` and `row` are in the frame.
  TESSERA_INLINE void write(Signal signal, Int column, Int row, Mask where, const SignalPixels& pixels) const {
    if (none(where)) return;
    int* plane = buffer.write(signal, corner);
    const auto offsets = spill((row - corner.y) * tile_size + (column - corner.x));
    for (int p = 0; p < planes_of(signal); ++p, plane += signal_plane_size) {
      const auto words = spill(p == 0 ? bits_of(pixels.depth)
                                      : pack_bfloat16s(pixels.channels[2 * p - 2], pixels.channels[2 * p - 1]));
      for (const int lane : SetBits(to_bits(where))) plane[offsets[lane]] = words[lane];
    }
  }

  SignalBuffer& buffer;
  Point corner;
};

TESSERA_SIMD_END
