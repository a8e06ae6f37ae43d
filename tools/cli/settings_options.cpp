// Declares the options for the image, the environment, the lens, ray tracing and sequences.
#include "settings_options.h"

#include <limits>

namespace cli {
namespace {

using namespace tessera;

void add_image_options(CLI::App& command, Options& options, FeatureOptions& features) {
  Settings& settings = options.settings;
  OptionGroup group(command, "Image");
  group.add("--size", "WxH", settings.size, parse_size, "The resolution in pixels, each from 1 to 16384 [1280x720]");
  group.add("--region", "X,Y,W,H", settings.region, parse_region, "Render only this crop window of the frame");
  group.add_choice("--mode", settings.mode,
                   {{"raster", Mode::raster}, {"hybrid", Mode::hybrid}, {"ray", Mode::ray}, {"path", Mode::path}},
                   "Hybrid and ray add ray-traced shadows and reflections; path adds global illumination [raster]");
  group.add_choice("--msaa", settings.msaa, {{"1", 1}, {"4", 4}}, "Antialiasing samples per pixel [4]");
  group.add_integer("--supersampling", settings.supersampling, 1, max_supersampling,
                    "Shade each pixel this many times along each side, for smooth highlights");
  group.add_choice("--shading", features.shading,
                   {{"pbr", Shading::pbr}, {"unlit", Shading::unlit}, {"none", std::nullopt}},
                   "Physically based shading, base colours, or depth only [pbr]");
  group.add_integer("--texture-anisotropy", settings.texture_anisotropy, 1, max_texture_anisotropy,
                    "The maximum taps of anisotropic texture filtering");
  group.add("--background", "RRGGBB|transparent|environment", settings.background, parse_background,
            "The background [404040]");
  group.add_choice("--compositing", settings.compositing,
                   {{"linear", Compositing::linear}, {"srgb", Compositing::srgb}},
                   "How a transparent picture will be blended; browsers use srgb [linear]");
  group.add_text("--background-image", "FILE", options.background_image,
                 "An image over the background colour, centred and scaled to cover the frame");
  group.add_choice("--tonemap", settings.tone_map,
                   {{"neutral", ToneMap::neutral},
                    {"aces", ToneMap::aces},
                    {"none", ToneMap::none},
                    {"gamma22", ToneMap::gamma22},
                    {"raw", ToneMap::raw},
                    {"soft", ToneMap::soft}},
                   "The tone mapping operator; soft is neutral with lighter blacks; gamma22 clips, and encodes with a "
                   "power of 1/2.2; raw clips, and has no "
                   "curve [neutral]");
  const auto parse_exposure = [](const std::string& text) {
    return text == "auto" ? std::nullopt : std::optional(static_cast<float>(parse_positive(text)));
  };
  group.add(
      "--exposure", "FACTOR|auto", settings.exposure, parse_exposure,
      "A multiplier on radiance; auto is chosen from the lights, or is 1 with --tonemap none, gamma22 or raw [auto]");
  group.add_switch("--metered-exposure", settings.metered_exposure,
                   "Meter the exposure from the picture, as a camera does; --exposure multiplies it [off]");
  const auto parse_point_size = [&settings](const std::string& text) {
    settings.auto_point_size = text == "auto";
    return settings.auto_point_size ? Settings().point_size : parse_pixel_width(text);
  };
  group.add("--point-size", "PIXELS|auto", settings.point_size, parse_point_size,
            "The side of each point's square; auto closes the gaps of a point cloud [2]");
  group.add("--line-width", "PIXELS", settings.line_width, parse_pixel_width, "The width of lines [1]");
  group.add("--lod", "PIXELS", settings.lod, parse_not_negative,
            "Level of detail: the greatest geometric error on the screen; 0 is exact [0]");
  group.add_choice("--occlusion", settings.occlusion,
                   {{"on", Occlusion::on},
                    {"off", Occlusion::off},
                    {"warp", Occlusion::warp},
                    {"last-visible", Occlusion::last_visible}},
                   "Occlusion culling, which never changes the image [on]");
}

void add_environment_options(CLI::App& command, Options& options, FeatureOptions& features) {
  EnvironmentOptions& environment = options.environment;
  OptionGroup group(command, "Environment and ground");
  group.add_text("--environment", "none|studio|showroom|FILE", environment.source,
                 "Image-based lighting: an equirectangular .hdr or .exr [studio, if the scene has no lights]");
  group.add("--environment-strength", "FACTOR", environment.strength, parse_not_negative,
            "A multiplier on the environment's radiance [1]");
  group.add("--environment-rotation", "DEGREES", environment.rotation, parse_float,
            "Rotate the environment about its up axis, counter-clockwise from above [0]");
  group.add_switch("--environment-follows-camera", options.settings.environment_follows_camera,
                   "Turn the environment with the camera, so that a turntable's model turns under fixed light [off]");
  group.add("--ambient", "GREY|R,G,B", options.settings.ambient, parse_radiance,
            "Constant ambient light as linear radiance, beside the lights and the environment [0]");
  group.add_switch("--ground", features.ground, "A shadow catcher: an invisible level plane that shows shadows [off]");
  group.add("--ground-height", "HEIGHT", features.ground_settings.height, parse_number,
            "The plane's height along the up direction [the lowest vertex]");
  group.add("--ground-strength", "SHARE", features.ground_settings.strength, parse_not_negative,
            "The darkness of the ground's shadows, from 0 to 1 [1]");
  group.add_switch("--contact-shadow", features.ground_settings.contact,
                   "Keep the ground's shadow close to the model, and fade it out before the border [off]");
}

void add_shadow_options(CLI::App& command, ShadowOptions& shadows) {
  OptionGroup group(command, "Shadows (for --mode hybrid, ray and path, and on the ground)");
  const auto parse_diameter = [](const std::string& text) {
    const float degrees = parse_not_negative(text);
    if (degrees > 90) throw UsageError("expected 0 to 90 degrees, but got '" + text + "'");
    return degrees;
  };
  group.add("--light-radius", "RADIUS", shadows.light_radius, parse_not_negative,
            "Soft shadows: the radius of each point and spot light, in scene units [0]");
  group.add("--light-angular-diameter", "DEGREES", shadows.light_angular_diameter, parse_diameter,
            "Soft shadows: the angle that each directional light spans; the sun's is 0.53 [0]");
  const auto as_name = [](const std::string& text) { return text; };
  group.add_list("--casts-no-shadow", "NAME", shadows.non_casters, as_name,
                 "An instance, or one of several models, that blocks no light; repeat it for more");
  group.add_list("--receives-no-shadow", "NAME", shadows.non_receivers, as_name,
                 "An instance, or one of several models, on which no shadow falls");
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
                    "Shadow-ray directions for the environment, for each 4x4 pixels");
  group.add_switch("--reflections", settings.reflections, "Ray-traced reflections of the scene [on]");
  group.add("--reflection-cutoff", "SHARE", settings.reflection_cutoff, parse_not_negative,
            "Trace no reflection within a reflection or behind glass that is weaker than this, from 0 to 1 [0]");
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
}

void add_path_options(CLI::App& command, Settings& settings, FeatureOptions& features) {
  OptionGroup group(command, "Path tracing (for --mode path)");
  group.add_integer("--samples", settings.samples, 1, max_path_samples, "Samples per pixel")
      ->each([&features](const std::string& /*text*/) { features.has_samples = true; });
  group.add_integer("--seed", settings.seed, 0, std::numeric_limits<std::uint32_t>::max(), "The random seed");
  group
      .add_choice("--denoise", settings.denoise,
                  {{"off", Denoise::off}, {"filter", Denoise::filter}, {"oidn", Denoise::oidn}, {"on", Denoise::on}},
                  "The built-in filter, or Open Image Denoise; on, or no value, takes the best that is there [off]")
      ->expected(0, 1)
      ->default_str("on");
  group.add("--noise-target", "ERROR", settings.noise_target, parse_positive,
            "Adaptive sampling: stop where the noise of the colour, from 0 to 1, is below this, such as 0.01");
  group.add("--time-budget", "SECONDS", settings.time_budget, parse_positive,
            "Take samples for this long; without --samples, their number has no limit");
  group.add("--firefly-clamp", "RADIANCE", settings.firefly_clamp, parse_positive,
            "Limit indirect light to this, after exposure, such as 10; it darkens caustics");
  group.add_integer("--max-depth", settings.max_depth, 0, max_bounces, "The most bounces; 1 gives direct light only");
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
                                            {"--ground-strength", "--ground"},
                                            {"--contact-shadow", "--ground"},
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

}  // namespace

void add_settings_options(CLI::App& command, Options& options, FeatureOptions& features) {
  add_image_options(command, options, features);
  add_environment_options(command, options, features);
  add_shadow_options(command, options.shadows);
  add_lens_options(command, features);
  add_ray_options(command, options.settings, features);
  add_path_options(command, options.settings, features);
  add_sequence_options(command, options, features);
  add_option_dependencies(command);
}

void apply_features(FeatureOptions features, Options& options) {
  Settings& settings = options.settings;
  if (!options.background_image.empty() && settings.background.shows_environment)
    throw UsageError("--background-image excludes --background environment");
  settings.shading = features.shading.value_or(Shading::pbr);
  features.ground_settings.up = options.camera.vertical();
  if (settings.time_budget && !features.has_samples) settings.samples = max_path_samples;
  if (features.selective) settings.selective = features.selective_settings;
  if (features.reuse) settings.reuse = features.reuse_settings;
  if (features.ground) settings.ground = features.ground_settings;
  if (features.edge_settings.outlines || features.edge_settings.wireframe) settings.edges = features.edge_settings;
  if (features.bloom) settings.bloom = features.bloom_settings;
  if (features.depth_of_field.aperture > 0) settings.depth_of_field = features.depth_of_field;
}

}  // namespace cli
