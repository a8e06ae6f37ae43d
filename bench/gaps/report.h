#pragma once

#include <ostream>
#include <span>

#include "spread.h"
#include "verdict.h"

namespace tessera::gaps {

// Each is a Markdown table.
void print_model(std::ostream& out, const MemoryModel& model);
void print_verdicts(std::ostream& out, std::span<const Verdict> verdicts);
void print_spread(std::ostream& out, const Spread& spread);

// As SVG: for each routine, a bar of its predicted time within one of its measured time.
void draw_verdicts(std::ostream& out, std::span<const Verdict> verdicts);

}  // namespace tessera::gaps
