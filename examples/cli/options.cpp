#include "options.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <filesystem>
#include <iostream>
#include <utility>
#include <vector>

#include "values.h"

namespace cli {
namespace {

using namespace tessera;

// Declares options under one heading of the help.
class Group {
 public:
  Group(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  template <class Target, class Parse>
  CLI::Option* add(const std::string& name, const std::string& form, Target& target, Parse parse,
                   const std::string& help) {
    const auto assign = [name, &target, parse](const std::string& text) {
      try {
        target = parse(text);
      } catch (const UsageError& error) {
        throw UsageError(name + ": " + error.what());
      }
    };
    return command_.add_option_function<std::string>(name, assign, help)->type_name(form)->group(heading_)->take_last();
  }

  CLI::Option* add_text(const std::string& name, const std::string& form, auto& target, const std::string& help) {
    return add(
        name, form, target, [](const std::string& text) { return text; }, help);
  }

  template <class Target>
  CLI::Option* add_choice(const std::string& name, Target& target,
                          const std::vector<std::pair<std::string, Target>>& choices, const std::string& help) {
    std::string form;
    for (const auto& choice : choices) form += (form.empty() ? "" : "|") + choice.first;
    const auto parse = [choices, form](const std::string& text) {
      for (const auto& [word, value] : choices) {
        if (word == text) return value;
      }
      throw UsageError("expected " + form + ", but got '" + text + "'");
    };
    return add(name, form, target, parse, help);
  }

  CLI::Option* add_switch(const std::string& name, bool& target, const std::string& help) {
    return add_choice(name, target, {{"on", true}, {"off", false}}, help);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

void add_load_options(CLI::App& command, LoadOptions& load) {
  Group group(command, "Loading");
  group.add_text("--scene", "NAME|NUMBER", load.scene, "One of a glTF file's scenes [its default]");
  group.add_text("--variant", "NAME|NUMBER", load.variant, "One of its material variants [none]");
  group.add_switch("--strict", load.strict, "Make warnings errors [off]");
  group.add_text("--root", "FOLDER", load.root, "Read nothing outside this folder");
  const auto limits = [&load](const std::string& text) { return parse_limits(text, load.limits); };
  group.add("--limits", "NAME=COUNT,...", load.limits, limits,
            "Any of bytes, vertices, triangles, instances, texels and nesting");
}

void add_motion_options(CLI::App& command, MotionOptions& motion) {
  Group group(command, "Motion (with none of these, the rest pose)");
  group.add("--time", "SECONDS", motion.time, parse_number, "Into the animation [0]");
  group.add_text("--animation", "NAME|NUMBER", motion.animation, "Which one; see `tessera info` [0]");
  group.add("--fps", "RATE", motion.fps, parse_positive, "Play it: to its end, or along a camera path or turntable");
  group.add("--turntable", "FRAMES", motion.turntable, parse_count, "Go once around the model")
      ->excludes(command.get_option("--camera-path"));
}

void add_camera_options(CLI::App& command, CameraOptions& camera) {
  Group group(command, "Camera (with none of these, it frames the model)");
  auto* eye = group.add("--eye", "X,Y,Z", camera.eye, parse_vector, "Where the camera stands");
  auto* target = group.add("--target", "X,Y,Z", camera.target, parse_vector, "What it looks at [the model's centre]");
  auto* up =
      group.add("--up", "X,Y,Z", camera.framing.up, parse_vector, "The direction that is up in the picture [0,1,0]");
  auto* fov = group.add("--fov", "DEGREES", camera.framing.fov, parse_positive, "The vertical field of view [45]");
  auto* projection =
      group.add_choice("--projection", camera.framing.projection,
                       {{"perspective", Projection::perspective}, {"orthographic", Projection::orthographic}},
                       "Orthographic shows what --fov would at the target [perspective]");
  group.add("--near", "DEPTH", camera.near_depth, parse_number, "Show nothing nearer, in scene units [automatic]");
  group.add("--far", "DEPTH", camera.far_depth, parse_positive, "Show nothing farther [no limit]");
  auto* path = group.add_text("--camera-path", "FILE", camera.path, "A frame for each line: eye x y z, target x y z");
  path->excludes(eye, target);
  group
      .add_text("--camera", "NAME|NUMBER", camera.from_scene,
                "One of the scene's own cameras, counted from 0; see `tessera info`")
      ->excludes(eye, target, up, fov, projection, path);
}

void add_picture_options(CLI::App& command, Settings& settings, std::optional<Shading>& shading) {
  Group group(command, "Picture");
  group.add("--size", "WxH", settings.size, parse_size, "In pixels, each from 1 to 16384 [1280x720]");
  group.add_choice("--mode", settings.mode, {{"raster", Mode::raster}, {"hybrid", Mode::hybrid}, {"ray", Mode::ray}},
                   "Hybrid and ray add shadows, reflections and glass [raster]");
  group.add_choice("--msaa", settings.msaa, {{"1", 1}, {"4", 4}}, "Samples in each pixel, for smooth edges [4]");
  group.add_choice("--shading", shading, {{"pbr", Shading::pbr}, {"unlit", Shading::unlit}, {"none", std::nullopt}},
                   "Lit materials, base colours, or only depth [pbr]");
  group.add_choice("--environment", settings.environment,
                   {{"none", Environment::none()}, {"studio", Environment::studio()}},
                   "Light from all around [studio, if the scene has no lights]");
  group.add("--background", "RRGGBB|transparent", settings.background, parse_background, "Behind the scene [404040]");
  group.add_choice("--tonemap", settings.tone_map,
                   {{"neutral", ToneMap::neutral}, {"aces", ToneMap::aces}, {"none", ToneMap::none}},
                   "How bright light is brought into range [neutral]");
  const auto parse_exposure = [](const std::string& text) {
    return text == "auto" ? std::nullopt : std::optional(static_cast<float>(parse_positive(text)));
  };
  group.add("--exposure", "FACTOR|auto", settings.exposure, parse_exposure,
            "Auto follows the lights, and is 1 with --tonemap none [auto]");
  group.add("--point-size", "PIXELS", settings.point_size, parse_mark_size, "The side of each point's square [2]");
  group.add("--line-width", "PIXELS", settings.line_width, parse_mark_size, "Of lines [1]");
  group.add_choice("--occlusion", settings.occlusion,
                   {{"on", Occlusion::on},
                    {"off", Occlusion::off},
                    {"warp", Occlusion::warp},
                    {"last-visible", Occlusion::last_visible}},
                   "Skip what is hidden; it changes no pixel [on]");
}

// Selective sampling as the options give it. Its details count only if it is on.
struct SelectiveOptions {
  bool on = false;
  Selective details;
  std::array<float, 2> attention{details.attention_x, details.attention_y};
};

void add_ray_options(CLI::App& command, Settings& settings, SelectiveOptions& selective) {
  Group group(command, "Rays (for --mode hybrid and ray)");
  group.add_switch("--shadows", settings.shadows, "From all lights [on]");
  group.add_switch("--reflections", settings.reflections, "Of the scene in its own surfaces [on]");
  group.add("--bounces", "COUNT", settings.bounces, parse_bounces, "Reflections and refractions in a row, 0 to 32 [6]");
  group.add_switch("--selective", selective.on, "Trace fewer pixels, and interpolate between like ones [off]");
  group.add("--thresholds", "A,B,...", selective.details.thresholds, parse_thresholds,
            "8-bit differences that count as like, for 1 to 4 levels [4,8]");
  group.add("--periphery", "FACTOR", selective.details.periphery, parse_periphery,
            "How far thresholds rise towards the corners, from 1 [1]");
  group.add("--attention", "X,Y", selective.attention, parse_place,
            "Where they are lowest, from 0,0 at top left to 1,1 [0.5,0.5]");
}

void add_machine_options(CLI::App& command, RendererOptions& renderer) {
  Group group(command, "Machine");
  group.add("--threads", "COUNT", renderer.threads, parse_count, "Use at most this many threads [all]");
  group.add_choice("--simd", renderer.simd,
                   {{"scalar", Simd::scalar},
                    {"sse4", Simd::sse4},
                    {"neon", Simd::neon},
                    {"avx2", Simd::avx2},
                    {"avx512", Simd::avx512}},
                   "Use no wider instruction set [the widest]");
}

std::filesystem::path resolved(const std::string& file) {
  std::error_code ignored;
  return weakly_canonical(std::filesystem::current_path(ignored) / file, ignored);
}

// Decides which pictures a frame needs, and checks their file names before any work is done.
void choose_outputs(Options& options, bool shaded) {
  Outputs& outputs = options.settings.outputs;
  if (options.verb == Verb::bench) {
    outputs = {.color = shaded, .depth = !shaded};
    return;
  }
  const std::vector<OutputFile> files = output_files(options);
  if (files.empty()) throw UsageError("name a file to write, with -o or --depth");
  if (!shaded && !options.output.empty()) throw UsageError("--shading none makes no colour for -o; use --depth");
  for (auto file = files.begin(); file != files.end(); ++file) {
    if ((file->formats + ' ').find(extension(file->name) + ' ') == std::string::npos || extension(file->name).empty()) {
      throw UsageError(file->option + ": '" + file->name + "' must end in one of " + file->formats);
    }
    for (auto other = files.begin(); other != file; ++other) {
      if (resolved(other->name) == resolved(file->name))
        throw UsageError(other->option + " and " + file->option + " name the same file");
    }
  }
  const bool linear = extension(options.output) == ".npy";
  outputs = {.color = !options.output.empty() && !linear,
             .linear = linear,
             .depth = !options.depth.empty(),
             .sampled = !options.sampled.empty(),
             .warped_depth = !options.warped_depth.empty()};
}

}  // namespace

std::vector<OutputFile> output_files(const Options& options) {
  std::vector<OutputFile> files{{"-o", options.output, ".png .jpg .jpeg .npy"},
                                {"--depth", options.depth, ".npy"},
                                {"--sampled", options.sampled, ".png"},
                                {"--warped-depth", options.warped_depth, ".png .npy"}};
  std::erase_if(files, [](const OutputFile& file) { return file.name.empty(); });
  return files;
}

std::optional<Options> parse_options(int argc, const char* const* argv) {
  Options options;
  std::optional<Shading> shading = Shading::pbr;
  SelectiveOptions selective;

  CLI::App app("Tessera renders 3D scenes on the CPU.", "tessera");
  app.set_version_flag("--version", "tessera " TESSERA_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  const auto add_command = [&](const char* name, Verb verb, const char* help, const std::string& examples) {
    CLI::App* command = app.add_subcommand(name, help)->footer("Examples:\n" + examples);
    command->add_option("SCENE", options.scene, "A glTF, GLB, OBJ, PLY or STL file")->required()->type_name("");
    return command->parse_complete_callback([&options, verb] { options.verb = verb; });
  };
  CLI::App* render =
      add_command("render", Verb::render, "Render a scene to a picture",
                  "  tessera render model.glb -o out.png\n"
                  "  tessera render model.glb --eye 0,1,3 --background transparent -o out.png --depth depth.npy\n"
                  "  tessera render model.glb --mode hybrid -o shadows.png\n"
                  "  tessera render model.glb --camera-path walk.txt -o frame-%04d.png");
  CLI::App* bench = add_command("bench", Verb::bench, "Time the frames of a camera path, and print them as JSON",
                                "  tessera bench model.glb --camera-path walk.txt --size 1920x1080 --msaa 1");
  CLI::App* info = add_command("info", Verb::info, "Say what a scene holds", "  tessera info model.glb --json");
  app.footer("`tessera SUBCOMMAND --help` lists its options. The exit code is 1 for a failure, and 2 for wrong usage.");

  Group files(*render, "Files (with several frames, %d or %04d in a name stands for the frame's number, from 0)");
  files.add_text("-o,--output", "FILE", options.output, ".png or .jpg; or .npy for linear RGBA as floats");
  files.add_text("--depth", "FILE", options.depth, ".npy: distance along the view axis, 0 where nothing is seen");
  files.add_text("--sampled", "FILE", options.sampled,
                 ".png: white where --selective samples, black where it interpolates");
  files.add_text("--warped-depth", "FILE", options.warped_depth,
                 ".png or .npy: the depth that culling predicts from the frame before");
  for (CLI::App* command : {render, bench}) {
    add_camera_options(*command, options.camera);
    add_motion_options(*command, options.motion);
    add_picture_options(*command, options.settings, shading);
    add_ray_options(*command, options.settings, selective);
    add_machine_options(*command, options.renderer);
  }
  for (CLI::App* command : {render, bench, info}) add_load_options(*command, options.load);
  bench->get_option("--camera-path")->required();
  info->add_flag("--json", options.json, "Print JSON");

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  if (app.get_subcommands().empty()) throw UsageError("name a subcommand: render, bench or info");

  options.settings.shading = shading.value_or(Shading::pbr);
  options.load.threads = options.renderer.threads;
  selective.details.attention_x = selective.attention[0];
  selective.details.attention_y = selective.attention[1];
  if (selective.on) options.settings.selective = selective.details;
  options.camera.framing.aspect = static_cast<double>(options.settings.size.width) / options.settings.size.height;
  if (options.verb != Verb::info) choose_outputs(options, shading.has_value());
  return options;
}

}  // namespace cli
