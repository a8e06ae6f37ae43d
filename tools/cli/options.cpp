// Declares the command's options and help text with CLI11.
#include "options.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>
#include <limits>
#include <utility>
#include <vector>

#include "cameras.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

// Declares options under one heading of the help.
class OptionGroup {
 public:
  OptionGroup(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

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

  template <class Integer>
  CLI::Option* add_integer(const std::string& name, Integer& target, std::int64_t low, std::int64_t high,
                           const std::string& help) {
    const auto parse = [low, high](const std::string& text) {
      return static_cast<Integer>(parse_integer(text, low, high));
    };
    return add(name, std::to_string(low) + ".." + std::to_string(high), target, parse,
               help + " [" + std::to_string(target) + "]");
  }

  CLI::Option* add_switch(const std::string& name, bool& target, const std::string& help) {
    return add_choice(name, target, {{"on", true}, {"off", false}}, help);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

void add_load_options(CLI::App& command, LoadOptions& load) {
  OptionGroup group(command, "Loading");
  group.add_text("--scene", "NAME|NUMBER", load.scene, "The glTF scene to load [the file's default]");
  group.add_text("--variant", "NAME|NUMBER", load.variant, "A glTF material variant [none]");
  group.add_switch("--strict", load.strict, "Treat warnings as errors [off]");
  group.add_text("--root", "FOLDER", load.root, "Read nothing outside this folder");
  const auto limits = [&load](const std::string& text) { return parse_limits(text, load.limits); };
  group.add("--limits", "NAME=COUNT,...", load.limits, limits,
            "Resource limits: bytes, vertices, triangles, instances, texels, nesting");
}

void add_animation_options(CLI::App& command, AnimationOptions& motion) {
  OptionGroup group(command, "Animation (without these options, the rest pose is rendered)");
  group.add("--time", "SECONDS", motion.time, parse_number, "The time in the animation [0]");
  group.add_text("--animation", "NAME|NUMBER", motion.animation, "The animation to use; see `tessera info` [0]");
  group.add("--fps", "RATE", motion.fps, parse_positive,
            "Play the animation to its end, or during a camera path or turntable");
  group.add("--turntable", "FRAMES", motion.turntable, parse_count, "Orbit the model once in this many frames")
      ->excludes(command.get_option("--camera-path"));
}

void add_camera_options(CLI::App& command, CameraOptions& camera) {
  OptionGroup group(command, "Camera (without these options, the camera frames the model)");
  auto* eye = group.add("--eye", "X,Y,Z", camera.eye, parse_vector, "The camera's position");
  auto* target =
      group.add("--target", "X,Y,Z", camera.target, parse_vector, "The point to look at [the model's centre]");
  auto* up = group.add("--up", "X,Y,Z", camera.framing.up, parse_vector, "The up vector [0,1,0]");
  auto* fov = group.add("--fov", "DEGREES", camera.framing.fov, parse_positive, "The vertical field of view [45]");
  auto* projection =
      group.add_choice("--projection", camera.framing.projection,
                       {{"perspective", Projection::perspective}, {"orthographic", Projection::orthographic}},
                       "An orthographic view has the height that --fov gives at the target [perspective]");
  group.add("--near", "DEPTH", camera.near_depth, parse_number, "The near clip plane, in scene units [automatic]");
  group.add("--far", "DEPTH", camera.far_depth, parse_positive, "The far clip plane, in scene units [no limit]");
  auto* path = group.add_text("--camera-path", "FILE", camera.path,
                              "Render one frame per line of the file: eye x y z, target x y z");
  path->excludes(eye, target);
  auto* intrinsics = group.add("--intrinsics", "FX,FY,CX,CY", camera.intrinsics, parse_intrinsics,
                               "OpenCV camera intrinsics, in pixels of --size");
  intrinsics->excludes(fov, projection);
  group
      .add("--distortion", "K1,K2,P1,P2[,K3]", camera.distortion, parse_distortion,
           "OpenCV lens distortion, for --mode ray and path")
      ->needs(intrinsics);
  auto* matrix = group.add("--projection-matrix", "16 NUMBERS", camera.projection, parse_matrix,
                           "An OpenGL projection matrix, row by row");
  matrix->excludes(fov, projection, intrinsics);
  auto* extrinsics = group.add("--extrinsics", "12 NUMBERS", camera.extrinsics, parse_transform,
                               "OpenCV's world-to-camera matrix, row by row");
  extrinsics->excludes(eye, target, path, projection);
  group
      .add_text("--camera", "NAME|NUMBER", camera.from_scene,
                "One of the scene's own cameras, counted from 0; see `tessera info`")
      ->excludes(eye, target, up, fov, projection, path, intrinsics, matrix, extrinsics);
}

// Parameters of optional features. `apply` copies each to the settings only if its feature is turned on.
struct FeatureOptions {
  std::optional<Shading> shading = Shading::pbr;
  Reuse reuse_settings;
  bool reuse = false, selective = false, ground = false, bloom = false;
  Selective selective_settings;
  Ground ground_settings;
  DepthOfField depth_of_field;
  Bloom bloom_settings;
};

void apply(FeatureOptions features, Options& options) {
  Settings& settings = options.settings;
  settings.shading = features.shading.value_or(Shading::pbr);
  features.ground_settings.up = options.camera.framing.up;
  if (features.selective) settings.selective = features.selective_settings;
  if (features.reuse) settings.reuse = features.reuse_settings;
  if (features.ground) settings.ground = features.ground_settings;
  if (features.bloom) settings.bloom = features.bloom_settings;
  if (features.depth_of_field.aperture > 0) settings.depth_of_field = features.depth_of_field;
}

void add_image_options(CLI::App& command, Settings& settings, FeatureOptions& features) {
  OptionGroup group(command, "Image");
  group.add("--size", "WxH", settings.size, parse_size, "The resolution in pixels, each from 1 to 16384 [1280x720]");
  group.add("--region", "X,Y,W,H", settings.region, parse_region, "Render only this crop window of the frame");
  group.add_choice("--mode", settings.mode,
                   {{"raster", Mode::raster}, {"hybrid", Mode::hybrid}, {"ray", Mode::ray}, {"path", Mode::path}},
                   "Hybrid and ray add ray-traced shadows and reflections; path adds global illumination [raster]");
  group.add_choice("--msaa", settings.msaa, {{"1", 1}, {"4", 4}}, "Antialiasing samples per pixel [4]");
  group.add_choice("--shading", features.shading,
                   {{"pbr", Shading::pbr}, {"unlit", Shading::unlit}, {"none", std::nullopt}},
                   "Physically based shading, base colours, or depth only [pbr]");
  group.add_integer("--texture-anisotropy", settings.texture_anisotropy, 1, max_texture_anisotropy,
                    "The maximum taps of anisotropic texture filtering");
  group.add("--background", "RRGGBB|transparent|environment", settings.background, parse_background,
            "The background [404040]");
  group.add_choice("--tonemap", settings.tone_map,
                   {{"neutral", ToneMap::neutral}, {"aces", ToneMap::aces}, {"none", ToneMap::none}},
                   "The tone mapping operator [neutral]");
  const auto parse_exposure = [](const std::string& text) {
    return text == "auto" ? std::nullopt : std::optional(static_cast<float>(parse_positive(text)));
  };
  group.add("--exposure", "FACTOR|auto", settings.exposure, parse_exposure,
            "A multiplier on radiance; auto is chosen from the lights, or is 1 with --tonemap none [auto]");
  group.add("--point-size", "PIXELS", settings.point_size, parse_pixel_width, "The side of each point's square [2]");
  group.add("--line-width", "PIXELS", settings.line_width, parse_pixel_width, "The width of lines [1]");
  group.add_choice("--occlusion", settings.occlusion,
                   {{"on", Occlusion::on},
                    {"off", Occlusion::off},
                    {"warp", Occlusion::warp},
                    {"last-visible", Occlusion::last_visible}},
                   "Occlusion culling, which never changes the image [on]");
}

void add_environment_options(CLI::App& command, EnvironmentOptions& environment, FeatureOptions& features) {
  OptionGroup group(command, "Environment and ground");
  group.add_text("--environment", "none|studio|FILE", environment.source,
                 "Image-based lighting: an equirectangular .hdr or .exr [studio, if the scene has no lights]");
  group.add("--environment-strength", "FACTOR", environment.strength, parse_not_negative,
            "A multiplier on the environment's radiance [1]");
  group.add("--environment-rotation", "DEGREES", environment.rotation, parse_float,
            "Rotate the environment about +Y, counter-clockwise from above [0]");
  group.add_switch("--ground", features.ground,
                   "A shadow catcher: an invisible plane, perpendicular to --up, that shows shadows [off]");
  group.add("--ground-height", "HEIGHT", features.ground_settings.height, parse_number,
            "The plane's height along --up [the lowest vertex]");
}

void add_lens_options(CLI::App& command, FeatureOptions& features) {
  OptionGroup group(command, "Lens");
  group.add("--aperture", "DIAMETER", features.depth_of_field.aperture, parse_not_negative,
            "The lens diameter for depth of field, in scene units [0]");
  group.add("--focus", "DEPTH", features.depth_of_field.focus, parse_positive,
            "The focus distance [the model's centre]");
  group.add_switch("--bloom", features.bloom, "Add a glow around very bright pixels [off]");
  group.add("--bloom-strength", "SHARE", features.bloom_settings.strength, parse_not_negative,
            "The fraction of the radiance above the threshold that becomes glow [0.2]");
  group.add("--bloom-radius", "SHARE", features.bloom_settings.radius, parse_positive,
            "The radius as a fraction of the frame's height, at most 1 [0.1]");
  group.add("--bloom-threshold", "RADIANCE", features.bloom_settings.threshold, parse_not_negative,
            "The radiance after exposure at which bloom starts; 1 is white [1]");
}

void add_ray_options(CLI::App& command, Settings& settings, FeatureOptions& features) {
  OptionGroup group(command, "Ray tracing (for --mode hybrid and ray)");
  group.add_switch("--shadows", settings.shadows, "Shadows from all lights and from the environment [on]");
  group.add_integer("--environment-rays", settings.environment_rays, 0, max_environment_rays,
                    "Shadow-ray directions for the environment");
  group.add_switch("--reflections", settings.reflections, "Ray-traced reflections of the scene [on]");
  group.add_integer("--bounces", settings.bounces, 0, max_bounces,
                    "The maximum ray depth for reflections and refractions");
  group.add_switch("--selective", features.selective,
                   "Adaptive sampling: trace fewer pixels, and interpolate between similar ones [off]");
  group.add("--thresholds", "A,B,...", features.selective_settings.thresholds, parse_thresholds,
            "The largest 8-bit difference that is interpolated, for each of 1 to 4 levels [4,8]");
  group.add("--periphery", "FACTOR", features.selective_settings.periphery, parse_periphery,
            "Foveation: the factor, at least 1, by which thresholds rise towards the corners [1]");
  group.add("--attention", "X,Y", features.selective_settings.attention, parse_normalized_xy,
            "The centre of foveation, from 0,0 at top left to 1,1 [0.5,0.5]");

  OptionGroup paths(command, "Path tracing (for --mode path)");
  paths.add_integer("--samples", settings.samples, 1, max_path_samples, "Samples per pixel");
  paths.add_integer("--seed", settings.seed, 0, std::numeric_limits<std::uint32_t>::max(), "The random seed");
}

void add_sequence_options(CLI::App& command, Options& options, FeatureOptions& features) {
  OptionGroup group(command, "Sequences (these trade quality for time)");
  group.add_switch("--reuse", features.reuse, "Temporal reprojection cache: reuse the previous frame's shading [off]");
  group.add_choice(
      "--reuse-light", features.reuse_settings.light,
      {{"auto", std::nullopt}, {"none", KeptLight::none}, {"traced", KeptLight::traced}, {"all", KeptLight::all}},
      "The lighting to reuse; auto chooses by cost [auto]");
  group.add_choice("--reuse-targets", features.reuse_settings.targets,
                   {{"auto", std::nullopt},
                    {"none", KeptTargets::none},
                    {"specular", KeptTargets::specular},
                    {"reflection", KeptTargets::reflection},
                    {"normal", KeptTargets::normal},
                    {"color", KeptTargets::color}},
                   "The G-buffer targets to reuse; each includes those before it [auto]");
  group.add_switch("--dynamic-resolution", options.settings.dynamic_resolution,
                   "Render some frames at a reduced resolution during motion [off]");
  group.add("--min-psnr", "DB", options.settings.min_psnr, parse_float,
            "The target PSNR of --reuse and --dynamic-resolution [30]");
  group.add("--frame-time", "MS", options.frame_time, parse_positive, "Lower the quality until frames meet this time");
}

// Makes each feature's parameters require the feature's own option, without which they would have no effect.
void add_option_dependencies(CLI::App& command) {
  for (const auto& [dependent, required] : {std::pair{"--ground-height", "--ground"},
                                            {"--focus", "--aperture"},
                                            {"--bloom-strength", "--bloom"},
                                            {"--bloom-radius", "--bloom"},
                                            {"--bloom-threshold", "--bloom"},
                                            {"--thresholds", "--selective"},
                                            {"--periphery", "--selective"},
                                            {"--attention", "--selective"},
                                            {"--reuse-light", "--reuse"},
                                            {"--reuse-targets", "--reuse"}})
    command.get_option(dependent)->needs(command.get_option(required));
}

void add_machine_options(CLI::App& command, RendererOptions& renderer) {
  OptionGroup group(command, "Machine");
  group.add("--threads", "COUNT", renderer.threads, parse_count, "Use at most this many threads [all]");
  group.add_choice("--simd", renderer.simd,
                   {{"scalar", Simd::scalar},
                    {"sse4", Simd::sse4},
                    {"neon", Simd::neon},
                    {"avx2", Simd::avx2},
                    {"avx512", Simd::avx512}},
                   "The widest SIMD instruction set to use [the widest available]");
}

void add_file_options(CLI::App& command, Options& options) {
  OptionGroup group(command, "Files (with several frames, %d or %04d in a name stands for the frame's number, from 0)");
  for (const OutputKind& kind : output_kinds())
    group.add_text(kind.option, "FILE", options.files.names[kind.option], std::string(kind.formats) + ": " + kind.help);
  group.add_text("--intermediate", "FILE", options.files.intermediate,
                 ".png .jpg: the half of the tiles that changed most, over the previous frame");
  group
      .add("--deadline", "MS", options.deadline, parse_not_negative,
           "Take the intermediate frame no later than this time into the frame")
      ->needs(command.get_option("--intermediate"));
  group.add("--depth-scale", "FACTOR", options.files.depth_scale, parse_positive,
            "Multiply depth by this factor in a 16-bit .png [1000]");
  group.add_switch("--previews", options.files.previews,
                   "Beside each AOV file, write a false-colour NAME.preview.png [off]");
  group.add_switch("--skip-existing", options.files.skip_existing, "Skip frames whose files all exist [off]");
  group.add_text("--label-map", "FILE", options.label_map, "JSON that maps instance names to labels: {\"cup\": 3}");
}

void add_compare_command(CLI::App& app, Options& options) {
  CompareOptions& compare = options.compare;
  CLI::App* command = app.add_subcommand("compare", "Compare two images, and fail if they differ too much");
  command->footer(
      "With no limit given, no pixel may differ.\nExample:\n  tessera compare expected.png got.png --min-psnr 45 -o "
      "difference.png");
  command->parse_complete_callback([&options] { options.subcommand = Subcommand::compare; });
  command->add_option("A", compare.first, "A PNG, JPEG, WebP, TGA or BMP file")->required()->type_name("");
  command->add_option("B", compare.second, "A second image of the same size")->required()->type_name("");
  command->add_flag("--json", options.json, "Print JSON");
  OptionGroup group(*command, "Options");
  group.add("--min-psnr", "DB", compare.min_psnr, parse_not_negative, "Fail if the PSNR is below this value");
  group.add("--max-differing", "PERCENT", compare.max_differing, parse_not_negative,
            "Fail if a higher percentage of the pixels differs");
  group.add_integer("--tolerance", compare.tolerance, 0, 255,
                    "The largest 8-bit difference in a channel that still counts as equal");
  group.add_text("-o,--output", "FILE", compare.difference, ".png or .jpg: a heat map of the differences");
}

void choose_outputs(Options& options, bool shaded) {
  Outputs& outputs = options.settings.outputs;
  outputs =
      options.subcommand == Subcommand::bench ? Outputs{.color = shaded, .depth = !shaded} : outputs_for(options.files);
  if (!shaded && (outputs.color || outputs.linear))
    throw UsageError("--shading none makes no colour for -o; use --depth");
}

void add_scene(CLI::App& command, Options& options) {
  command.add_option("SCENE", options.scene, "A glTF, GLB, OBJ, PLY or STL file")->required()->type_name("");
}

void add_frame_options(CLI::App& command, Options& options, FeatureOptions& features) {
  add_camera_options(command, options.camera);
  add_animation_options(command, options.motion);
  add_image_options(command, options.settings, features);
  add_environment_options(command, options.environment, features);
  add_lens_options(command, features);
  add_ray_options(command, options.settings, features);
  add_sequence_options(command, options, features);
  add_machine_options(command, options.renderer);
  add_load_options(command, options.load);
  add_option_dependencies(command);
}

void add_version(CLI::App& app) {
  app.set_version_flag("--version", app.get_name() + " " TESSERA_VERSION);
  app.get_formatter()->column_width(34);
}

// Returns false if the help or the version was printed.
bool parse(CLI::App& app, int argc, const char* const* argv) try {
  app.parse(argc, argv);
  return true;
} catch (const CLI::Success& request) {
  app.exit(request);
  return false;
} catch (const CLI::ParseError& error) {
  throw UsageError(error.what());
}

Options finalize(Options options, const FeatureOptions& features) {
  apply(features, options);
  options.load.threads = options.renderer.threads;
  fit_framing(options.settings.size, options.camera);
  if (options.subcommand == Subcommand::render || options.subcommand == Subcommand::bench)
    choose_outputs(options, features.shading.has_value());
  return options;
}

}  // namespace

std::optional<Options> parse_options(int argc, const char* const* argv) {
  Options options;
  FeatureOptions features;

  CLI::App app("Tessera renders 3D scenes on the CPU.", "tessera");
  add_version(app);
  app.require_subcommand(0, 1);
  const auto add_command = [&](const char* name, Subcommand subcommand, const char* help, const std::string& examples) {
    CLI::App* command = app.add_subcommand(name, help)->footer("Examples:\n" + examples);
    add_scene(*command, options);
    return command->parse_complete_callback([&options, subcommand] { options.subcommand = subcommand; });
  };
  CLI::App* render =
      add_command("render", Subcommand::render, "Render a scene to image files",
                  "  tessera render model.glb -o out.png\n"
                  "  tessera render model.glb --eye 0,1,3 --background transparent -o out.png --depth depth.npy\n"
                  "  tessera render model.glb --mode hybrid --ground on --background ffffff -o shadows.png\n"
                  "  tessera render model.glb --mode path --environment sky.hdr --background environment -o truth.exr\n"
                  "  tessera render model.glb --camera-path walk.txt -o frame-%04d.png");
  CLI::App* bench = add_command("bench", Subcommand::bench, "Time the frames of a camera path, and print them as JSON",
                                "  tessera bench model.glb --camera-path walk.txt --size 1920x1080 --msaa 1");
  CLI::App* info =
      add_command("info", Subcommand::info, "List the contents of a scene", "  tessera info model.glb --json");
  app.footer("`tessera SUBCOMMAND --help` lists its options. The exit code is 1 for a failure, and 2 for wrong usage.");

  add_compare_command(app, options);
  add_file_options(*render, options);
  for (CLI::App* command : {render, bench}) add_frame_options(*command, options, features);
  add_load_options(*info, options.load);
  bench->get_option("--camera-path")->required();
  info->add_flag("--json", options.json, "Print JSON");
  info->add_flag("--ids", options.ids, "List the name of each instance id");

  if (!parse(app, argc, argv)) return std::nullopt;
  if (app.get_subcommands().empty()) throw UsageError("name a subcommand: render, bench, info or compare");
  return finalize(options, features);
}

std::optional<Options> parse_render_options(const std::string& program, const std::string& description, int argc,
                                            const char* const* argv) {
  Options options;
  FeatureOptions features;
  CLI::App app(description, program);
  add_version(app);
  add_scene(app, options);
  add_file_options(app, options);
  add_frame_options(app, options, features);
  return parse(app, argc, argv) ? std::optional(finalize(options, features)) : std::nullopt;
}

}  // namespace cli
