// What the rasterizer and the tracer ask about surfaces with holes, and about glass.
#pragma once

#include "core/tile.h"
#include "scene/sieve.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Of the `pixels` of the cell whose corner in the frame is `cell`, those at whose centre a masked triangle is solid.
unsigned solid_pixels(const Snapshot& snapshot, int instance, int triangle, Point cell, unsigned pixels);

// For rays of no width: it reads the finest level of each texture.
class FineSieve : public Sieve {
 public:
  explicit FineSieve(bool glass_is_clear = false) : glass_is_clear_(glass_is_clear) {}

  [[nodiscard]] Mask solid(const Crossing& crossing) const override;
  [[nodiscard]] Float3 clearness(const Crossing& crossing) const override;

 private:
  bool glass_is_clear_;
};

// For a camera's rays through some pixels. It finds the holes that `solid_pixels` does.
class PixelSieve : public FineSieve {
 public:
  TESSERA_INLINE PixelSieve(const Snapshot& snapshot, Int column, Int row)
      : snapshot_(snapshot), column_(column), row_(row) {}

  [[nodiscard]] Mask solid(const Crossing& crossing) const override;

 private:
  const Snapshot& snapshot_;
  Int column_, row_;
};

TESSERA_SIMD_END
