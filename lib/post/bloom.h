#pragma once

#include <tessera/settings.h>

#include "post/accumulation_buffer.h"
#include "post/summed_area.h"

namespace tessera {

// Fills a canvas's glow from its radiance. Its `depth` is used as working memory.
void add_bloom(const Bloom& bloom, float exposure, SummedArea& table, AccumulationBuffer& accumulation);

}  // namespace tessera
