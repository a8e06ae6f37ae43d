// What an access should cost, by its pattern and the size of its working set.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "access.h"

namespace tessera::gaps {

struct Measurement {
  double working_set, ns;
};

// The cost of an access that hits the first cache, plus a penalty for each of up to three capacities, times the share
// of the working set that does not fit in it. The capacities are fitted too: under a hypervisor the processor's own
// figures are wrong, and the reach of its address translation is none of them.
class CostCurve {
 public:
  CostCurve() = default;

  // Least squares of the relative error, over every second reading. The readings rise in size.
  explicit CostCurve(std::span<const Measurement> measurements);

  [[nodiscard]] double ns(double working_set) const;

  // The mean relative error on the readings that were left out of the fit.
  [[nodiscard]] double error() const { return error_; }

 private:
  std::vector<double> capacities_;
  std::vector<double> costs_;  // of a hit, and then of a miss of each
  double error_ = 0;
};

class MemoryModel {
 public:
  explicit MemoryModel(const std::function<std::vector<Measurement>(Direction, Pattern)>& measure);

  [[nodiscard]] const CostCurve& curve(Direction direction, Pattern pattern) const {
    return curves_[static_cast<int>(direction)][static_cast<int>(pattern)];
  }

  // What a stream would take if it had that pattern.
  [[nodiscard]] double ms(const Stream& stream, Pattern pattern) const {
    return stream.bytes / access_bytes * curve(stream.direction, pattern).ns(stream.working_set) / 1e6;
  }

 private:
  std::array<std::array<CostCurve, patterns.size()>, directions.size()> curves_;
};

}  // namespace tessera::gaps
