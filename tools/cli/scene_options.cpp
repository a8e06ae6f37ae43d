// Declares the options for loading, the camera and animation.
#include "scene_options.h"

namespace cli {
namespace {

using namespace tessera;

void add_animation_options(CLI::App& command, AnimationOptions& motion) {
  OptionGroup group(command, "Animation (without these options, the rest pose is rendered)");
  group.add("--time", "SECONDS", motion.time, parse_number, "The time in the animation [0]");
  group.add_text("--animation", "NAME|NUMBER", motion.animation, "The animation to use; see `tessera info` [0]");
  group.add("--fps", "RATE", motion.fps, parse_positive,
            "Play the animation to its end, or during a camera path or turntable; also a .webp's or .gif's rate");
  group.add("--turntable", "FRAMES", motion.turntable, parse_large_count, "Orbit the model once in this many frames")
      ->excludes(command.get_option("--camera-path"));
}

void add_camera_options(CLI::App& command, CameraOptions& camera) {
  OptionGroup group(command, "Camera (without these options, the camera frames the model)");
  auto* eye = group.add("--eye", "X,Y,Z", camera.eye, parse_vector, "The camera's position");
  auto* target =
      group.add("--target", "X,Y,Z", camera.target, parse_vector, "The point to look at [the model's centre]");
  auto* up = group.add("--up", "X,Y,Z", camera.up, parse_direction,
                       "The camera's up vector, which the ground and the studio follow too [0,1,0]");
  const auto parse_world_up = [&camera](const std::string& text) {
    camera.follows_model_up = text == "auto";
    return camera.follows_model_up ? std::nullopt : std::optional(parse_direction(text));
  };
  group.add("--world-up", "X,Y,Z|auto", camera.world_up, parse_world_up,
            "The world's up direction, for framing, the ground and every environment; auto is Z for STL, or else Y");
  auto* fov = group.add("--fov", "DEGREES", camera.fov, parse_positive,
                        "The vertical field of view [45; 30 for a silhouette; 180 for a fisheye]");
  auto* projection =
      group.add_choice("--projection", camera.model,
                       {{"perspective", Projection::perspective},
                        {"orthographic", Projection::orthographic},
                        {"fisheye", Projection::fisheye},
                        {"equirectangular", Projection::equirectangular}},
                       "An orthographic view has the height that --fov gives at the target [perspective]");
  group.add("--near", "DEPTH", camera.near_depth, parse_number, "The near clip plane, in scene units [automatic]");
  group.add("--far", "DEPTH", camera.far_depth, parse_positive, "The far clip plane, in scene units [no limit]");
  auto* path =
      group.add_text("--camera-path", "FILE", camera.path,
                     "Render one frame per line of the file: eye and target, or 12 numbers as in --extrinsics");
  path->excludes(eye, target);
  auto* intrinsics = group.add("--intrinsics", "FX,FY,CX,CY", camera.intrinsics, parse_intrinsics,
                               "OpenCV camera intrinsics, in pixels of --size");
  intrinsics->excludes(fov);
  group
      .add("--distortion", "NUMBERS", camera.distortion, parse_distortion,
           "OpenCV lens distortion: k1,k2,p1,p2[,k3[,k4,k5,k6]], or k1,k2,k3,k4 for a fisheye")
      ->needs(intrinsics);
  auto* matrix = group.add("--projection-matrix", "16 NUMBERS", camera.projection, parse_matrix,
                           "An OpenGL projection matrix, row by row");
  matrix->excludes(fov, projection, intrinsics);
  auto* extrinsics = group.add("--extrinsics", "12 NUMBERS", camera.extrinsics, parse_transform,
                               "OpenCV's world-to-camera matrix, row by row");
  extrinsics->excludes(eye, target, path);
  group
      .add_text("--camera", "NAME|NUMBER", camera.from_scene,
                "One of the scene's own cameras, counted from 0; see `tessera info`")
      ->excludes(eye, target, up, fov, projection, path, intrinsics, matrix, extrinsics);
}

void add_framing_options(CLI::App& command, CameraOptions& camera) {
  OptionGroup group(command, "Framing (--azimuth, --elevation and --margin select the silhouette)");
  group.add_choice("--framing", camera.fits_silhouette, {{"box", false}, {"silhouette", true}},
                   "Fit the model's bounding box, or its silhouette without far strays [box]");
  for (CLI::Option* option :
       {group.add("--azimuth", "DEGREES", camera.azimuth, parse_number, "0 is the front, and 90 the right side [30]"),
        group.add("--elevation", "DEGREES", camera.elevation, parse_between(-90, 90), "90 is straight above [20]"),
        group.add("--margin", "SHARE", camera.margin, parse_between(0, 0.45), "The free space on each side [0.07]")})
    option->excludes("--eye", "--target", "--camera", "--camera-path", "--extrinsics");
}

}  // namespace

void add_limit_options(OptionGroup& group, Options& options) {
  LoadLimits& limits = options.load.limits;
  const auto parse = [&limits](const std::string& text) { return parse_limits(text, limits); };
  group.add("--limits", "NAME=COUNT,...", limits, parse,
            "Resource limits: bytes, vertices, triangles, instances, instanced_triangles, texels, nesting");
  group.add("--timeout", "SECONDS", options.timeout, parse_positive,
            "Fail if the whole command takes longer than this [no limit]");
}

void add_load_options(CLI::App& command, Options& options) {
  LoadOptions& load = options.load;
  OptionGroup group(command, "Loading and limits");
  group.add_text("--scene", "NAME|NUMBER", load.scene, "The glTF scene to load [the file's default]");
  group.add_text("--variant", "NAME|NUMBER", load.variant, "A glTF material variant [none]");
  group.add_switch("--strict", load.strict, "Treat warnings as errors [off]");
  group.add_text("--root", "FOLDER", load.root, "Read nothing outside this folder");
  group.add_switch("--check-images", load.check_images,
                   "Decode every texture while loading, and warn of damaged ones [off]");
  group.add("--max-texture-size", "TEXELS", load.max_texture_size, parse_count,
            "Halve each texture while it is decoded, until no side is longer [no limit]");
  add_limit_options(group, options);
}

void add_view_options(CLI::App& command, Options& options) {
  add_camera_options(command, options.camera);
  add_framing_options(command, options.camera);
  add_animation_options(command, options.motion);
}

}  // namespace cli
