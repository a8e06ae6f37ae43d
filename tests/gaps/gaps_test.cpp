#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "../../bench/gaps/analysis.h"
#include "../../bench/gaps/thread_scaling.h"

namespace tessera::gaps {
namespace {

constexpr double kibibyte = 1024, mebibyte = 1024 * kibibyte;

// Nanoseconds for a read, as `probe` recorded them on a first-generation EPYC, from 4 KiB to 256 MiB.
constexpr std::array<std::array<double, 17>, patterns.size()> recorded_ns{{
    {0.761, 0.761, 0.771, 0.761, 0.76, 0.772, 0.796, 0.867, 0.866, 0.868, 0.93, 1.58, 1.73, 1.74, 1.77, 1.85, 1.99},
    {0.891, 0.884, 1.3, 1.27, 0.785, 0.816, 0.873, 1.12, 1.07, 1.18, 1.42, 4.47, 6.31, 7.01, 7.34, 7.93, 8.99},
    {0.888, 0.892, 0.878, 0.886, 0.876, 0.884, 0.881, 0.911, 1.02, 1.07, 1.4, 3.69, 4.68, 4.95, 5.37, 5.7, 6.32},
    {0.798, 0.791, 0.781, 0.837, 0.867, 0.846, 0.842, 0.9, 1.1, 1.17, 1.27, 10.7, 10.7, 10.9, 11.1, 11.1, 11.4},
    {1.53, 1.52, 1.51, 1.51, 1.57, 1.56, 1.55, 1.62, 2.13, 2.28, 5.6, 14.1, 15.2, 15.8, 16.5, 17.1, 18.4},
}};

// Measured on the same machine: summing a table of 2048 x 2051 elements of 16 bytes, by rows and by columns.
constexpr double table_bytes = 64 * mebibyte, by_rows_ms = 7.99, by_columns_ms = 51.30;

MemoryModel recorded_model() {
  return MemoryModel([](Direction, Pattern pattern) {
    std::vector<Measurement> measurements;
    for (const double ns : recorded_ns[static_cast<int>(pattern)])
      measurements.push_back({4 * kibibyte * (1 << measurements.size()), ns});
    return measurements;
  });
}

Routine table_sum(const char* name, double ms, Pattern counted_as) {
  return {name, ms, {{"table", Direction::read, counted_as, table_bytes, table_bytes}}};
}

TEST_CASE("the fit recovers a machine with three cache levels, also between the fitted sizes") {
  std::mt19937 engine(1);
  for (int machine = 0; machine < 5; ++machine) {
    const std::array capacities{kibibyte * (16 << engine() % 2), kibibyte * (256 << engine() % 2),
                                mebibyte * (4 << engine() % 3)};
    const std::array penalties{1.0 + engine() % 2, 3.0 + engine() % 5, 20.0 + engine() % 50};
    const auto truth = [&](double size) {
      double ns = 0.5;
      for (int k = 0; k < 3; ++k) ns += size > capacities[k] ? penalties[k] * (size - capacities[k]) / size : 0;
      return ns;
    };
    std::vector<Measurement> measurements;
    for (int bits = 12; bits <= 28; ++bits) measurements.push_back({1.0 * (1 << bits), truth(1 << bits)});
    const CostCurve curve(measurements);
    CHECK(curve.error() < 1e-6);
    CHECK(curve.ns(12 * mebibyte) == doctest::Approx(truth(12 * mebibyte)));

    // Held-out measurements change the reported error, but not the fit.
    for (std::size_t i = 1; i < measurements.size(); i += 2) measurements[i].ns *= 2;
    CHECK(CostCurve(measurements).error() == doctest::Approx(0.5));
  }
}

TEST_CASE("summing a table by columns has the largest gap, and sequential access is advised") {
  const std::array routines{table_sum("rows", by_rows_ms, Pattern::sequential),
                            table_sum("columns", by_columns_ms, Pattern::sequential)};
  const std::vector<GapAnalysis> analyses = analyze_gaps(recorded_model(), routines);
  CHECK(analyses[0].routine == "columns");
  CHECK(analyses[0].bottleneck == Bottleneck::pattern);
  REQUIRE(analyses[0].advice);
  CHECK(analyses[0].advice->from >= Pattern::strided);
  CHECK(analyses[0].advice->to == Pattern::sequential);
  CHECK(analyses[0].advice->saved_ms == doctest::Approx(by_columns_ms - by_rows_ms).epsilon(0.35));
  CHECK(analyses[1].bottleneck == Bottleneck::memory);
  CHECK(!analyses[1].advice);
}

TEST_CASE("a bad pattern that is counted as such leaves no gap, and still gets advice") {
  const GapAnalysis analysis =
      analyze_gaps(recorded_model(), std::array{table_sum("columns", by_columns_ms, Pattern::strided)})[0];
  CHECK(analysis.bottleneck == Bottleneck::memory);
  REQUIRE(analysis.advice);
  CHECK(analysis.advice->to == Pattern::sequential);
}

TEST_CASE("a routine whose time no access pattern explains is compute-bound") {
  const Routine cached{"cached", by_rows_ms, {{"row", Direction::read, Pattern::sequential, table_bytes, kibibyte}}};
  for (const GapAnalysis& analysis :
       analyze_gaps(recorded_model(), std::array{cached, table_sum("slow", 10 * by_columns_ms, Pattern::sequential)})) {
    CHECK(analysis.bottleneck == Bottleneck::compute);
    CHECK(!analysis.advice);
  }
}

TEST_CASE("the predicted speedup follows Amdahl's law for short tasks, and is bounded by a long task") {
  const ThreadScaling fine{100, {{60, 0}, {30, 0}}}, coarse{100, {{100, 25}}};
  CHECK(fine.serial_ms() == 10);
  CHECK(fine.speedup(9) == doctest::Approx(5));
  CHECK(coarse.longest_task_ms() == 25);
  CHECK(coarse.speedup(1) == doctest::Approx(1));
  CHECK(coarse.speedup(1'000'000'000) == doctest::Approx(4));
}

}  // namespace
}  // namespace tessera::gaps
