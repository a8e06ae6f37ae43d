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

enum class Bound {
  memory,     // its accesses, as they are counted, explain its time
  pattern,    // they would, if one stream were in truth of a worse pattern
  arithmetic  // no pattern of any stream would
};

struct Advice {
  std::string stream;
  Pattern from, to;
  double saved_ms;
};

struct Verdict {
  [[nodiscard]] double gap_ms() const { return measured_ms - predicted_ms; }

  std::string routine;
  double measured_ms, predicted_ms;
  Bound bound;
  std::optional<Advice> advice;  // the change of one stream's pattern that saves the most, if that is worth while
};

// The largest gap comes first.
std::vector<Verdict> judge(const MemoryModel& model, std::span<const Routine> routines);

}  // namespace tessera::gaps
