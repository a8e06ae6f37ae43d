// The `render` and `bench` subcommands.
#include <tessera/tessera.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <nlohmann/json.hpp>
#include <utility>

#include "collation.h"
#include "commands.h"
#include "failure.h"
#include "frame_sequence.h"
#include "progress.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

nlohmann::ordered_json to_json(const CullCounts& counts) {
  return {{"drawn", counts.drawn}, {"late", counts.late}, {"outside", counts.outside}, {"occluded", counts.occluded}};
}

nlohmann::ordered_json to_json(const Stats& stats) {
  const auto ms = [](double value) { return std::round(value * 1000) / 1000; };
  return {{"ms", ms(stats.ms.total)},
          {"triangles_drawn", stats.triangles_drawn},
          {"triangles_culled", stats.triangles_culled},
          {"triangles_binned", stats.triangles_binned},
          {"instances", to_json(stats.instances)},
          {"clusters", to_json(stats.clusters)},
          {"samples_shaded", stats.samples_shaded},
          {"rays", stats.rays},
          {"pixels_sampled", stats.pixels_sampled},
          {"pixels_interpolated", stats.pixels_interpolated},
          {"pixels_reused", stats.pixels_reused},
          {"drawn_size", {stats.drawn_size.width, stats.drawn_size.height}},
          {"cut", stats.cut},
          {"change", stats.change},
          {"stages_ms",
           {{"prepare", ms(stats.ms.prepare)},
            {"cull", ms(stats.ms.cull)},
            {"setup", ms(stats.ms.setup)},
            {"raster", ms(stats.ms.raster)},
            {"resolve", ms(stats.ms.resolve)},
            {"light", ms(stats.ms.light)},
            {"trace", ms(stats.ms.trace)},
            {"reuse", ms(stats.ms.reuse)},
            {"denoise", ms(stats.ms.denoise)},
            {"lens", ms(stats.ms.lens)},
            {"encode", ms(stats.ms.encode)}}}};
}

// Without --frame-time, the balancer has a single quality level.
Balancer balancer_for(const Settings& settings, const Options& options) {
  return {options.frame_time ? quality_ladder(settings) : std::vector{settings}, options.frame_time.value_or(1)};
}

}  // namespace

void render(const Options& options) {
  FrameSequence sequence(options);
  render_sequence(sequence);
}

// Each frame is rendered while the previous frame is saved.
std::size_t render_sequence(FrameSequence& sequence) {
  const Options& options = sequence.options();
  const PendingFrames pending = sequence.plan();
  if (pending.size() == 0) return 0;
  FileOptions single_files = options.files;
  std::optional<Collation> collation;
  if (options.files.is_collated(sequence.count())) {
    collation.emplace(options, sequence.count());
    single_files.names.erase(color_option);
  }
  Balancer balancer = balancer_for(sequence.settings(), options);
  const ProgressBar progress(pending.size(), sequence.settings().mode, options.shows_progress);
  Renderer renderer(options.renderer);
  std::size_t submitted = 0;
  const auto submit = [&](std::size_t number, Frame spare) {
    Settings settings = balancer.settings();
    settings.on_progress = [&progress, submitted](double fraction) {
      progress.show(submitted, fraction);
      return true;
    };
    if (const std::string file = options.files.name_for(options.files.intermediate, number); !file.empty()) {
      const auto write = [file](ImageView<const Rgba8> image) {
        const InterruptGuard writing;
        save(image, file);
      };
      settings.forwarding = {write, options.deadline};
    }
    progress.show(submitted++);
    return sequence.submit(number, std::move(settings), renderer, std::move(spare));
  };

  Frame frame;
  FutureFrame future = submit(pending.first(), {});
  for (std::optional<std::size_t> number = pending.first(); number;) {
    Frame spare = std::exchange(frame, future.get());
    sequence.annotate(*number, balancer.settings(), renderer);
    balancer.report(frame.stats.ms.total);
    const std::optional<std::size_t> next = pending.after(*number);
    if (next) future = submit(*next, std::move(spare));
    if (collation) collation->add(frame.color);
    save_frame(frame, *number, single_files);
    number = next;
  }
  if (collation) collation->save();
  return pending.size();
}

void bench(const Options& options) {
  constexpr std::size_t warmup_frames = 3;
  FrameSequence sequence(options);
  Renderer renderer(options.renderer);
  Frame frame;
  for (std::size_t i = 0; i < std::min(warmup_frames, sequence.count()); ++i)
    renderer.render(sequence.scene(), sequence.prepare(i), sequence.settings(), frame);
  renderer.forget_history();

  Balancer balancer = balancer_for(sequence.settings(), options);
  nlohmann::ordered_json frames;
  for (const ProgressBar progress(sequence.count(), options.settings.mode); frames.size() < sequence.count();) {
    progress.show(frames.size());
    renderer.render(sequence.scene(), sequence.prepare(frames.size()), balancer.settings(), frame);
    frames.push_back(to_json(frame.stats));
    if (options.frame_time) frames.back()["rung"] = balancer.rung();
    balancer.report(frame.stats.ms.total);
  }
  std::cout << nlohmann::ordered_json{{"threads", renderer.threads()}, {"frames", frames}} << '\n';
}

}  // namespace cli
