// Declares the subcommands and their files, and parses the command line with CLI11.
#include "options.h"

#include <algorithm>
#include <chrono>

#include "cameras.h"
#include "look_options.h"
#include "scene_options.h"
#include "settings_options.h"

namespace cli {
namespace {

using namespace tessera;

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
  auto* annotations = group.add_text("--annotations", "FILE", options.files.annotations,
                                     ".json: the amodal and visible masks, boxes and visible fraction of each object");
  group
      .add_choice("--annotate-by", options.files.grouping,
                  {{"object", Grouping::object}, {"instance", Grouping::instance}, {"label", Grouping::label}},
                  "What gets an annotation; each of several models is an object [object]")
      ->needs(annotations);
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
  group.add_switch("--sheet", options.files.sheet,
                   "Put all frames side by side into the file of -o; without a sequence, eight standard views [off]");
  group.add_switch("--skip-existing", options.files.skip_existing, "Skip frames whose files all exist [off]");
  group.add_text("--label-map", "FILE", options.label_map, "JSON that maps instance names to labels: {\"cup\": 3}");
}

void add_batch_options(CLI::App& command, BatchOptions& batch) {
  OptionGroup group(command, "Batch (in a file's name, {name} stands for the model's name without its extension)");
  group.add("--jobs", "COUNT", batch.jobs, parse_count,
            "Render at most this many models at a time; fewer take less memory [8, or the number of threads]");
  group.add_text("--report", "FILE", batch.report, ".json: the files, time, warnings and error of each model");
}

void add_compare_command(CLI::App& app, Options& options) {
  CompareOptions& compare = options.compare;
  CLI::App* command = app.add_subcommand("compare", "Compare two images, and fail if they differ too much");
  command->footer(
      "With no limit given, no pixel may differ.\nExample:\n  tessera compare expected.png got.png --min-psnr 45 -o "
      "difference.png");
  command->parse_complete_callback([&options] { options.subcommand = Subcommand::compare; });
  command->add_option("A", compare.first, "A PNG, JPEG, WebP, KTX2, GIF, TGA or BMP file")->required()->type_name("");
  command->add_option("B", compare.second, "A second image of the same size")->required()->type_name("");
  command->add_flag("--json", options.json, "Print JSON");
  OptionGroup group(*command, "Options");
  group.add("--min-psnr", "DB", compare.min_psnr, parse_not_negative, "Fail if the PSNR is below this value");
  group.add("--max-differing", "PERCENT", compare.max_differing, parse_not_negative,
            "Fail if a higher percentage of the pixels differs");
  group.add_integer("--tolerance", compare.tolerance, 0, 255,
                    "The largest 8-bit difference in a channel that still counts as equal");
  group.add_text("-o,--output", "FILE", compare.difference, ".png or .jpg: a heat map of the differences");
  add_limit_options(group, options);
}

void choose_outputs(Options& options, bool shaded) {
  Outputs& outputs = options.settings.outputs;
  outputs =
      options.subcommand == Subcommand::bench ? Outputs{.color = shaded, .depth = !shaded} : outputs_for(options.files);
  if (!shaded && (outputs.color || outputs.linear))
    throw UsageError("--shading none makes no colour for -o; use --depth");
}

void add_scene(CLI::App& command, Options& options) {
  command.add_option("SCENE", options.models, "One or more glTF, GLB, OBJ, PLY or STL files")
      ->required()
      ->type_name("");
  OptionGroup(command, "Options")
      .add_list("--model-pose", "X,Y,Z|12 NUMBERS", options.model_poses, parse_pose,
                "Place a model by an offset, or by a model-to-world matrix, row by row; give it once for each model");
}

void add_frame_options(CLI::App& command, Options& options, FeatureOptions& features) {
  add_view_options(command, options);
  add_settings_options(command, options, features);
  add_look_options(command, options, features);
  add_machine_options(command, options.renderer);
  add_load_options(command, options);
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

void check_poses(const Options& options) {
  const std::size_t poses = options.model_poses.size();
  if (options.subcommand == Subcommand::thumbnail) {
    if (poses > 1) throw UsageError("--model-pose can be given only once, and applies to each model");
  } else if (poses != 0 && poses != options.models.size()) {
    throw UsageError("--model-pose must be given once for each of the " + std::to_string(options.models.size()) +
                     " models, but the number of poses is " + std::to_string(poses));
  }
}

Options finalize(Options options, const FeatureOptions& features) {
  check_poses(options);
  if (!options.files.annotations.empty() && options.settings.region)
    throw UsageError("--annotations excludes --region, since its boxes and masks describe the whole frame");
  CameraOptions& camera = options.camera;
  camera.framing.up = camera.up.value_or(camera.vertical());
  choose_framing(options);
  apply_features(features, options);
  start_timeout(options);
  options.load.on_warning = print_warning;
  options.load.threads = options.renderer.threads;
  complete_lens(options.settings.size, camera);
  if (options.subcommand != Subcommand::info && options.subcommand != Subcommand::compare)
    choose_outputs(options, features.shading.has_value());
  return options;
}

}  // namespace

void start_timeout(Options& options) {
  constexpr double max_seconds = 1e9;  // This is 30 years. Ten times as much would overflow the clock.
  if (!options.timeout) return;
  const std::chrono::duration<double> wait(std::min(*options.timeout, max_seconds));
  options.settings.deadline = options.load.deadline =
      std::chrono::steady_clock::now() + std::chrono::ceil<std::chrono::steady_clock::duration>(wait);
}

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
  CLI::App* thumbnail =
      add_command("thumbnail", Subcommand::thumbnail, "Make a product picture of each model, with no tuning",
                  "  tessera thumbnail model.glb -o out.png\n"
                  "  tessera thumbnail models/ -o 'out/{name}.webp' --skip-existing on --report report.json\n"
                  "  tessera thumbnail part.stl --clay on --edges on --sheet on -o views.png\n"
                  "  tessera thumbnail model.glb --turntable 72 -o spin.webp");
  CLI::App* bench = add_command("bench", Subcommand::bench, "Time the frames of a camera path, and print them as JSON",
                                "  tessera bench model.glb --camera-path walk.txt --size 1920x1080 --msaa 1");
  CLI::App* info =
      add_command("info", Subcommand::info, "List the contents of a scene", "  tessera info model.glb --json");
  app.footer("`tessera SUBCOMMAND --help` lists its options. The exit code is 1 for a failure, and 2 for wrong usage.");

  add_compare_command(app, options);
  add_batch_options(*thumbnail, options.batch);
  for (CLI::App* command : {render, thumbnail}) add_file_options(*command, options);
  for (CLI::App* command : {render, thumbnail, bench}) add_frame_options(*command, options, features);
  use_thumbnail_defaults(*thumbnail, options, features);
  thumbnail->get_option("SCENE")->description("glTF, GLB, OBJ, PLY or STL files, or folders to search for them");
  add_load_options(*info, options);
  bench->get_option("--camera-path")->required();
  info->add_flag("--json", options.json, "Print JSON");
  info->add_flag("--ids", options.ids, "List the name of each instance id");

  if (!parse(app, argc, argv)) return std::nullopt;
  if (app.get_subcommands().empty()) throw UsageError("name a subcommand: render, thumbnail, bench, info or compare");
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
