// A regression model of the cost of a memory access, by access pattern and working-set size.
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

// The cost of an access is that of an L1 hit, plus a miss penalty for each of up to three cache levels, times the
// fraction of the working set that does not fit in that level. The capacities are fitted too: under a hypervisor the
// processor reports wrong cache sizes, and the TLB's reach is not among them.
class CostCurve {
 public:
  CostCurve() = default;

  // Fits every second measurement by least squares of the relative error. Working sets must be in ascending order.
  explicit CostCurve(std::span<const Measurement> measurements);

  [[nodiscard]] double ns(double working_set) const;

  // Returns the mean relative error on the measurements that were held out of the fit.
  [[nodiscard]] double error() const { return error_; }

 private:
  std::vector<double> capacities_;
  std::vector<double> costs_;  // the cost of a hit, then the miss penalty of each level
  double error_ = 0;
};

class MemoryModel {
 public:
  explicit MemoryModel(const std::function<std::vector<Measurement>(Direction, Pattern)>& measure);

  [[nodiscard]] const CostCurve& curve(Direction direction, Pattern pattern) const {
    return curves_[static_cast<int>(direction)][static_cast<int>(pattern)];
  }

  // Returns the time that the stream would take with the given pattern.
  [[nodiscard]] double ms(const Stream& stream, Pattern pattern) const {
    return stream.bytes / access_bytes * curve(stream.direction, pattern).ns(stream.working_set) / 1e6;
  }

 private:
  std::array<std::array<CostCurve, patterns.size()>, directions.size()> curves_;
};

}  // namespace tessera::gaps
