#include "report.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace tessera::gaps {
namespace {

const char* name_of(Bottleneck bottleneck) {
  return std::array{"memory", "possibly a worse access pattern", "compute"}[static_cast<int>(bottleneck)];
}

void draw_bar(std::ostream& out, double x, double y, double width, const char* color) {
  out << "<rect x='" << x << "' y='" << y << "' width='" << width << "' height='18' fill='" << color << "'/>\n";
}

void draw_label(std::ostream& out, double x, double y, const auto&... parts) {
  ((out << "<text x='" << x << "' y='" << y + 14 << "'>") << ... << parts) << "</text>\n";
}

}  // namespace

void print_model(std::ostream& out, const MemoryModel& model) {
  out << "| ns for 16 bytes | in 16 KiB | 256 KiB | 4 MiB | 64 MiB | held-out error "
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

void print_gaps(std::ostream& out, std::span<const GapAnalysis> analyses) {
  out << "| stage | measured, ms | predicted | gap | bottleneck | cheaper access pattern "
         "|\n|---|---|---|---|---|---|\n";
  for (const GapAnalysis& analysis : analyses) {
    out << std::fixed << std::setprecision(1) << "| " << analysis.routine << " | " << analysis.measured_ms << " | "
        << analysis.predicted_ms << " | " << analysis.gap_ms() << " | " << name_of(analysis.bottleneck) << " | ";
    if (const std::optional<Advice>& advice = analysis.advice) {
      out << advice->stream << ": " << name_of(advice->to) << " instead of " << name_of(advice->from) << " saves "
          << advice->saved_ms << " ms ";
    }
    out << "|\n";
  }
}

void print_thread_scaling(std::ostream& out, const ThreadScaling& scaling) {
  out << "| frame, ms | serial fraction | longest task, ms | predicted speedup on 16 threads | 64 | 128 |\n"
      << "|---|---|---|---|---|---|\n"
      << std::fixed << std::setprecision(2) << "| " << scaling.total_ms << " | "
      << 100 * scaling.serial_ms() / scaling.total_ms << "% | " << scaling.longest_task_ms() << std::setprecision(1);
  for (const int threads : {16, 64, 128}) out << " | " << scaling.speedup(threads);
  out << " |\n";
}

void draw_gaps(std::ostream& out, std::span<const GapAnalysis> analyses) {
  constexpr double margin = 10, left = 70, widest = 420, line = 26;
  constexpr const char *measured = "#f0b070", *predicted = "#3060a0";
  double longest = 1e-9;
  for (const GapAnalysis& analysis : analyses)
    longest = std::max({longest, analysis.measured_ms, analysis.predicted_ms});

  out << std::fixed << std::setprecision(1) << "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='"
      << 2 * margin + line * static_cast<double>(analyses.size() + 1) << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  double y = margin;
  for (const GapAnalysis& analysis : analyses) {
    draw_label(out, margin, y, analysis.routine);
    draw_bar(out, left, y, widest * analysis.measured_ms / longest, measured);
    draw_bar(out, left, y, widest * analysis.predicted_ms / longest, predicted);
    draw_label(out, left + margin + widest * std::max(analysis.measured_ms, analysis.predicted_ms) / longest, y,
               analysis.measured_ms, " ms: ", name_of(analysis.bottleneck));
    y += line;
  }
  draw_bar(out, left, y, 18, predicted);
  draw_label(out, left + line, y, "predicted memory time");
  draw_bar(out, left + widest / 2, y, 18, measured);
  draw_label(out, left + widest / 2 + line, y, "the rest of the measured time");
  out << "</svg>\n";
}

}  // namespace tessera::gaps
