// Sets the time that routines take beside the time that their accesses should.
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
  memory,     // its accesses, as they are counted, explain its time
  pattern,    // they would, if one stream were in truth of a worse pattern
  arithmetic  // no pattern of any stream would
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
  std::optional<Advice> advice;  // the change of one stream's pattern that saves the most, if that is worth while
};

// The largest gap comes first.
std::vector<GapAnalysis> analyze_gaps(const MemoryModel& model, std::span<const Routine> routines);

}  // namespace tessera::gaps
