#pragma once

#include <tessera/settings.h>

#include "post/accumulation_buffer.h"
#include "post/summed_area.h"

namespace tessera {

// Computes `accum::bloom` from `accum::radiance`. It overwrites `accum::depth`, which serves as scratch memory.
void add_bloom(const Bloom& bloom, float exposure, SummedArea& table, AccumulationBuffer& accumulation);

}  // namespace tessera
