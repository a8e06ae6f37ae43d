#pragma once

#include "scene/snapshot.h"

namespace tessera {

// Gives a draw the coarsest level of detail whose error on the screen is at most `view.lod_pixels`. Call it inside
// an arena.
void select_lod(const ViewConstants& view, Draw& draw);

}  // namespace tessera
