#include "analysis.h"

#include <algorithm>
#include <cmath>

namespace tessera::gaps {
namespace {

// A prediction explains a measured time up to this factor, because the model and the counts are no more accurate.
constexpr double slack = 1.5;

// A fraction of the routine's time. A smaller gain is lost in the noise between runs.
constexpr double min_saving = 0.05;

// If a working set fits in the nearest caches, patterns differ only in the cost of their address arithmetic.
bool can_miss(const MemoryModel& model, const Stream& stream) {
  const CostCurve& curve = model.curve(stream.direction, Pattern::random);
  return curve.ns(stream.working_set) > slack * curve.ns(0);
}

Advice advice_for(const MemoryModel& model, const Stream& stream, Pattern from) {
  const Pattern best = std::ranges::min(patterns, {}, [&](Pattern pattern) { return model.ms(stream, pattern); });
  return {stream.name, from, best, model.ms(stream, from) - model.ms(stream, best)};
}

// Finds the stream and pattern that bring the prediction closest to the measured time, if any explains that time.
std::optional<Advice> find_worse_pattern(const MemoryModel& model, const Routine& routine, double predicted_ms) {
  std::optional<Advice> explanation;
  double closest = INFINITY;
  for (const Stream& stream : routine.streams) {
    if (!can_miss(model, stream)) continue;
    const double others_ms = predicted_ms - model.ms(stream, stream.pattern);
    for (const Pattern pattern : patterns) {
      const double ms = others_ms + model.ms(stream, pattern);
      const double distance = std::abs(std::log(ms / routine.measured_ms));
      if (routine.measured_ms > slack * ms || distance >= closest) continue;
      explanation = advice_for(model, stream, pattern);
      explanation->saved_ms -= std::max(ms - routine.measured_ms, 0.0);
      closest = distance;
    }
  }
  return explanation;
}

GapAnalysis analyze_routine(const MemoryModel& model, const Routine& routine) {
  GapAnalysis analysis{routine.name, routine.measured_ms, 0, Bottleneck::memory, std::nullopt};
  for (const Stream& stream : routine.streams) {
    analysis.predicted_ms += model.ms(stream, stream.pattern);
    const Advice advice = advice_for(model, stream, stream.pattern);
    if (advice.saved_ms > (analysis.advice ? analysis.advice->saved_ms : min_saving * routine.measured_ms))
      analysis.advice = advice;
  }
  if (routine.measured_ms <= slack * analysis.predicted_ms) return analysis;

  const std::optional<Advice> explanation = find_worse_pattern(model, routine, analysis.predicted_ms);
  analysis.bottleneck = explanation ? Bottleneck::pattern : Bottleneck::compute;
  if (explanation) analysis.advice = explanation;
  return analysis;
}

}  // namespace

std::vector<GapAnalysis> analyze_gaps(const MemoryModel& model, std::span<const Routine> routines) {
  std::vector<GapAnalysis> analyses;
  analyses.reserve(routines.size());
  for (const Routine& routine : routines) analyses.push_back(analyze_routine(model, routine));
  std::ranges::sort(analyses, std::greater{}, &GapAnalysis::gap_ms);
  return analyses;
}

}  // namespace tessera::gaps
