#include "verdict.h"

#include <algorithm>
#include <cmath>

namespace tessera::gaps {
namespace {

// A prediction explains a time of up to this many times itself: the model and the counts are no closer.
constexpr double slack = 1.5;

// Of a routine's time. A smaller saving is lost in the noise between runs.
constexpr double min_saving = 0.05;

// Within the nearest caches, a pattern that costs more does so by the arithmetic for its addresses.
bool can_miss(const MemoryModel& model, const Stream& stream) {
  const CostCurve& curve = model.curve(stream.direction, Pattern::random);
  return curve.ns(stream.working_set) > slack * curve.ns(0);
}

Advice advice_for(const MemoryModel& model, const Stream& stream, Pattern from) {
  const Pattern best = std::ranges::min(patterns, {}, [&](Pattern pattern) { return model.ms(stream, pattern); });
  return {stream.name, from, best, model.ms(stream, from) - model.ms(stream, best)};
}

// The stream and pattern that bring the prediction closest to the measured time, if any explains that.
std::optional<Advice> find_culprit(const MemoryModel& model, const Routine& routine, double predicted_ms) {
  std::optional<Advice> culprit;
  double closest = INFINITY;
  for (const Stream& stream : routine.streams) {
    if (!can_miss(model, stream)) continue;
    const double others_ms = predicted_ms - model.ms(stream, stream.pattern);
    for (const Pattern pattern : patterns) {
      const double ms = others_ms + model.ms(stream, pattern);
      const double distance = std::abs(std::log(ms / routine.measured_ms));
      if (routine.measured_ms > slack * ms || distance >= closest) continue;
      culprit = advice_for(model, stream, pattern);
      culprit->saved_ms -= std::max(ms - routine.measured_ms, 0.0);
      closest = distance;
    }
  }
  return culprit;
}

Verdict judge_one(const MemoryModel& model, const Routine& routine) {
  Verdict verdict{routine.name, routine.measured_ms, 0, Bound::memory, std::nullopt};
  for (const Stream& stream : routine.streams) {
    verdict.predicted_ms += model.ms(stream, stream.pattern);
    const Advice advice = advice_for(model, stream, stream.pattern);
    if (advice.saved_ms > (verdict.advice ? verdict.advice->saved_ms : min_saving * routine.measured_ms))
      verdict.advice = advice;
  }
  if (routine.measured_ms <= slack * verdict.predicted_ms) return verdict;

  const std::optional<Advice> culprit = find_culprit(model, routine, verdict.predicted_ms);
  verdict.bound = culprit ? Bound::pattern : Bound::arithmetic;
  if (culprit) verdict.advice = culprit;
  return verdict;
}

}  // namespace

std::vector<Verdict> judge(const MemoryModel& model, std::span<const Routine> routines) {
  std::vector<Verdict> verdicts;
  verdicts.reserve(routines.size());
  for (const Routine& routine : routines) verdicts.push_back(judge_one(model, routine));
  std::ranges::sort(verdicts, std::greater{}, &Verdict::gap_ms);
  return verdicts;
}

}  // namespace tessera::gaps
