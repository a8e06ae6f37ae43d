// The parsed and validated command line.
#pragma once

#include <tessera/camera.h>
#include <tessera/framing.h>
#include <tessera/geometry.h>
#include <tessera/io.h>
#include <tessera/renderer.h>
#include <tessera/settings.h>

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "outputs.h"

namespace cli {

// A usage error, which ends the command with exit code 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Subcommand { render, thumbnail, bench, info, compare };

// The most frames that a turntable, a camera path or an animation may have.
inline constexpr std::size_t max_frames = 1'000'000;

struct CameraOptions {
  // Returns the up direction of the ground, of the turntable and of the default view.
  [[nodiscard]] tessera::Vec3 vertical() const { return world_up.value_or(up.value_or(tessera::Vec3::UnitY())); }

  std::optional<tessera::Vec3> eye, target, up, world_up;
  tessera::Projection model = tessera::Projection::perspective;
  std::optional<double> fov;
  tessera::Framing framing;  // also holds the field of view and the up vector of a manually placed camera
  std::optional<double> near_depth, far_depth;
  std::optional<std::string> from_scene;  // the name or index of one of the scene's cameras
  std::optional<std::string> path;
  std::optional<tessera::Intrinsics> intrinsics;
  std::vector<double> distortion;  // OpenCV's coefficients, whose meaning depends on `model`
  std::optional<tessera::Matrix4> projection;
  std::optional<tessera::Transform> extrinsics;
  bool follows_model_up = false;  // `world_up` is taken from the model, once that is loaded
  bool fits_silhouette = false;   // after parsing, this is false if other options place the camera
  std::optional<double> azimuth, elevation, margin;
};

struct AnimationOptions {
  std::optional<std::string> animation;  // a name or an index
  std::optional<double> time, fps;
  std::optional<std::uint64_t> turntable;  // the number of frames in one revolution
};

struct EnvironmentOptions {
  std::optional<std::string> source;  // none, studio, showroom or a file
  float strength = 1, rotation = 0;
  std::optional<tessera::Environment> loaded;  // the file's map, once it is read
};

struct ShadowOptions {
  std::optional<float> light_radius, light_angular_diameter;
  std::vector<std::string> non_casters, non_receivers;  // the names of instances or of models
};

struct CompareOptions {
  std::string first, second, difference;
  std::optional<double> min_psnr, max_differing;
  int tolerance = 0;
};

struct BatchOptions {
  int jobs = 0;        // the most models at a time, or 0 for the default
  std::string report;  // a JSON file's path, or empty
};

struct Options {
  Subcommand subcommand = Subcommand::render;
  std::vector<std::string> models;
  std::vector<tessera::Transform> model_poses;  // none, or one for each model
  std::string label_map;                        // a JSON file's path, or empty
  std::string background_image;                 // an image file's path, or empty
  FileOptions files;
  CompareOptions compare;
  bool json = false, ids = false;
  tessera::LoadOptions load;
  AnimationOptions motion;
  CameraOptions camera;
  EnvironmentOptions environment;
  ShadowOptions shadows;
  tessera::Settings settings;                  // without the environment and `up`, which depend on the scene
  std::optional<double> frame_time, deadline;  // in ms
  std::optional<double> timeout;               // in seconds; `load` and `settings` hold the time at which it ends
  tessera::RendererOptions renderer;
  bool clay = false, fits_textures = false, shows_progress = true;
  BatchOptions batch;
};

// Sets the deadlines of loading and rendering to `timeout` from now.
void start_timeout(Options& options);

// Returns nothing if the help or the version was printed. Throws `UsageError`.
std::optional<Options> parse_options(int argc, const char* const* argv);

// Like `parse_options`, for a program that has no subcommands and takes the options of `render`.
std::optional<Options> parse_render_options(const std::string& program, const std::string& description, int argc,
                                            const char* const* argv);

}  // namespace cli
