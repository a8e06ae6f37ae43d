// The tile coordinates of tile.h, for SIMD lanes.
#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"

TESSERA_SIMD_BEGIN

// These return the column and row in a 4 x 4 grid of the children `first`, `first` + 1 and so on, one for each lane.
TESSERA_INLINE Int child_columns(int first) { return (lane_index() + first) & 3; }
TESSERA_INLINE Int child_rows(int first) { return (lane_index() + first) >> 2; }

// These return the column and row of each pixel number within its block, as `pixel_position` does.
TESSERA_INLINE Int pixel_columns(Int numbers) { return (numbers >> 2 & 12) | (numbers & 3); }
TESSERA_INLINE Int pixel_rows(Int numbers) { return (numbers >> 4 & 12) | (numbers >> 2 & 3); }

TESSERA_SIMD_END
