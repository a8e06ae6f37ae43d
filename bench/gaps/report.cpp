#include "report.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace tessera::gaps {
namespace {

const char* name_of(Bound bound) {
  return std::array{"memory", "perhaps a worse pattern", "arithmetic"}[static_cast<int>(bound)];
}

void draw_bar(std::ostream& out, double x, double y, double width, const char* color) {
  out << "<rect x='" << x << "' y='" << y << "' width='" << width << "' height='18' fill='" << color << "'/>\n";
}

void draw_label(std::ostream& out, double x, double y, const auto&... words) {
  ((out << "<text x='" << x << "' y='" << y + 14 << "'>") << ... << words) << "</text>\n";
}

}  // namespace

void print_model(std::ostream& out, const MemoryModel& model) {
  out << "| ns for 16 bytes | in 16 KiB | 256 KiB | 4 MiB | 64 MiB | error on sizes left out "
         "|\n|---|---|---|---|---|---|\n";
  for (const Direction direction : directions) {
    for (const Pattern pattern : patterns) {
      const CostCurve& curve = model.curve(direction, pattern);
      out << "| " << name_of(pattern) << ' ' << name_of(direction) << std::fixed << std::setprecision(2);
      for (const int size : {16 << 10, 256 << 10, 4 << 20, 64 << 20}) out << " | " << curve.ns(size);
      out << " | " << std::lround(100 * curve.error()) << "% |\n";
    }
  }
}

void print_verdicts(std::ostream& out, std::span<const Verdict> verdicts) {
  out << "| stage | measured, ms | predicted | gap | bound by | cheaper |\n|---|---|---|---|---|---|\n";
  for (const Verdict& verdict : verdicts) {
    out << std::fixed << std::setprecision(1) << "| " << verdict.routine << " | " << verdict.measured_ms << " | "
        << verdict.predicted_ms << " | " << verdict.gap_ms() << " | " << name_of(verdict.bound) << " | ";
    if (const std::optional<Advice>& advice = verdict.advice) {
      out << advice->stream << ": " << name_of(advice->to) << " for " << name_of(advice->from) << " saves "
          << advice->saved_ms << " ms ";
    }
    out << "|\n";
  }
}

void print_spread(std::ostream& out, const Spread& spread) {
  out << "| frame, ms | serial share | longest task, ms | predicted speed-up on 16 threads | 64 | 128 |\n"
      << "|---|---|---|---|---|---|\n"
      << std::fixed << std::setprecision(2) << "| " << spread.total_ms << " | "
      << 100 * spread.serial_ms() / spread.total_ms << "% | " << spread.longest_task_ms() << std::setprecision(1);
  for (const int threads : {16, 64, 128}) out << " | " << spread.speed_up(threads);
  out << " |\n";
}

void draw_verdicts(std::ostream& out, std::span<const Verdict> verdicts) {
  constexpr double margin = 10, left = 70, widest = 420, line = 26;
  constexpr const char *measured = "#f0b070", *predicted = "#3060a0";
  double longest = 1e-9;
  for (const Verdict& verdict : verdicts) longest = std::max({longest, verdict.measured_ms, verdict.predicted_ms});

  out << std::fixed << std::setprecision(1) << "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='"
      << 2 * margin + line * static_cast<double>(verdicts.size() + 1) << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  double y = margin;
  for (const Verdict& verdict : verdicts) {
    draw_label(out, margin, y, verdict.routine);
    draw_bar(out, left, y, widest * verdict.measured_ms / longest, measured);
    draw_bar(out, left, y, widest * verdict.predicted_ms / longest, predicted);
    draw_label(out, left + margin + widest * std::max(verdict.measured_ms, verdict.predicted_ms) / longest, y,
               verdict.measured_ms, " ms: ", name_of(verdict.bound));
    y += line;
  }
  draw_bar(out, left, y, 18, predicted);
  draw_label(out, left + line, y, "predicted from its accesses");
  draw_bar(out, left + widest / 2, y, 18, measured);
  draw_label(out, left + widest / 2 + line, y, "the rest of the measured time");
  out << "</svg>\n";
}

}  // namespace tessera::gaps
