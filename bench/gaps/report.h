#pragma once

#include <ostream>
#include <span>

#include "analysis.h"
#include "thread_scaling.h"

namespace tessera::gaps {

// Each of these prints a Markdown table.
void print_model(std::ostream& out, const MemoryModel& model);
void print_gaps(std::ostream& out, std::span<const GapAnalysis> analyses);
void print_thread_scaling(std::ostream& out, const ThreadScaling& scaling);

// Writes an SVG chart. Each routine has a bar of its predicted time inside a bar of its measured time.
void draw_gaps(std::ostream& out, std::span<const GapAnalysis> analyses);

}  // namespace tessera::gaps
