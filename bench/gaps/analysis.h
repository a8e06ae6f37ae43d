// Compares the measured time of routines with the time that the model predicts for their memory accesses.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model.h"

namespace tessera::gaps {

struct Routine {
  std::string name;
  double measured_ms;
  std::vector<Stream> streams;
};

enum class Bottleneck {
  memory,   // the accesses, as they were counted, explain the routine's time
  pattern,  // they would explain it if one stream really had a worse access pattern
  compute   // no pattern of any stream would explain it, so the routine is compute-bound
};

struct Advice {
  std::string stream;
  Pattern from, to;
  double saved_ms;
};

struct GapAnalysis {
  [[nodiscard]] double gap_ms() const { return measured_ms - predicted_ms; }

  std::string routine;
  double measured_ms, predicted_ms;
  Bottleneck bottleneck;
  std::optional<Advice> advice;  // the change of one stream's pattern that saves the most, if that is significant
};

// Returns one analysis for each routine, with the largest gap first.
std::vector<GapAnalysis> analyze_gaps(const MemoryModel& model, std::span<const Routine> routines);

}  // namespace tessera::gaps
