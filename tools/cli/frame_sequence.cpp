// Loads the scene, and computes each frame's animation time and camera.
#include "frame_sequence.h"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>
#include <set>
#include <utility>

#include "annotation_file.h"
#include "cameras.h"
#include "label_map.h"
#include "models.h"
#include "shadow_options.h"
#include "stray_geometry.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

bool names_environment_file(const EnvironmentOptions& options) {
  return options.source && options.source != "none" && options.source != "studio" && options.source != "showroom";
}

// Returns the inputs that the command line names, after the checks that need no file to be read.
InputFiles checked_inputs(const Options& options) {
  check_without_files(options);
  InputFiles inputs = named_inputs(options);
  for (const std::string& file : files_of_frame(0, options.files)) inputs.check_output(file);
  return inputs;
}

Scene load_scene(const Options& options, InputFiles& inputs) {
  LoadOptions settings = options.load;
  settings.on_file = [&](const std::filesystem::path& file) { inputs.add(file, "a file that the model refers to"); };
  Scene scene = load_models(options, settings);
#ifdef __GLIBC__
  if (options.load.threads != 1) malloc_trim(0);  // release the memory that loading left in each thread's heap
#endif
  if (options.clay) scene.make_clay();
  apply_shadow_options(options.shadows, scene);
  if (!options.label_map.empty()) apply_label_map(options.label_map, scene);
  if (options.label_map.empty() && options.settings.outputs.labels && scene.objects().empty())
    print_warning("without --label-map, all labels are 0");
  return scene;
}

std::shared_ptr<const Image<Rgba8>> load_background(const std::string& file, const LoadOptions& load) {
  auto image = std::make_shared<const Image<Rgba8>>(load_image(file, load));
  if (std::max(image->size().width, image->size().height) > max_frame_size)
    throw FileError(file,
                    "a side of this background exceeds the limit of " + std::to_string(max_frame_size) + " pixels");
  return image;
}

Settings settings_for(const Options& options, const Scene& scene) {
  Settings settings = options.settings;
  settings.environment = environment_of(options, scene);
  // A file's map may have been made for this world as it is, so only --world-up turns it.
  settings.up = names_environment_file(options.environment) ? options.camera.world_up : options.camera.vertical();
  settings.on_warning = [printed = std::make_shared<std::set<std::string>>()](const std::string& message) {
    if (printed->insert(message).second) print_warning(message);
  };
  return settings;
}

std::vector<std::size_t> chosen_animations(const Options& options, const Scene& scene) {
  const AnimationOptions& motion = options.motion;
  if (motion.animation) {
    const std::vector<Animation> all = scene.animations();
    std::vector<std::size_t> chosen{index_named(*motion.animation, all, "animation")};
    // Several models may each have an animation of that name.
    for (std::size_t i = chosen[0] + 1; i < all.size() && scene.objects().size() > 1; ++i) {
      if (all[i].name == *motion.animation) chosen.push_back(i);
    }
    return chosen;
  }
  if (!motion.time && !motion.fps) return {};
  const bool is_rate_of_file =
      !motion.time && (motion.turntable || options.camera.path) && options.files.is_collated(2);
  if (scene.animations().empty() && !is_rate_of_file)
    print_warning("the scene has no animation, so time changes nothing");
  return first_animations(scene);
}

}  // namespace

void check_without_files(const Options& options) {
  if (options.motion.turntable > max_frames)
    throw Error("--turntable: that is more frames than the limit of " + std::to_string(max_frames));
  // A wrong camera option must not be reported as an error in a line of the camera path.
  if (!options.camera.from_scene) look_at_camera(Vec3::UnitZ(), Vec3::Zero(), options.camera);
}

InputFiles named_inputs(const Options& options) {
  InputFiles inputs;
  for (const std::string& model : options.models) inputs.add(model, "the model");
  inputs.add(options.label_map, "the label map");
  inputs.add(options.background_image, "the background image");
  inputs.add(options.camera.path.value_or(""), "the camera path");
  if (names_environment_file(options.environment)) inputs.add(*options.environment.source, "the environment");
  return inputs;
}

void load_surroundings(Options& options) {
  EnvironmentOptions& environment = options.environment;
  if (names_environment_file(environment) && !environment.loaded)
    environment.loaded = load_environment(*environment.source, options.load);
  if (!options.background_image.empty() && !options.settings.background_image)
    options.settings.background_image = load_background(options.background_image, options.load);
}

Environment environment_of(const Options& options, const Scene& scene) {
  const auto& [source, strength, rotation, loaded] = options.environment;
  const bool is_studio = source ? source == "studio" : scene.lights().empty() || !options.settings.scene_lights;
  Environment environment = loaded                 ? *loaded
                            : source == "showroom" ? Environment::showroom()
                            : is_studio            ? Environment::studio()
                                                   : Environment::none();
  environment.strength = strength;
  environment.rotation = rotation;
  if (!source && !is_studio && (options.settings.background.shows_environment || strength != 1 || rotation != 0))
    print_warning("the scene has lights of its own, and so no environment unless --environment names one");
  return environment;
}

std::optional<std::size_t> stated_frame_count(const Options& options) {
  if (options.motion.turntable) return *options.motion.turntable;
  if (options.camera.path || options.motion.fps) return std::nullopt;
  return has_standard_views(options) ? standard_views().size() : 1;
}

FrameSequence::FrameSequence(Options options) : options_(std::move(options)), inputs_(checked_inputs(options_)) {
  load();
  settings_ = settings_for(options_, scene_);
  animations_ = chosen_animations(options_, scene_);
  count_frames();
  if (const Counts counts = scene_.counts(); counts.lines + counts.points > 0 && settings_.mode > Mode::hybrid)
    print_warning("only --mode raster and hybrid draw the scene's points and lines");
  if (cameras_.empty()) frame_model();
  if (options_.fits_textures) fit_textures();
}

// A camera path is read first, so that its errors come early, unless it needs the model's up direction.
void FrameSequence::load() {
  CameraOptions& camera = options_.camera;
  if (camera.path && !camera.follows_model_up) cameras_ = read_camera_path(camera);
  scene_ = load_scene(options_, inputs_);
  load_surroundings(options_);
  if (!camera.follows_model_up) return;
  camera.world_up = camera.framing.up = scene_.up_axis();
  if (camera.path) cameras_ = read_camera_path(camera);
}

void FrameSequence::count_frames() {
  const AnimationOptions& motion = options_.motion;
  count_ = stated_frame_count(options_).value_or(std::max<std::size_t>(cameras_.size(), 1));
  if (!cameras_.empty() || motion.turntable || animations_.empty() || !motion.fps) return;
  double duration = 0;
  for (const std::size_t index : animations_) duration = std::max(duration, scene_.animations()[index].duration);
  const double frames = (duration - motion.time.value_or(0)) * *motion.fps;
  if (frames > max_frames)
    throw UsageError("--fps: that would be more frames than the limit of " + std::to_string(max_frames));
  // The margin allows for the rounding of the last keyframe's time, which is a float.
  count_ = static_cast<std::size_t>(std::max(frames + 1e-3, 0.0)) + 1;
}

PendingFrames FrameSequence::plan() {
  PendingFrames frames(options_.files, count_, inputs_);
  const CameraOptions& camera = options_.camera;
  const bool is_aimed = camera.from_scene || camera.extrinsics || (camera.eye && camera.target);
  if (frames.size() == 0 || camera.path) return frames;
  const Camera first = prepare(frames.first());
  if (const auto cause = explain_empty_picture(scene_, first, is_aimed, settings_, options_.renderer))
    print_warning((options_.models.size() == 1 ? options_.models[0] + ": " : "") + *cause);
  return frames;
}

void FrameSequence::pose(std::size_t frame) {
  const AnimationOptions& motion = options_.motion;
  const double time = motion.time.value_or(0) + (motion.fps ? static_cast<double>(frame) / *motion.fps : 0);
  if (std::exchange(posed_at_, time) == time) return;
  for (const std::size_t index : animations_) scene_.pose(index, time, options_.renderer.threads);
}

// The framing takes in poses from the whole sequence, so that the camera stays fixed and moving objects stay in view.
// A silhouette has a small margin, so it also takes those that reach farthest along each axis, out of many more.
void FrameSequence::frame_model() {
  constexpr std::size_t max_poses = 32, max_searched = 4096;
  const bool fits_silhouette = options_.camera.fits_silhouette, moves = !animations_.empty() && options_.motion.fps;
  const std::size_t count = moves ? std::min(count_, fits_silhouette ? max_searched : max_poses) : 1;
  std::vector<Scene> poses;
  std::map<std::pair<int, bool>, Scene> farthest;
  for (std::size_t i = 0; i < count; ++i) {
    pose(i * (count_ - 1) / std::max<std::size_t>(count - 1, 1));
    const Bounds box = scene_.bounds();
    for (int axis = 0; axis < 3 && i > 0; ++axis) {
      if (box.min()[axis] < bounds_.min()[axis]) farthest[{axis, false}] = scene_;
      if (box.max()[axis] > bounds_.max()[axis]) farthest[{axis, true}] = scene_;
    }
    bounds_.extend(box);
    if (fits_silhouette && i % (count / max_poses + 1) == 0) poses.push_back(scene_);
  }
  if (!fits_silhouette) return;
  for (const auto& [side, scene] : farthest) poses.push_back(scene);
  cameras_ = silhouette_cameras(options_, poses);
}

// The other cameras of a turntable are about as far from the model as the first.
void FrameSequence::fit_textures() {
  const std::vector first{prepare(0)};
  scene_.fit_textures(cameras_.empty() ? first : cameras_, settings_.size);
}

Camera FrameSequence::prepare(std::size_t frame) {
  pose(frame);
  const CameraOptions& options = options_.camera;
  if (!cameras_.empty()) return cameras_[frame % cameras_.size()];
  if (!options_.motion.turntable || bounds_.isEmpty()) return single_camera(options, scene_, bounds_);

  // On a turntable the model sweeps a cylinder, which must fit in the view from every side.
  const Vec3 up = options.vertical().stableNormalized(), center = options.target.value_or(bounds_.center());
  const auto turn = [&](double fraction) {
    return Eigen::Translation3d(center) * Eigen::AngleAxisd(2 * std::numbers::pi * fraction, up) *
           Eigen::Translation3d(-center);
  };
  Bounds swept;
  for (int i = 0; i < 16; ++i) swept.extend(bounds_.transformed(turn(i / 16.0)));
  Camera camera = single_camera(options, scene_, swept);
  camera.set_pose(turn(static_cast<double>(frame) / static_cast<double>(count_)) * camera.pose());
  return camera;
}

FutureFrame FrameSequence::submit(std::size_t frame, Settings settings, Renderer& renderer, Frame spare) {
  if (settings.outputs.motion) {
    Moment& past = settings.motion_since.emplace();
    if (frame > 0) {
      past.cameras = {prepare(frame - 1)};
      past.scene = scene_;
    }
  }
  const Camera camera = prepare(frame);
  return renderer.submit(scene_, camera, settings, std::move(spare));
}

void FrameSequence::annotate(std::size_t frame, const Settings& settings, Renderer& renderer) {
  const FileOptions& files = options_.files;
  if (files.annotations.empty()) return;
  const Camera camera = prepare(frame);
  save_annotations(renderer.annotate(scene_, camera, settings, files.grouping), scene_, settings.size, files.grouping,
                   files.name_for(files.annotations, frame));
}

}  // namespace cli
