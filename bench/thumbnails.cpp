// Times a thumbnail from the model's file to the finished picture.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <filesystem>

#include "units.h"

namespace tessera::bench {
namespace {

void thumbnail_of(benchmark::State& state, const char* file) {
  const auto side = static_cast<int>(state.range(0));
  ThumbnailOptions options;
  options.settings.size = {side, side};
  const std::filesystem::path model = std::filesystem::path(TESSERA_DEMO_SCENE).replace_filename(file);
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(Renderer().thumbnail(model, options));
}

BENCHMARK_CAPTURE(thumbnail_of, still_life, "still-life.glb")->Arg(256)->Arg(512)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(thumbnail_of, swatches, "swatches.glb")->Arg(256)->Arg(512)->Apply(in_milliseconds);

}  // namespace
}  // namespace tessera::bench
