// Depth of field, from a sharp picture and its depth.
#pragma once

#include "post/accumulation_buffer.h"
#include "post/summed_area.h"
#include "scene/snapshot.h"

namespace tessera {

// Blurs the planes before `depth`, and uses that one up. `spare` is working memory.
void apply_depth_of_field(const View& view, const Lens& lens, SummedArea& table, AccumulationBuffer& accumulation,
                          AccumulationBuffer& spare);

}  // namespace tessera
