#include "look_options.h"

#include <tessera/thumbnail.h>

namespace cli {

using namespace tessera;

void add_look_options(CLI::App& command, Options& options, FeatureOptions& features) {
  Settings& settings = options.settings;
  OptionGroup group(command, "Look");
  group.add_switch("--scene-lights", settings.scene_lights, "Use the lights that the model has [on]");
  group.add_switch("--light", settings.key_light, "Add a soft key light, above and to the left of the camera [off]");
  group.add_switch("--eye-dome-lighting", settings.eye_dome_lighting,
                   "Shade point clouds that have neither normals nor colours by their depth [off]");
  group.add_switch("--clay", options.clay, "Replace all materials by matte clay [off]");
  group.add_switch("--edges", features.edge_settings.outlines, "Draw lines on silhouettes and creases [off]");
  group.add_switch("--wireframe", features.edge_settings.wireframe, "Draw lines on the edges of all triangles [off]");
  group
      .add("--crease-angle", "DEGREES", features.edge_settings.crease_angle, parse_positive,
           "The least angle between normals at a crease [30]")
      ->needs(command.get_option("--edges"));
  group.add("--edge-color", "RRGGBB", features.edge_settings.color, parse_color,
            "The colour of --edges and --wireframe; --line-width is their width [202020]");
  group.add_switch("--fit-textures", options.fits_textures,
                   "Decode textures only as large as the pictures need, and keep the coverage of alpha masks [off]");
}

void use_thumbnail_defaults(CLI::App& command, Options& options, FeatureOptions& features) {
  command.preparse_callback([&](std::size_t /*arguments*/) {
    options.settings = thumbnail_settings();
    options.settings.environment.reset();
    options.environment.source = "showroom";
    features.ground = true;
    features.ground_settings = *std::exchange(options.settings.ground, std::nullopt);
    options.camera.fits_silhouette = options.camera.follows_model_up = options.fits_textures = true;
  });
  for (const auto& [name, value] : {std::pair{"--size", "512x512"},
                                    {"--mode", "hybrid"},
                                    {"--supersampling", "2"},
                                    {"--texture-anisotropy", "4"},
                                    {"--environment-rays", "64"},
                                    {"--reflection-cutoff", "0.2"},
                                    {"--background", "ffffff"},
                                    {"--compositing", "srgb"},
                                    {"--point-size", "auto"},
                                    {"--environment", "showroom"},
                                    {"--environment-follows-camera", "on"},
                                    {"--ambient", "0.05"},
                                    {"--ground", "on"},
                                    {"--ground-strength", "0.7"},
                                    {"--contact-shadow", "on"},
                                    {"--scene-lights", "off"},
                                    {"--eye-dome-lighting", "on"},
                                    {"--tonemap", "soft"},
                                    {"--fit-textures", "on"},
                                    {"--framing", "silhouette"},
                                    {"--world-up", "auto"}}) {
    CLI::Option* option = command.get_option(name);
    const std::string help = option->get_description();
    option->description(help.substr(0, help.rfind(" [")) + " [" + value + "]");
  }
  for (CLI::Option* option : command.get_options()) option->remove_needs(command.get_option("--ground"));
  command.get_option("--up")->description("The up direction, in place of the model's");
  command.get_option("--timeout")->description("Give up on a model that takes longer than this [no limit]");
}

}  // namespace cli
