#pragma once

#include "core/pyramid.h"
#include "post/accumulation_buffer.h"

namespace tessera {

// Builds a mip chain of the accumulation buffer's radiance and alpha, for screen-space transmission.
void build_transmission_pyramid(const AccumulationBuffer& accumulation, float exposure, Pyramid& pyramid);

}  // namespace tessera
