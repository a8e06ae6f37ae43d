#include "model.h"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>

namespace tessera::gaps {
namespace {

constexpr int max_capacities = 3;
using Terms = Eigen::Matrix<double, max_capacities + 1, 1>;

// Returns 1, then the miss rate of each cache level. An absent level has no misses.
Terms terms_at(double working_set, std::span<const double> capacities) {
  Terms terms = Terms::Unit(0);
  for (int k = 1; const double capacity : capacities) terms[k++] = std::max(0.0, 1 - capacity / working_set);
  return terms;
}

struct Fit {
  std::vector<double> capacities;
  Terms costs;
  double residual;  // infinite if a cost is negative
};

// Each equation is divided by its measured time, so that the fit minimizes the relative error.
Fit fit_costs(std::span<const Measurement> measurements, const std::vector<double>& capacities) {
  constexpr double ridge = 1e-12;  // gives a cost of 0 to a cache level with no misses
  Eigen::Matrix4d normal = Eigen::Matrix4d::Identity() * ridge;
  Terms sums = Terms::Zero();
  for (const auto& [working_set, ns] : measurements) {
    const Terms row = terms_at(working_set, capacities) / ns;
    normal += row * row.transpose();
    sums += row;
  }
  Fit fit{capacities, normal.inverse() * sums, 0};
  for (const auto& [working_set, ns] : measurements)
    fit.residual += std::pow(terms_at(working_set, capacities).dot(fit.costs) / ns - 1, 2);
  if (!(fit.costs.minCoeff() >= 0)) fit.residual = std::numeric_limits<double>::infinity();
  return fit;
}

// Returns the best fit that has the `chosen` capacities, plus any powers of two from `next` on.
Fit fit_capacities(std::span<const Measurement> measurements, std::vector<double> chosen, double next) {
  Fit best = fit_costs(measurements, chosen);
  if (chosen.size() == max_capacities) return best;
  for (chosen.push_back(next); chosen.back() < measurements.back().working_set; chosen.back() *= 2) {
    const Fit fit = fit_capacities(measurements, chosen, 2 * chosen.back());
    if (fit.residual < best.residual) best = fit;
  }
  return best;
}

}  // namespace

CostCurve::CostCurve(std::span<const Measurement> measurements) {
  std::vector<Measurement> fitted, held_out;
  for (std::size_t i = 0; i < measurements.size(); ++i) (i % 2 == 0 ? fitted : held_out).push_back(measurements[i]);
  const Fit best = fit_capacities(fitted, {}, fitted.front().working_set);
  capacities_ = best.capacities;
  costs_.assign(best.costs.begin(), best.costs.end());
  for (const Measurement& measurement : held_out)
    error_ += std::abs(ns(measurement.working_set) / measurement.ns - 1) / static_cast<double>(held_out.size());
}

double CostCurve::ns(double working_set) const { return terms_at(working_set, capacities_).dot(Terms(costs_.data())); }

MemoryModel::MemoryModel(const std::function<std::vector<Measurement>(Direction, Pattern)>& measure) {
  for (const Direction direction : directions) {
    for (const Pattern pattern : patterns)
      curves_[static_cast<int>(direction)][static_cast<int>(pattern)] = CostCurve(measure(direction, pattern));
  }
}

}  // namespace tessera::gaps
