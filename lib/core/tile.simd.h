#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"

TESSERA_SIMD_BEGIN

// The column and row of each lane's child, among those that start at `first`.
TESSERA_INLINE Int child_columns(int first) { return (lane_index() + first) & 3; }
TESSERA_INLINE Int child_rows(int first) { return (lane_index() + first) >> 2; }

// The column and row in its block of each of these pixels: see `pixel_position`.
TESSERA_INLINE Int pixel_columns(Int numbers) { return (numbers >> 2 & 12) | (numbers & 3); }
TESSERA_INLINE Int pixel_rows(Int numbers) { return (numbers >> 4 & 12) | (numbers >> 2 & 3); }

TESSERA_SIMD_END
