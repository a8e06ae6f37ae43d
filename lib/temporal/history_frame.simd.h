// The encoding of a pixel in the history buffer.
#pragma once

#include <algorithm>
#include <cstring>

#include "core/math.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// A key holds the high 18 bits of the depth, the low 10 bits of the instance, and the age.
constexpr int age_bits = 4, age_mask = (1 << age_bits) - 1, instance_mask = 0x3ff << age_bits;

// The depth of this key is NaN, so it matches no sample.
constexpr int no_key = -1;

TESSERA_INLINE Int history_key(Float depth, Int instance, Int age) {
  return (bits_of(depth) & ~(instance_mask | age_mask)) | ((instance << age_bits) & instance_mask) | age;
}

// The disocclusion test. It accepts a pixel of the previous frame if its key has the expected depth and instance.
class KeyTest {
 public:
  TESSERA_INLINE KeyTest(const ViewConstants& previous, float pixel_size, Float depth, Int instance)
      : depth_(depth),
        tolerance_(abs(depth) * rounding + (previous.perspective ? depth : 1.0f) * (max_depth_slope * pixel_size)),
        instance_((instance << age_bits) & instance_mask) {}

  [[nodiscard]] TESSERA_INLINE Mask matches(Int keys) const {
    return (abs(float_of_bits(keys) - depth_) < tolerance_) & ((keys & instance_mask) == instance_);
  }

 private:
  static constexpr float rounding = 0.004f;
  static constexpr float max_depth_slope =
      // The depth tolerance, in pixel widths. A larger value accepts more grazing views, but leaks across more depth
      // steps.
      10;

  Float depth_, tolerance_;
  Int instance_;
};

// Three values are packed into one word as unsigned floats of 11, 11 and 10 bits, each with a 5-bit exponent. This is
// like R11G11B10F, with another exponent bias.
constexpr float min_packed = 0x1p-18f, max_packed = 8000, packed_scale = 0x1p108f;

TESSERA_INLINE Int packed_bits(Float value, int dropped) {
  return (bits_of(clamp(value, min_packed, max_packed) * (1 / packed_scale)) + (1 << (dropped - 1))) >> dropped;
}

TESSERA_INLINE Int pack(const Float3& v) {
  return packed_bits(v.x, 17) << 21 | packed_bits(v.y, 17) << 10 | packed_bits(v.z, 18);
}

TESSERA_INLINE Float3 unpack(Int word, Float factor = 1.0f) {
  return Float3{float_of_bits((word >> 4) & 0xffe0000), float_of_bits((word << 7) & 0xffe0000),
                float_of_bits((word << 18) & 0xffc0000)} *
         (factor * packed_scale);
}

// Copies a block into a plane of a history buffer. `cells` is indexed by `pixel_number`, with `Words` words per pixel.
template <int Words>
void store_history_block(const int* cells, Point corner, int stride, int* plane) {
  for (int y = 0; y < block_size; ++y) {
    int* row = plane + Words * (std::ptrdiff_t{corner.y + y} * stride + corner.x);
    for (int x = 0; x < block_size; x += cell_size)
      std::memcpy(row + Words * x, cells + Words * pixel_number({x, y}), sizeof(int) * Words * cell_size);
  }
}

TESSERA_SIMD_END
