#pragma once

#include "core/pyramid.h"
#include "post/accumulation_buffer.h"

namespace tessera {

// A canvas in levels that halve: its radiance, and the share of the background that is hidden.
void build_transmission_pyramid(const AccumulationBuffer& accumulation, float exposure, Pyramid& pyramid);

}  // namespace tessera
