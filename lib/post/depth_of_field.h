// Depth of field as a post-process, from a sharp image and its depth.
#pragma once

#include "post/accumulation_buffer.h"
#include "post/summed_area.h"
#include "scene/snapshot.h"

namespace tessera {

// Blurs the planes before `accum::depth`, and overwrites `accum::depth`. `spare` is scratch memory.
void apply_depth_of_field(const ViewConstants& view, const Lens& lens, SummedArea& table,
                          AccumulationBuffer& accumulation, AccumulationBuffer& spare);

}  // namespace tessera
