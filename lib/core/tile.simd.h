#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"

TESSERA_SIMD_BEGIN

// The column and row of each lane's child, among those that start at `first`.
TESSERA_INLINE Int child_columns(int first) { return (lane_index() + first) & 3; }
TESSERA_INLINE Int child_rows(int first) { return (lane_index() + first) >> 2; }

TESSERA_SIMD_END
