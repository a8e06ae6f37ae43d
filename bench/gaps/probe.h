#pragma once

#include <vector>

#include "model.h"

namespace tessera::gaps {

// Times accesses on this thread, in working sets that double from 4 KiB to 256 MiB.
std::vector<Measurement> probe(Direction direction, Pattern pattern);

}  // namespace tessera::gaps
